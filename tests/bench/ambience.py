#!/usr/bin/python3
"""Takes the room off new mixes whose direct and reverberant sound are known, and spreads them over 5.1.

    ambience.py BINARY CORPUS [SEED]

"Rear" is what a least-squares filter of the direct sound explains of the two rear channels, as a share of the
direct sound; and the same for the reverberation. FFmpeg's `surround` is measured alike.
"""
import json
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Iterator

import numpy as np
import rooms
import soundfile as sf
from measures import RATE, Sound, read, run, sdr
from scipy import signal

SECONDS = 6
EARLY = rooms.LEAD_IN + RATE // 130  # the direct sound and the floor's reflection
KINDS = {"One source, studio": 1, "One source, pair": 1, "Three, studio": 3, "Three, pair": 3, "Three, dry": 3}


def mixes(corpus: Path, seed: int) -> Iterator[tuple[str, Sound, Sound]]:
    """The kind, the direct sound and the reverberation."""
    draw = np.random.default_rng(seed)
    for index, piece in enumerate(("talk", "band1", "band2", "chorale1")):
        for kind, count in KINDS.items():
            azimuths = [int(draw.integers(-4, 5)) + place for place in draw.permutation([-22, 0, 22])[:count]]
            responses = (rooms.microphones(index, [2 * azimuth for azimuth in azimuths], draw)[1] if "pair" in kind
                         else rooms.studio(azimuths, draw))
            stems = sorted((corpus / "stems" / piece).iterdir())
            direct, wet = np.zeros((2, SECONDS * RATE, 2))
            for stem, response in zip(draw.permutation(len(stems)), responses):
                mono = np.resize(read(stems[stem]).mean(1), (SECONDS * RATE, 1))
                early = np.arange(len(response))[:, None] < EARLY
                late = response * ~early * (0 if "dry" in kind else 1.5 if count == 1 else 1)
                direct += signal.fftconvolve(0.03 * mono / mono.std(), response[:EARLY], axes=0)[:len(mono)]
                wet += signal.fftconvolve(0.03 * mono / mono.std(), late, axes=0)[:len(mono)]
            yield kind, direct, wet


def in_rear(rear: Sound, direct: Sound, wet: Sound) -> list[float]:
    """Each 0.4 s and 170 Hz has its own filter from both channels of both."""
    def tiles(sound: Sound) -> Sound:
        spectra = signal.stft(sound[:len(direct)].T, nperseg=4096, noverlap=3072)[2][:, :2048]
        frames = spectra.shape[2] // 16 * 16
        blocks = spectra[..., :frames].reshape(2, 128, 16, -1, 16).transpose(1, 3, 2, 4, 0)
        return np.asarray(blocks).reshape(-1, 256, 2)

    known, heard = np.concatenate([tiles(direct), tiles(wet)], 2), tiles(rear)
    filters = np.linalg.pinv(known, 1e-3) @ heard
    return [float(10 * np.log10((np.abs(known[..., part] @ filters[:, part]) ** 2).sum()
                                / ((np.abs(known[..., part]) ** 2).sum() + 1e-20) + 1e-20))
            for part in (slice(2), slice(2, 4))]


def measure(binary: str, direct: Sound, wet: Sound, folder: Path) -> list[float]:
    mix = folder / "mix.wav"
    sf.write(mix, direct + wet, RATE, "FLOAT")
    run(binary, "separate", mix, "-o", folder, "--ambience")
    ambience = read(folder / json.loads((folder / "scene.json").read_text())["sources"][-1]["file"])
    run(binary, "render", folder / "scene.json", "--layout", "5.1", "-o", folder / "ours.wav")
    run("ffmpeg", "-y", "-i", mix, "-af", "surround", "-c:a", "pcm_f32le", folder / "theirs.wav")
    figures = [min(sdr(direct, direct + wet), 99), sdr(direct, direct + wet - ambience)]
    for name in ("ours.wav", "theirs.wav"):
        surround = read(folder / name)
        late = int(np.argmax(np.abs(signal.correlate(surround[:, :3].sum(1), direct.sum(1))[len(direct) - 1:][:9000])))
        figures += in_rear(np.pad(surround[late:, 4:], ((0, 9000), (0, 0))), direct, wet)
    return figures


def main() -> None:
    if len(sys.argv) not in (3, 4):
        raise SystemExit(__doc__)
    figures = defaultdict(list)
    for kind, direct, wet in mixes(Path(sys.argv[2]), int(sys.argv[3]) if len(sys.argv) == 4 else 2):
        with tempfile.TemporaryDirectory() as scratch:
            figures[kind].append(measure(sys.argv[1], direct, wet, Path(scratch)))
    print(f"{'dB':20}SDR of the direct sound: before, after; our rear: direct, wet; FFmpeg's rear: direct, wet")
    for kind, rows in figures.items():
        print(f"{kind:20}" + "".join(f"{value:8.1f}" for value in np.mean(rows, 0)))


if __name__ == "__main__":
    main()
