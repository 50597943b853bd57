#!/usr/bin/python3
"""Compares three ways to transpose and stretch: a scene, Rubber Band alone, and partials alone.

    transforms.py BINARY CORPUS

Needs rubberband-cli.
"""
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile as sf
from measures import RATE, Sound, pitch_line, read, run, spectral_distance, vibrato_of
from scipy import signal

WAYS = ("scene", "rubberband", "partials")


def changed(binary: str, way: str, sound: Sound, pitch: float, stretch: float) -> Sound:
    with tempfile.TemporaryDirectory() as scratch:
        given, made, between = Path(scratch, "in.wav"), Path(scratch, "out.wav"), Path(scratch, "between.json")
        sf.write(given, sound, RATE, "FLOAT")
        if way == "scene":
            between.write_text(json.dumps({"version": 1, "stretch": stretch,
                                           "sources": [{"file": "in.wav", "pitch": pitch}]}))
            run(binary, "render", between, "-o", made, "--layout", "stereo")
            return np.asarray(read(made)[:, 0] * np.sqrt(2))
        if way == "rubberband":
            run("rubberband", "--fine", "--pitch", pitch, "--time", stretch, given, made)
        else:
            run(binary, "partials", given, "-o", between.with_suffix(".sdif"))
            run(binary, "synth", between.with_suffix(".sdif"), "-o", made, "--pitch", pitch, "--stretch", stretch)
        return read(made)[:, 0]


def attack_ms(sound: Sound, strokes: list[int]) -> float:
    """How long the energy round each stroke takes from 5% to 50%, as a median."""
    treble = signal.sosfilt(signal.butter(2, 1000, "highpass", fs=RATE, output="sos"), sound)
    sums = [np.cumsum(treble[stroke - 2500:stroke + 1500] ** 2) for stroke in strokes]
    return float(np.median([np.ptp(np.searchsorted(s, s[-1] * np.array([0.05, 0.5]))) for s in sums]) * 1000 / RATE)


def main() -> None:
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    binary, corpus = sys.argv[1], Path(sys.argv[2])
    tones = {file.stem: read(file)[:, 0] / 2 for file in sorted((corpus / "tones").iterdir())}
    drums = read(corpus / "stems/band1/drums.flac").mean(1) / 2
    rise = np.diff(np.convolve(np.diff(drums) ** 2, np.ones(100), "same")[::100])
    strokes = [100 * int(n) for n in signal.find_peaks(rise, rise.max() / 20, distance=60)[0][1:-1]]
    print(f"The drums' attacks take {attack_ms(drums, strokes):.1f} ms, and the soprano's vibrato is "
          f"{vibrato_of(pitch_line(tones['soprano-E4'], 330))[0]:.2f} Hz")
    for way in WAYS:
        errors = []
        for name, hz in (("violin-B3", 247), ("soprano-E4", 330)):
            for pitch in (-12, -5, 7, 12):
                lines = [pitch_line(tones[name], hz),
                         pitch_line(changed(binary, way, tones[name], pitch, 1), hz * 2 ** (pitch / 12))]
                errors.append(abs(np.diff([line[6000:-10000].mean() for line in lines])[0]))
        print(f"{way:11} pitch error {max(errors):.1f} cents at most")
        for pitch, stretch in ((5, 1), (0, 1.5)):
            distances = [spectral_distance(sound, changed(binary, way, changed(binary, way, sound, pitch, stretch),
                                                          -pitch, 1 / stretch)) for sound in [*tones.values(), drums]]
            print(f"  there and back by {pitch} semitones and {stretch}x: tones {np.mean(distances[:-1]):.1f} dB "
                  f"{np.round(distances[:-1], 1)}, drums {distances[-1]:.1f} dB")
        for pitch, stretch in ((5, 1), (0, 0.5), (0, 2)):
            smear = attack_ms(changed(binary, way, drums, pitch, stretch), [int(stretch * n) for n in strokes])
            print(f"  attacks at {pitch} semitones and {stretch}x: {smear:.1f} ms")
        rate, depth = vibrato_of(pitch_line(changed(binary, way, tones["soprano-E4"], 0, 2), 330))
        print(f"  vibrato at 2x: {rate:.2f} Hz, {depth:.0f} cents")


if __name__ == "__main__":
    main()
