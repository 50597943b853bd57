#!/usr/bin/python3
"""Fits the networks of analysis/parts/part_model.hpp to the songs of make_songs.py.

    fit_part_model.py SAMPLE_CUES SONGS OUT.inc

SAMPLE_CUES is the program of that name, which is built with the tests.
"""
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float32]
WIDTHS = (64, 32, 8)
ROUNDS = 3
STEPS = 50000
BATCH = 512
NOTICE = """\
// Written by fit_part_model.py, in thousandths. It was fitted to no recording: only to the songs of
// make_songs.py, which are played on FluidR3 (Frank Wen, MIT licence), eSpeak NG and plain synthesis.
"""


def slopes(layers: list[Matrix], cues: Matrix, truth: Matrix) -> tuple[float, list[Matrix]]:
    """The squared error of the gains, and its slope in each matrix and bias of `layers`."""
    values = [cues]
    for matrix, bias in zip(layers[::2], layers[1::2]):
        values.append(np.maximum(values[-1] @ matrix + bias, 0 if len(values) < len(WIDTHS) else -np.inf))
    outputs = values.pop().reshape(-1, 2, 4)
    root = np.sqrt(outputs ** 2 + 1)
    powers = (outputs + root) ** 2
    gains = powers / powers.sum(2, keepdims=True)
    miss = gains - truth[:, 1:].reshape(-1, 2, 4)
    pull = miss * np.stack([1 - truth[:, :1], truth[:, :1]], 1) / len(cues)
    slope = (gains * (pull - (pull * gains).sum(2, keepdims=True)) / root).reshape(-1, 8)
    found: list[Matrix] = []
    for matrix, value in zip(layers[-2::-2], values[::-1]):
        found = [value.T @ slope, slope.sum(0)] + found
        slope = slope @ matrix.T * (value > 0) if value is not cues else slope
    return float((pull * miss).sum()), found


def fitted(rows: Matrix) -> Matrix:
    """One round's weights, by Adam (Kingma and Ba, 2015)."""
    draw = np.random.default_rng(1)
    count = rows.shape[1] - 9
    mean, scale = rows[::16, :count].mean(0), rows[::16, :count].std(0) + 0.05
    layers: list[Matrix] = []
    for inputs, outputs in zip((count,) + WIDTHS, WIDTHS):
        layers += [draw.normal(0, inputs ** -0.5, (inputs, outputs)).astype(np.float32), np.zeros(outputs, np.float32)]
    speeds, sizes = [0 * layer for layer in layers], [0 * layer + 1e-6 for layer in layers]
    blur = draw.standard_normal((64 * BATCH, count), np.float32) * 0.1  # real songs differ from ours
    errors = []
    for step in range(STEPS):
        batch = rows[draw.integers(len(rows), size=BATCH)]
        cues = (batch[:, :count] - mean) / scale + blur[step % 64 * BATCH:][:BATCH]
        error, found = slopes(layers, cues, batch[:, count:])
        errors.append(error)
        pace = 0.004 * (1 - step / STEPS)
        for layer, slope, speed, size in zip(layers, found, speeds, sizes):
            speed += 0.1 * (slope - speed)
            size += 0.005 * (slope ** 2 - size)
            layer -= pace * (speed / (np.sqrt(size) + 1e-8) + 0.03 * layer)
    print(f"{count} cues, mean squared error {np.mean(errors[-1000:]):.4f}", file=sys.stderr)
    layers[0] = np.round(layers[0] / scale[:, None], 3)
    layers[1] -= mean @ layers[0]
    return np.asarray(np.concatenate([layer.T.ravel() for layer in layers]).round(3))


def main() -> None:
    if len(sys.argv) != 4:
        raise SystemExit(__doc__)
    weights = np.zeros(0, np.float32)
    with tempfile.TemporaryDirectory() as scratch:
        known, cells = Path(scratch, "weights"), Path(scratch, "cells")
        for _ in range(ROUNDS):
            weights.tofile(known)
            width = int(subprocess.check_output([sys.argv[1], known, cells, *sorted(Path(sys.argv[2]).iterdir())]))
            weights = np.concatenate([weights, fitted(np.fromfile(cells, np.float32).reshape(-1, width))])
    numbers = [str(round(1000 * float(weight))) for weight in weights]
    lines = [",".join(numbers[first:first + 24]) + ",\n" for first in range(0, len(numbers), 24)]
    Path(sys.argv[3]).write_text(NOTICE + "".join(lines))


if __name__ == "__main__":
    main()
