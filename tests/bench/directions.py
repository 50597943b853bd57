#!/usr/bin/python3
"""Locates white noise through KEMAR, and calibrates loudspeakers through a corpus's heads and rooms.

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

HEAD_RADIUS = 0.0875  # metres


class Head:
    def __init__(self, corpus: Path, name: str) -> None:
        self.samples, self.rate = sf.read(corpus / f"{name}.wav")
        self.azimuths: list[int] = json.loads((corpus / "azimuths.json").read_text())[name]

    def hearing(self, sound: Sound, azimuth: int) -> Sound:
        pair = [known % 360 for known in self.azimuths].index(azimuth % 360)
        return np.asarray(signal.fftconvolve(sound[:, None], self.samples[:, 2 * pair:][:, :2], axes=0))

    def own_metres(self, azimuth: int) -> float:
        """The way to the head's centre that a response itself holds, which differs from angle to angle."""
        sizes = np.abs(signal.resample_poly(self.hearing(np.ones(1), azimuth)[:2000], 8, 1))
        to_nearer_ear = np.argmax(sizes.max(1) > sizes.max() / 4) * 343 / (8 * self.rate)
        return float(to_nearer_ear + HEAD_RADIUS * abs(np.sin(np.radians(azimuth))))


def noise_errors(binary: str, head: Head, folder: Path) -> list[float]:
    errors = []
    for azimuth in range(-65, 66, 5):
        noise = np.random.default_rng(azimuth + 65).normal(0, 0.05, head.rate)
        sf.write(folder / "noise.wav", head.hearing(noise, azimuth), head.rate, "FLOAT")
        run(binary, "separate", folder / "noise.wav", "-o", folder, "--sources", 1, "--method", "histogram")
        errors.append(abs(json.loads((folder / "scene.json").read_text())["sources"][0]["origin_azimuth"] - azimuth))
    return errors


def calibration_errors(binary: str, head: Head, azimuths: list[int], turns: list[int],
                       folder: Path) -> tuple[float, float]:
    """The mean error of azimuth and the largest of a difference of distances, with a take for each turn."""
    draw = np.random.default_rng(1)
    run(binary, "calibrate", "signal", "--speakers", len(azimuths), "--rate", head.rate, "-o", folder / "probe.wav")
    probe, metres = read(folder / "probe.wav"), draw.uniform(1.5, 4, len(azimuths))
    for turn in turns:
        take = np.zeros((len(probe) + 4 * head.rate, 2))
        for channel, azimuth, distance in zip(probe.T, azimuths, metres):
            heard = head.hearing(channel, azimuth - turn) / distance
            take[round((0.3 + turn / 100 + distance / 343) * head.rate):][:len(heard)] += heard
        take = 0.5 * take / np.abs(take).max() + draw.normal(0, 1e-3, take.shape)
        sf.write(folder / f"{turn}.wav", take, head.rate, "FLOAT")
    run(binary, "calibrate", "analyse", "--probe", folder / "probe.wav", folder / "0.wav", "-o", folder / "room.json",
        *(f"--turned={folder}/{turn}.wav" for turn in turns[1:]))
    found = np.array([[s["azimuth"], s["distance"]]
                      for s in json.loads((folder / "room.json").read_text())["speakers"]])
    errors = found[:, 1] - metres - [head.own_metres(azimuth) for azimuth in azimuths]
    return float(np.abs((found[:, 0] - azimuths + 180) % 360 - 180).mean()), float(np.ptp(errors))


def main() -> None:
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    binary, corpus = sys.argv[1], Path(sys.argv[2])
    names = json.loads((corpus / "azimuths.json").read_text())
    ahead = [-65, -45, -20, 0, 10, 30, 55]
    with tempfile.TemporaryDirectory() as scratch:
        errors = noise_errors(binary, Head(corpus, "heads/kemar"), Path(scratch))
        print(f"White noise through KEMAR: mean error {np.mean(errors):.1f} degrees, largest {max(errors):.1f}")
        for group, azimuths, turns in (("heads/cipic", ahead, [0]), ("heads/kemar", ahead, [0]), ("rooms", ahead, [0]),
                                       ("heads/kemar", list(range(-160, 180, 45)), [0, 80]),
                                       ("rooms", [0, 15, 30, 45, 60, 75, 90], [0, 85])):
            found = np.array([calibration_errors(binary, Head(corpus, name), azimuths, turns, Path(scratch))
                              for name in names if name.startswith(group)])
            print(f"{group:12} {len(turns)} takes: mean error {found[:, 0].mean():.1f} degrees, "
                  f"distances within {100 * found[:, 1].max():.1f} cm")


if __name__ == "__main__":
    main()
