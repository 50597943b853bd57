#!/usr/bin/python3
"""Fits the mean head of Marchand (2008), equations 7.7 and 7.10, to measured heads.

    fit_head_model.py CORPUS > head_model.inc

CORPUS/heads/cipic*.wav each hold one left/right channel pair per azimuth, in the order that
CORPUS/azimuths.json gives (degrees, positive left).
"""
import argparse
import itertools
import json
from pathlib import Path

import numpy as np
import soundfile as sf
from numpy.typing import NDArray

Reals = NDArray[np.float64]

HEAD_RADIUS = 0.0875  # metres
SPEED_OF_SOUND = 343.0  # metres a second
FFT_SIZE = 4096
WIDEST = 65  # degrees; further out the sine law fails
BEND_PIVOT = 0.55  # the squared sine at which the bend is zero; head_model.hpp has the same
# The responses are 4.5 ms long, so they say nothing true below about 300 Hz.
FREQUENCIES = 300 * 2 ** (np.arange(37) / 6)

NOTICE = """\
// The mean head, written by fit_head_model.py from {count} subjects of the CIPIC HRTF Database
// (V. R. Algazi, R. O. Duda, D. M. Thompson and C. Avendano, 2001).
// Copyright (c) 2001 The Regents of the University of California. All Rights Reserved.
// The database is free to use with this notice.
//
// Hz; alpha (dB) and beta; how far the level and the phase bend away from the sine law; how far real
// heads then lie from the model, in level (dB) and in phase (radians)."""


def interaural_ratios(file: Path, azimuths: list[int]) -> tuple[Reals, NDArray[np.complex128]]:
    """The sines of one head's azimuths, and left over right as [frequency, azimuth], smoothed a little."""
    samples, rate = sf.read(file)
    spectra = np.fft.rfft(samples, FFT_SIZE, axis=0)
    used = np.abs(azimuths) <= WIDEST
    left, right = spectra[:, 0::2][:, used], spectra[:, 1::2][:, used]
    hz = np.fft.rfftfreq(FFT_SIZE, 1 / rate)
    bands = (np.abs(hz - FREQUENCIES[:, None]) < 30).astype(float)
    level = np.sqrt((bands @ np.abs(left) ** 2) / (bands @ np.abs(right) ** 2))
    return np.sin(np.radians(azimuths))[used], level * np.exp(1j * np.angle(bands @ (left * right.conj())))


def bent(sines: Reals, bend: Reals) -> Reals:
    """The sine law with a cubic correction, as [frequency, azimuth]."""
    return np.asarray(sines + np.outer(bend, sines * (sines ** 2 - BEND_PIVOT)))


def model_phase(beta: Reals, bend: Reals, sines: Reals) -> Reals:
    """Equations 7.3 and 7.7, as [frequency, azimuth]."""
    return np.asarray((2 * np.pi * FREQUENCIES * beta * HEAD_RADIUS / SPEED_OF_SOUND)[:, None] * bent(sines, bend))


def fit_level(sines: Reals, ratios: NDArray[np.complex128]) -> Reals:
    """Alpha, and alpha times the bend, by least squares."""
    terms = np.stack([sines, sines * (sines ** 2 - BEND_PIVOT)], 1)
    return np.asarray(np.linalg.lstsq(terms, 20 * np.log10(np.abs(ratios)).T, rcond=None)[0])


def fit_phase(sines: Reals, ratios: NDArray[np.complex128]) -> Reals:
    """Beta and the bend. Phases are compared on the circle: one notch can throw unwrapping by a turn."""
    candidates = np.array(list(itertools.product(np.linspace(1.5, 4.0, 126), np.linspace(-0.4, 0.8, 25))))
    everywhere = np.ones_like(FREQUENCIES)
    measured = np.angle(ratios)
    agreement = [np.cos(measured - model_phase(beta * everywhere, bend * everywhere, sines)).sum(1)
                 for beta, bend in candidates]
    return np.asarray(candidates[np.argmax(agreement, 0)].T)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--half", action="store_true", help="only every other head, so that the rest can test the fit")
    given = parser.parse_args()
    corpus = given.corpus
    azimuths = json.loads((corpus / "azimuths.json").read_text())
    heads = [interaural_ratios(corpus / f"{name}.wav", azimuths[name]) for name in azimuths if "cipic" in name]
    heads = heads[::2] if given.half else heads

    alpha, level_bend = np.mean([fit_level(*head) for head in heads], 0)
    level_bend /= alpha
    beta, phase_bend = np.mean([fit_phase(*head) for head in heads], 0)
    level_errors = np.hstack([20 * np.log10(np.abs(r)) - alpha[:, None] * bent(s, level_bend) for s, r in heads])
    phase_errors = np.hstack([np.angle(r * np.exp(-1j * model_phase(beta, phase_bend, s))) for s, r in heads])

    print(NOTICE.format(count=len(heads)))
    spreads = [np.sqrt(np.mean(errors ** 2, 1)) for errors in (level_errors, phase_errors)]
    for row in zip(FREQUENCIES, alpha, beta, level_bend, phase_bend, *spreads):
        print("{{{:.0f}, {:.2f}, {:.3f}, {:.2f}, {:.2f}, {:.2f}, {:.3f}}},".format(*row))


if __name__ == "__main__":
    main()
