#!/usr/bin/python3
"""Locates white noise through KEMAR, and calibrates loudspeakers through a corpus's heads and rooms.
Distances are judged on responses whose delay is known by construction, which a measured one's is not.

    directions.py BINARY CORPUS
"""
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile as sf
from measures import Sound, read, run
from scipy import signal
from takes import SPEED, Head, reverberant, rigid_sphere, write_take

AHEAD = [-65, -45, -20, 0, 10, 30, 55]
ALL_ROUND = list(range(-160, 180, 45))


def noise_errors(binary: str, head: Head, folder: Path) -> list[float]:
    errors = []
    for azimuth in range(-65, 66, 5):
        noise = np.random.default_rng(azimuth + 65).normal(0, 0.05, head.rate)
        sf.write(folder / "noise.wav", signal.fftconvolve(noise[:, None], head.response(azimuth), axes=0),
                 head.rate, "FLOAT")
        run(binary, "separate", folder / "noise.wav", "-o", folder, "--sources", 1, "--method", "histogram")
        errors.append(abs(json.loads((folder / "scene.json").read_text())["sources"][0]["origin_azimuth"] - azimuth))
    return errors


def calibrated(binary: str, poses: list[list[Sound]], rate: int, folder: Path) -> tuple[Sound, Sound]:
    """The azimuths found and the errors of distance, from a take of each pose's responses."""
    draw = np.random.default_rng(1)
    run(binary, "calibrate", "signal", "--speakers", len(poses[0]), "--rate", rate, "-o", folder / "probe.wav")
    metres = np.round(draw.uniform(1.5, 4, len(poses[0])) / SPEED * rate) * SPEED / rate  # whole samples
    for i, responses in enumerate(poses):
        write_take(folder / f"{i}.wav", read(folder / "probe.wav"), responses, metres, rate, draw)
    run(binary, "calibrate", "analyse", "--probe", folder / "probe.wav", folder / "0.wav", "-o", folder / "room.json",
        *(f"--turned={folder}/1.wav" for _ in poses[1:]))
    speakers = json.loads((folder / "room.json").read_text())["speakers"]
    return np.array([s["azimuth"] for s in speakers]), np.array([s["distance"] for s in speakers]) - metres


def azimuth_error(binary: str, head: Head, azimuths: list[int], turns: list[int], folder: Path) -> float:
    poses = [[head.response(azimuth - turn) for azimuth in azimuths] for turn in turns]
    return float(np.abs((calibrated(binary, poses, head.rate, folder)[0] - azimuths + 180) % 360 - 180).mean())


def report_distances(binary: str, heads: list[Head], folder: Path) -> None:
    draw, rate = np.random.default_rng(2), heads[0].rate
    spheres = [[rigid_sphere(azimuth, radius, rate) for azimuth in ALL_ROUND] for radius in (0.075, 0.0875, 0.1)]
    for name, cases in (("Rigid spheres", spheres),
                        ("The same in rooms", [[reverberant(r, rate, draw) for r in case] for case in spheres]),
                        ("Retimed heads", [[head.retimed(azimuth, radius) for azimuth in AHEAD]
                                           for head, radius in zip(heads, draw.uniform(0.08, 0.1, len(heads)))])):
        errors = [np.ptp(calibrated(binary, [case], rate, folder)[1]) for case in cases]
        print(f"{name}: differences of distance within {100 * max(errors):.1f} cm")


def main() -> None:
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    binary, corpus = sys.argv[1], Path(sys.argv[2])
    names = json.loads((corpus / "azimuths.json").read_text())
    with tempfile.TemporaryDirectory() as scratch:
        errors = noise_errors(binary, Head(corpus, "heads/kemar"), Path(scratch))
        print(f"White noise through KEMAR: mean error {np.mean(errors):.1f} degrees, largest {max(errors):.1f}")
        for group, azimuths, turns in (("heads/cipic", AHEAD, [0]), ("heads/kemar", AHEAD, [0]),
                                       ("rooms/surrey", AHEAD, [0]), ("heads/kemar", ALL_ROUND, [0, 80]),
                                       ("rooms/surrey", [0, 15, 30, 45, 60, 75, 90], [0, 85])):
            errors = [azimuth_error(binary, Head(corpus, name), azimuths, turns, Path(scratch))
                      for name in names if name.startswith(group)]
            print(f"{group:12} {len(turns)} takes: mean error {np.mean(errors):.1f} degrees")
        report_distances(binary, [Head(corpus, name) for name in names if "cipic" in name], Path(scratch))


if __name__ == "__main__":
    main()
