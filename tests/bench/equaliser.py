#!/usr/bin/python3
"""Equalises loudspeakers that have two humps of 6 dB each, drawn at random, by one microphone. A click is then
rendered through the layout and the loudspeaker, and its largest distance from flat is taken: in a free field without
smoothing, and in a room by thirds of an octave.

    equaliser.py BINARY [SEED]
"""
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile as sf
from measures import RATE, Sound, read, run
from scipy import signal
from takes import reverberant, write_take

COUNT = 8  # loudspeakers in a take
HZ = np.fft.rfftfreq(1 << 15, 1 / RATE)


def loudspeaker(shape: str, draw: np.random.Generator) -> Sound:
    """Of minimum phase, from 40 Hz to 18 kHz. A hump is a resonance, or a Gaussian in octaves, as no filter is."""
    ratio = (HZ[:, None] + 1e-3) / np.exp(draw.uniform(np.log(100), np.log(6000), 2))
    q = np.exp(draw.uniform(np.log(0.7), np.log(4), 2))
    detuning = (q * (ratio - 1 / ratio)) ** 2
    humps = (10 * np.log10((detuning + 2) / (detuning + 0.5)) if shape == "resonances"
             else 6 * 0.5 ** (2 * np.log2(ratio) * q / 1.4) ** 2)
    level = humps.sum(1) - 10 * np.log10((1 + (40 / (HZ + 1)) ** 4) * (1 + (HZ / 18000) ** 8))
    cepstrum = np.fft.irfft(level * np.log(10) / 20)
    cepstrum[1:len(HZ) - 1] *= 2
    cepstrum[len(HZ):] = 0
    return np.asarray(np.fft.irfft(np.exp(np.fft.rfft(cepstrum)))[:8192, None])


def distance_from_flat(binary: str, folder: Path, speaker: dict[str, object], response: Sound, room: bool) -> Sound:
    """The highest peak and the deepest dip, from the median level, between 80 Hz and 8 kHz."""
    (folder / "one.json").write_text(json.dumps({"version": 1, "speakers": [speaker | {"channel": 1}]}))
    run(binary, "render", folder / "scene.json", "--layout", folder / "one.json", "-o", folder / "out.wav")
    heard = signal.fftconvolve(read(folder / "out.wav")[:, 0], response[:, 0])
    power, hz = np.abs(np.fft.rfft(heard, 1 << 17)) ** 2, np.fft.rfftfreq(1 << 17, 1 / RATE)
    if room:
        levels = 10 * np.log10([power[(hz > f / 1.122) & (hz < f * 1.122)].mean() for f in np.geomspace(80, 8000, 21)])
    else:
        levels = 10 * np.log10(np.interp(np.geomspace(80, 8000, 400), hz, power))
    return np.array([levels.max() - np.median(levels), np.median(levels) - levels.min()])


def main() -> None:
    if len(sys.argv) not in (2, 3):
        raise SystemExit(__doc__)
    binary, draw = sys.argv[1], np.random.default_rng(int((sys.argv[2:] or ["1"])[0]))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        sf.write(folder / "click.wav", 0.05 * (np.arange(20000) == 2000), RATE, "FLOAT")
        (folder / "scene.json").write_text(json.dumps({"version": 1, "sources": [{"file": "click.wav"}]}))
        run(binary, "calibrate", "signal", "--speakers", COUNT, "--rate", RATE, "-o", folder / "probe.wav")
        for shape, room in (("resonances", False), ("Gaussians", False), ("resonances", True)):
            errors, bands = [], []
            for _ in range(3):
                responses = [loudspeaker(shape, draw) for _ in range(COUNT)]
                if room:
                    responses = [signal.fftconvolve(r, reverberant(np.ones((1, 1)), RATE, draw)) for r in responses]
                write_take(folder / "take.wav", read(folder / "probe.wav"), responses, draw.uniform(2, 4, COUNT),
                           RATE, draw)
                run(binary, "calibrate", "analyse", "--probe", folder / "probe.wav", folder / "take.wav",
                    "--into", "ring8", "--equalise", "-o", folder / "hall.json")
                for speaker, response in zip(json.loads((folder / "hall.json").read_text())["speakers"], responses):
                    errors.append(distance_from_flat(binary, folder, speaker, response, room))
                    bands.append(len(speaker.get("equaliser", [])))
            middle, worst = np.median(errors, 0), np.max(errors, 0)
            print(f"{len(errors)} with {shape}{' in a room' * room}, {min(bands)} to {max(bands)} bands: peaks of "
                  f"{middle[0]:.1f} dB ({worst[0]:.1f} at worst), dips of {middle[1]:.1f} dB ({worst[1]:.1f})")


if __name__ == "__main__":
    main()
