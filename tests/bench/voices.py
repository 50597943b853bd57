#!/usr/bin/python3
"""Mixes each pair of a chorale's stems in mono, parts them with `separate --voices`, and compares ideal masks.

    voices.py BINARY CHORALE
"""
import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile as sf
from measures import RATE, Sound, read, run, sdr
from scipy import signal


def ideal(first: Sound, second: Sound) -> Sound:
    """The first, out of their sum, by the ratio of the true powers."""
    a, b = (signal.stft(sound, nperseg=4096, noverlap=3072)[2] for sound in (first, second))
    mask = np.abs(a) ** 2 / (np.abs(a) ** 2 + np.abs(b) ** 2 + 1e-20)
    return np.asarray(signal.istft(mask * (a + b), nperseg=4096, noverlap=3072)[1][:len(first)])


def main() -> None:
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    stems = {file.stem: read(file).mean(1) for file in sorted(Path(sys.argv[2]).iterdir())}
    rows = []
    for (name, first), (other, second) in itertools.combinations(stems.items(), 2):
        mix = first + second
        with tempfile.TemporaryDirectory() as folder:
            sf.write(Path(folder, "mix.wav"), np.stack([mix, mix], 1), RATE, "FLOAT")
            run(sys.argv[1], "separate", Path(folder, "mix.wav"), "--voices", "-o", folder)
            higher = read(Path(folder, "1.wav"))[:, 0]
        ours, swapped, best = ((sdr(first, found) + sdr(second, mix - found)) / 2
                               for found in (higher, mix - higher, ideal(first, second)))
        rows.append((max(ours, swapped), best))
        print(f"{name:10} {other:10} SDR {rows[-1][0]:5.1f} dB, ideal masks {best:5.1f} dB")
    print("{:21} SDR {:5.1f} dB, ideal masks {:5.1f} dB".format("mean", *np.mean(rows, 0)))


if __name__ == "__main__":
    main()
