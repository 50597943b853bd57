#!/usr/bin/python3
"""Makes informed mixes of the corpus's songs at several rates, separates them, and plots the result
beside that of stems coded by Opus.

    informed.py BINARY CORPUS PLOT.png
"""
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import soundfile as sf
from measures import RATE, Sound, read, run, sdr
from scipy import signal


def by_opus(files: list[Path], kbps: float, scratch: Path) -> tuple[float, float]:
    """The real rate and the mean SDR of stems that are coded by Opus and sent beside the mix. What they then lack
    of the mix is shared among them by their powers, since an informed mix has that to draw on too."""
    stems, decoded, size = np.stack([read(file) for file in files]), [], 0
    for file in files:
        run("ffmpeg", "-y", "-i", file, "-c:a", "libopus", "-b:a", round(1000 * kbps / len(files)), scratch / "s.opus")
        run("ffmpeg", "-y", "-i", scratch / "s.opus", "-ar", RATE, "-c:a", "pcm_f32le", scratch / "s.wav")
        size += (scratch / "s.opus").stat().st_size
        decoded.append(np.pad(read(scratch / "s.wav"), ((0, RATE), (0, 0)))[:stems.shape[1]])
    spectra = signal.stft(np.stack([*decoded, stems.sum(0)]), nperseg=2048, axis=1)[2]
    coded, powers = spectra[:-1], np.abs(spectra[:-1]) + 1e-12
    shared = coded + powers / powers.sum(0) * (spectra[-1] - coded.sum(0))
    found = signal.istft(shared.transpose(0, 2, 1, 3))[1].transpose(0, 2, 1)[:, :stems.shape[1]]
    return size * 8e-3 * RATE / stems.shape[1], float(np.mean([sdr(a, b) for a, b in zip(stems, found)]))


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
            opus = [by_opus(files, kbps, scratch) for kbps in (24, 80, 160, points[-1][0])]
        duration = stems.shape[1] / RATE
        print(f"{song.name}: {said.split(', ', 1)[1]}  SDR {quality:.1f} dB, or {lossy:.1f} from MP3 with a side file; "
              f"made at {duration / making:.0f} and read at {duration / reading:.0f} times real time")
        for name, curve in (("informed", points), ("Opus", opus)):
            print(f"  {name}:", ", ".join(f"{value:.1f} dB at {kbps:.1f} kbit/s" for kbps, value in curve))
        colour = plt.semilogx(*zip(*points), "o-", label=song.name, base=2)[0].get_color()
        plt.semilogx(*zip(*opus), "x:", color=colour, label=f"{song.name}, by Opus", base=2)
    plt.axhline(10.6, color="0.5", linestyle="--", label="ideal masks")
    plt.gca().set(xlabel="kbit/s beside the mix", ylabel="mean SDR, dB")
    plt.gca().xaxis.set_major_formatter("{x:.0f}")
    plt.legend()
    plt.savefig(sys.argv[3], bbox_inches="tight", dpi=90)


if __name__ == "__main__":
    main()
