#!/usr/bin/python3
"""Separates the mixes of hard_mixes.py with nothing told, and scores the kind, the count, the directions and the stems.

    localiser.py BINARY MIXES

SDR is as in docs/figures.md. A source that is missed counts as 90 degrees off.
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile as sf
from measures import Sound, read, sdr
from scipy.optimize import linear_sum_assignment


def score(binary: str, file: Path) -> list[float]:
    """The SDR, whether the kind and the count are right, the error of azimuth, and whether it warned."""
    told, (channels, rate) = json.loads(file.with_suffix(".json").read_text()), sf.read(file)
    images = channels.reshape(len(channels), -1, 2).transpose(1, 0, 2)
    found: dict[float, Sound] = {}
    with tempfile.TemporaryDirectory() as folder:
        sf.write(Path(folder, "mix.wav"), images.sum(0), rate, "FLOAT")
        done = subprocess.run([binary, "separate", "mix.wav", "-o", "."], cwd=folder, check=True, capture_output=True)
        for source in json.loads(Path(folder, "scene.json").read_text())["sources"]:
            stem = read(Path(folder, source["file"]))
            found[source["origin_azimuth"]] = found.get(source["origin_azimuth"], 0 * stem) + stem
    stems = [*found.values()] + [0 * images[0]] * (len(images) - len(found))
    table = np.minimum([[sdr(image, stem) for stem in stems] for image in images], 20)
    rows, columns = linear_sum_assignment(table, maximize=True)
    errors = [abs([*found][k] - azimuth) if k < len(found) else 90 for k, azimuth in zip(columns, told["azimuths"])]
    return [table[rows, columns].mean(), told["recording"] in done.stdout.decode(), len(found) == len(images),
            float(np.mean(errors)), b"warning:" in done.stderr]


def main() -> None:
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    families: dict[str, list[list[float]]] = {}
    for file in sorted(Path(sys.argv[2]).glob("*.wav")):
        told = json.loads(file.with_suffix(".json").read_text())
        if told["family"] in ("binaural", "room", "pair") and told["count"] > 1:
            families.setdefault(told["family"], []).append(score(str(Path(sys.argv[1]).resolve()), file))
    for family, rows in families.items():
        quality, kind, count, error, warned = np.transpose(rows)
        right = (kind * count).astype(bool)
        print(f"{family}: {len(rows)} mixes, {quality.mean():.1f} dB, "
              f"the worst tenth {np.sort(quality)[:len(rows) // 10 + 1].mean():.1f} dB, kind {kind.sum():.0f}, "
              f"count {count.sum():.0f}, {error.mean():.1f} degrees; it warned of {warned[~right].sum():.0f} of "
              f"{(~right).sum()} wrong and {warned[right].sum():.0f} right readings")


if __name__ == "__main__":
    main()
