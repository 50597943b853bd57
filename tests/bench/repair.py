#!/usr/bin/python3
"""Cuts gaps in the violin and the soprano, repairs them each way, and plots the soprano's pitch.

    repair.py BINARY TONES PLOT.png
"""
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import soundfile as sf
from measures import RATE, Sound, pitch_line, read, run, spectral_distance

METHODS = ("partials", "samples", "polynomial")


def repaired(binary: str, sound: Sound, gap: slice, method: str) -> Sound:
    with tempfile.TemporaryDirectory() as scratch:
        damaged = sound.copy()
        damaged[gap] = 0
        sf.write(Path(scratch, "in.wav"), damaged, RATE, "FLOAT")
        run(binary, "repair", Path(scratch, "in.wav"), "--gap", f"{gap.start / RATE}:{gap.stop / RATE}",
            "--method", method, "-o", Path(scratch, "out.wav"))
        return read(Path(scratch, "out.wav"))[:, 0]


def main() -> None:
    if len(sys.argv) != 4:
        raise SystemExit(__doc__)
    binary, tones = sys.argv[1], Path(sys.argv[2])
    print("Spectral distance in the gap, in dB, by", *METHODS)
    for name in ("violin-B3", "soprano-E4"):
        sound = read(tones / f"{name}.flac")[:, 0]
        for ms in (20, 50, 100, 200, 400, 800):
            starts = [(len(sound) - ms * RATE // 1000) // 2 + shift for shift in (-3000, -1000, 1000)]
            gaps = [slice(start, start + ms * RATE // 1000) for start in starts]
            print(f"{name:11} {ms:4} ms", *(
                f"{np.mean([spectral_distance(sound[g], repaired(binary, sound, g, m)[g]) for g in gaps]):5.1f}"
                for m in METHODS))
    gap = slice(int(0.42 * RATE), int(0.72 * RATE))
    plt.figure(figsize=(8, 3))
    time = np.arange(len(sound)) / RATE
    plt.plot(time, pitch_line(sound, 330), "0.75", linewidth=4, label="as sung")
    for method, style in zip(METHODS, ("-", ":", "--")):
        plt.plot(time[gap], pitch_line(repaired(binary, sound, gap, method), 330)[gap], style, label=method)
    plt.gca().set(xlim=(0.15, 1), ylim=(-200, 200), xlabel="seconds", ylabel="cents from 330 Hz")
    plt.legend(ncol=4, loc="upper center")
    plt.savefig(sys.argv[3], bbox_inches="tight", dpi=90)


if __name__ == "__main__":
    main()
