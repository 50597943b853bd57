#!/usr/bin/python3
"""Makes informed mixes of the corpus's songs at several rates, separates them, and plots the result.

    informed.py BINARY CORPUS PLOT.png
"""
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import soundfile as sf
from measures import RATE, Sound, read, run, sdr


def main() -> None:
    if len(sys.argv) != 4:
        raise SystemExit(__doc__)
    binary, corpus = sys.argv[1], Path(sys.argv[2])
    plt.figure(figsize=(7, 3.5))
    for song in sorted((corpus / "stems").glob("band*")):
        stems = np.stack([read(file) for file in sorted(song.iterdir())])
        stems *= 0.7 / np.abs(stems.sum(0)).max()
        with tempfile.TemporaryDirectory() as folder:
            scratch = Path(folder)
            files = [scratch / f"{k}.wav" for k in range(len(stems))]
            for file, stem in zip(files, stems):
                sf.write(file, stem, RATE, "FLOAT")

            def separated(file: Path) -> tuple[float, float]:
                seconds = run(binary, "separate", file, "-o", scratch / "out")[1]
                found: list[Sound] = [read(scratch / f"out/{k + 1}.wav")[:stems.shape[1]] for k in range(len(stems))]
                return float(np.mean([sdr(a, b) for a, b in zip(stems, found)])), seconds

            points = []
            for most in (5, 10, 20, 40, 80, 160, 5000):
                said, making = run(binary, "mix", *files, "-o", scratch / "mix.flac", "--kbps", most,
                                   "--side", scratch / "mix.acousma")
                quality, reading = separated(scratch / "mix.flac")
                points.append((float(said.split()[3]), quality))
            run("ffmpeg", "-i", scratch / "mix.flac", "-b:a", "256k", scratch / "mix.mp3")
            lossy = separated(scratch / "mix.mp3")[0]
        duration = stems.shape[1] / RATE
        print(f"{song.name}: {said.split(', ', 1)[1]}  SDR {quality:.1f} dB, or {lossy:.1f} from MP3 with a side file; "
              f"made at {duration / making:.0f} and read at {duration / reading:.0f} times real time")
        plt.semilogx(*zip(*points), "o-", label=song.name, base=2)
    plt.axhline(10.6, color="0.5", linestyle="--", label="ideal masks")
    plt.gca().set(xlabel="hidden kbit/s", ylabel="mean SDR, dB")
    plt.gca().xaxis.set_major_formatter("{x:.0f}")
    plt.legend()
    plt.savefig(sys.argv[3], bbox_inches="tight", dpi=90)


if __name__ == "__main__":
    main()
