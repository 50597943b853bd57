#!/usr/bin/python3
"""Fits the three small networks that tell the kind of a recording, and which candidates are sources.

    tests/bench/hard_mixes.py TRAINING CORPUS mixes --first 1000 --count 1800 --mix-only
    tests/bench/hard_mixes.py TRAINING CORPUS mixes --first 3000 --count 440 --records RECORDS...
    build/localiser_features mixes/*.wav > features.jsonl
    tools/fit_localiser.py features.jsonl > assets/localiser/networks.inc

RECORDS are the pieces of Debian's supertux-data, xmoto-data, hyperrogue-music and nexuiz-music; docs/songs.md
credits them. After a change of the features, first empty the arrays of networks.inc but for their biases.
"""
import json
import sys
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

Reals = NDArray[np.float64]
RECORDINGS = ["panned", "binaural", "spaced"]
HIDDEN_UNITS, ENSEMBLE, WEIGHT_DECAY = 8, 3, 1.0

# Most of what users open is a studio mix, and a song that is taken for a room loses its parts.
LOG_ODDS_FOR_PANNED = 1.0


def source_labels(told: dict[str, Any], candidates: Reals) -> Reals:
    """A source is the first candidate that lies near it."""
    if "delays" in told:
        delays = np.array(told["delays"])[:, None]
        near = np.abs(candidates[:, 0] - delays) < 45e-6 + 0.015 * np.abs(delays)
        near &= np.abs(candidates[:, 1] - np.array(told["levels"])[:, None]) < (4 if told["spacing"] == 0 else 9)
    else:
        azimuths = np.array(told["azimuths"])[:, None]
        near = np.abs(candidates[:, 0] - azimuths) < 7 + np.abs(azimuths) / 6
    labels = np.zeros(len(candidates))
    for of_source in near:
        labels[np.flatnonzero(of_source & (labels == 0))[:1]] = 1
    return labels


def fit_one(features: Reals, wanted: Reals, seed: int) -> tuple[Reals, Reals]:
    """The weights into and out of the hidden layer, by penalised cross-entropy. The first row of each is its bias."""
    inputs, cut = np.insert(features, 0, 1, 1), (features.shape[1] + 1) * HIDDEN_UNITS

    def parted(weights: Reals) -> tuple[Reals, Reals]:
        return weights[:cut].reshape(-1, HIDDEN_UNITS), weights[cut:].reshape(HIDDEN_UNITS + 1, -1)

    def cost(weights: Reals) -> tuple[float, Reals]:
        first, second = parted(weights)
        hidden = np.insert(np.tanh(inputs @ first), 0, 1, 1)
        logs = special.log_softmax(hidden @ second, 1)
        errors = np.exp(logs) - wanted
        slopes = np.append(inputs.T @ (errors @ second.T * (1 - hidden ** 2))[:, 1:], hidden.T @ errors)
        return WEIGHT_DECAY * weights @ weights - (wanted * logs).sum(), slopes + 2 * WEIGHT_DECAY * weights

    start = np.random.default_rng(seed).normal(0, 0.2, cut + (HIDDEN_UNITS + 1) * wanted.shape[1])
    return parted(optimize.minimize(cost, start, jac=True, method="L-BFGS-B", options={"maxiter": 300}).x)


def fit(features: Reals, labels: Reals, classes: int) -> Reals:
    """The mean of a few networks as one, in the order of perceptron.hpp. It takes the features unscaled."""
    mean, deviation = features.mean(0), features.std(0) + 1e-6
    units, biases = [], np.zeros(classes)
    for seed in range(ENSEMBLE):
        first, second = fit_one((features - mean) / deviation, np.eye(classes)[labels.astype(int)], seed)
        scaled = first[1:] / deviation[:, None]
        units.append(np.vstack([first[0] - mean @ scaled, scaled, second[1:].T / ENSEMBLE]).T)
        biases += second[0] / ENSEMBLE
    return np.append(units, biases)


def print_array(name: str, weights: Reals) -> None:
    numbers = textwrap.fill(", ".join(f"{weight:.4e}F" for weight in weights), 120)
    print(f"constexpr std::array<float, {len(weights)}> {name}_weights{{\n{numbers}}};")


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    kinds = []
    examples: dict[str, list[Reals]] = {"head": [], "pair": []}
    for file, features, heads, pairs in sorted(map(json.loads, Path(sys.argv[1]).read_text().splitlines())):
        told = json.loads(Path(file).with_suffix(".json").read_text())
        kinds.append([RECORDINGS.index(told["recording"]), *features])
        if told["recording"] == "binaural" or "delays" in told:
            model, rows = ("pair", np.array(pairs)) if "delays" in told else ("head", np.array(heads))
            examples[model].append(np.column_stack([source_labels(told, rows), rows[:, 2:]]))
    print(f"// Written by tools/fit_localiser.py from {len(kinds)} mixes.")
    for model, tables in examples.items():
        table = np.vstack(tables)
        print_array(model, fit(table[:, 1:], table[:, 0], 2))
    weights = fit(np.array(kinds)[:, 1:], np.array(kinds)[:, 0], len(RECORDINGS))
    weights[-len(RECORDINGS)] += LOG_ODDS_FOR_PANNED
    print_array("recording", weights)


if __name__ == "__main__":
    main()
