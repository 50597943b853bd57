#!/usr/bin/python3
"""Sends each sound of a folder through the compact file of partials, and through each model of `resynth`.

    models.py BINARY TONES
"""
import sys
import tempfile
from pathlib import Path

import numpy as np
from measures import RATE, read, run, sdr, spectral_distance


def main() -> None:
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    binary, tones = sys.argv[1], sorted(Path(sys.argv[2]).iterdir())
    sounds = [read(tone)[:, 0] for tone in tones]
    seconds = sum(map(len, sounds)) / RATE
    with tempfile.TemporaryDirectory() as folder:
        back = Path(folder, "back.wav")
        for way in (".sdif", ".partials", "damped", "fm", "summation", "filter"):
            file, size, taken, figures = Path(folder, "tone" + way), 0, 0.0, []
            for tone, sound in zip(tones, sounds):
                if way.startswith("."):
                    taken += run(binary, "partials", tone, "-o", file)[1] + run(binary, "synth", file, "-o", back)[1]
                    size += file.stat().st_size
                else:
                    taken += run(binary, "resynth", tone, "-o", back, "--method", way)[1]
                figures.append((spectral_distance(sound, read(back)[:, 0]), sdr(sound, read(back)[:, 0])))
            distance, snr = np.mean(figures, 0)
            print(f"{way:10} spectral distance {distance:.1f} dB, SNR {snr:4.1f} dB, "
                  f"{seconds / taken:.1f} times real time" + (f", {size / 125 / seconds:.0f} kbit/s" if size else ""))


if __name__ == "__main__":
    main()
