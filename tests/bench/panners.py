#!/usr/bin/python3
"""Plots the error and the spread of Gerzon's energy vector for each panner, on a ring, on 7.1.4 and on a dome.

    panners.py BINARY PLOT.png

A click is rendered from each direction, and each loudspeaker's energy is taken from 500 Hz to 4 kHz. Sources are
as far away as the loudspeakers. The table is of all directions that the layout surrounds, weighted by area.
"""
import json
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import soundfile as sf
from measures import Sound, read, run

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from acoustics import degrees_between, energy_vectors, evenly_round, spread_of, units  # noqa: E402

RATE = 48000
STEP = 2048  # frames at each direction
METRES = 2
PANNERS = {"vbap": "-", "allrad": "--", "dbap": "-.", "transaural": ":"}
DOME = {"version": 1,
        "speakers": [{"azimuth": 360 * i / count, "elevation": elevation, "distance": METRES}
                     for count, elevation in ((12, 0), (8, 30), (4, 60), (1, 90)) for i in range(count)]}


def gains_of(binary: str, folder: Path, layout: str, panner: str, directions: Sound) -> Sound:
    """A row for each direction, with the RMS gain of each channel."""
    clicks = np.zeros((len(directions), STEP))
    clicks[:, STEP // 2] = 0.1
    sf.write(folder / "clicks.wav", clicks.ravel(), RATE, "FLOAT")
    path = [{"time": (i + share) * STEP / RATE, "azimuth": np.degrees(np.arctan2(y, x)),
             "elevation": np.degrees(np.arcsin(z)), "distance": METRES}
            for i, (x, y, z) in enumerate(directions) for share in (0, 0.99)]
    scene = {"version": 1, "air": False, "sources": [{"file": "clicks.wav", "path": path}]}
    (folder / "scene.json").write_text(json.dumps(scene))
    run(binary, "render", folder / "scene.json", "-o", folder / "out.wav", "--layout", layout, "--panner", panner)
    spectra = np.fft.rfft(read(folder / "out.wav").reshape(len(directions), STEP, -1), axis=1)
    return np.asarray(np.sqrt((np.abs(spectra[:, 500 * STEP // RATE:4000 * STEP // RATE]) ** 2).mean(1)))


def main() -> None:
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    binary = sys.argv[1]
    azimuths, sphere = np.arange(0, 180.1, 1.5), evenly_round(600)
    _, axes = plt.subplots(2, 3, figsize=(12, 6), sharex=True, sharey="row", layout="constrained")
    print("layout, panner: error mean, largest; spread least, mean, largest; range of power")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "dome.json").write_text(json.dumps(DOME))
        for column, (title, layout, elevation) in enumerate([
                ("A ring of 8", "ring8", 0), ("7.1.4", "7.1.4", 15), ("A dome of 25", str(folder / "dome.json"), 15)]):
            speakers = [s for s in json.loads(run(binary, "layout", layout)[0])["speakers"] if not s.get("subwoofer")]
            places = units([s["azimuth"] for s in speakers], [s.get("elevation", 0) for s in speakers])
            directions = np.vstack([units(azimuths, elevation), sphere])
            plotted = np.arange(len(directions)) < len(azimuths)
            surrounded = ~plotted & (directions[:, 2] >= 0) if elevation else plotted
            for panner, line in PANNERS.items():
                gains = gains_of(binary, folder, layout, panner, directions)[:, [s["channel"] - 1 for s in speakers]]
                vectors = energy_vectors(gains, places)
                error, spread = degrees_between(vectors, directions), spread_of(vectors)
                axes[0, column].plot(azimuths, error[plotted], line, label=panner)
                axes[1, column].plot(azimuths, spread[plotted], line)
                error, spread = error[surrounded], spread[surrounded]
                print(f"{title}, {panner}: {error.mean():.1f}, {error.max():.1f}; {spread.min():.0f}, "
                      f"{spread.mean():.0f}, {spread.max():.0f}; {np.ptp(10 * np.log10((gains ** 2).sum(1))):.1f} dB")
            axes[0, column].set(title=f"{title}, sources {elevation}° up")
            axes[1, column].set(xlabel="azimuth, degrees", xticks=range(0, 181, 45))
    axes[0, 0].set(ylabel="error of direction, degrees")
    axes[1, 0].set(ylabel="spread, degrees")
    axes[0, 0].legend()
    plt.savefig(sys.argv[2], dpi=80)


if __name__ == "__main__":
    main()
