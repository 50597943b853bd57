#!/usr/bin/python3
"""Upmixes real songs to 5.1, beside FFmpeg's `surround`.

    upmix.py BINARY CORPUS

The singer in a channel is what a least-squares filter of the true lead explains of it, fitted together with one of
the accompaniment. The fold-down is that of ITU-R BS.775, compared with the record as a whole and in octaves.
"""
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile as sf
from measures import Sound, read, run
from scipy import signal

FOLD_DOWN = np.array([[1, 0], [0, 1], [0.707, 0.707], [0, 0], [0.707, 0], [0, 0.707]])
HEADINGS = ("surrounds under the front", "singer there under the centre", "singer in L and R under the centre",
            "fold-down over the record", "its worst octave", "LFE under the front")


def decibels(more: float, less: float) -> float:
    return float(10 * np.log10((more + 1e-12) / (less + 1e-12)))


def singer_in(channels: Sound, lead: Sound, rest: Sound) -> Sound:
    """The energy in each channel."""
    known, heard = (signal.stft(sound.T, nperseg=4096)[2].transpose(1, 2, 0)
                    for sound in (np.hstack([lead, rest]), channels))
    across = known.conj().transpose(0, 2, 1)
    filters = np.linalg.pinv(across @ known, 1e-6, hermitian=True) @ (across @ heard)
    return np.asarray((np.abs(known[..., :2] @ filters[:, :2]) ** 2).sum((0, 1)))


def measure(surround: Sound, lead: Sound, rest: Sound, rate: int) -> list[float]:
    record = lead + rest
    late = np.abs(signal.correlate(surround[:, :3].sum(1), record.sum(1))[len(record) - 1:][:9000]).argmax()
    surround = np.pad(surround[late:], ((0, 9000), (0, 0)))[:len(record)]
    energy, singer = (surround ** 2).sum(0), singer_in(surround, lead, rest)
    (hz, folded), (_, whole) = (signal.welch(sound.T, rate, nperseg=8192) for sound in (surround @ FOLD_DOWN, record))
    octaves = [(hz >= low) & (hz < 2 * low) for low in 44 * 2 ** np.arange(8)]
    return [decibels(energy[:3].sum(), energy[4:].sum()), decibels(singer[2], singer[4:].sum()),
            decibels(singer[2], singer[:2].sum()), decibels(folded.sum(), whole.sum()),
            max(abs(decibels(folded[:, band].sum(), whole[:, band].sum())) for band in octaves),
            decibels(energy[:3].sum(), energy[3])]


def main() -> None:
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    figures: dict[str, list[list[float]]] = {}
    for song in sorted(Path(sys.argv[2], "songs").iterdir()):
        stems = {file.stem: read(file) / 4 for file in song.iterdir()}  # with room for the limiter to stay out
        lead, rate = stems.pop("lead"), sf.info(song / "lead.flac").samplerate
        rest = np.sum(list(stems.values()), 0)
        with tempfile.TemporaryDirectory() as scratch:
            mix, ours, theirs = (Path(scratch, name) for name in ("mix.wav", "ours.wav", "theirs.wav"))
            sf.write(mix, lead + rest, rate, "FLOAT")
            run(sys.argv[1], "render", mix, "--upmix", "--layout", "5.1", "-o", ours)
            run("ffmpeg", "-i", mix, "-af", "surround", "-c:a", "pcm_f32le", theirs)
            both = [measure(read(file), lead, rest, rate) for file in (ours, theirs)]
        for program, row in zip(("Acousma", "FFmpeg"), both):
            figures.setdefault(program + (", mono," if song.name.startswith("mono") else ", stereo,"), []).append(row)
        print(f"{song.name:24}", *(f"{value:6.1f}" for row in both for value in row), flush=True)
    for program, rows in figures.items():
        print(program, "in dB: the median, the least and the most")
        for heading, values in zip(HEADINGS, np.transpose(rows)):
            print(f"  {heading:36}{np.median(values):7.1f}{values.min():7.1f}{values.max():7.1f}")


if __name__ == "__main__":
    main()
