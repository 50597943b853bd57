#!/usr/bin/python3
"""Calibrates halls through faulty equipment, and clean ones. A third of the halls are measured rooms, a third are
simulated round a measured head, and a third round one microphone.

    doubts.py BINARY CORPUS clean|chain|old|hall [SEED]

clean  counts the warnings and findings on a hundred clean takes of each version of the probe.
chain  spoils takes, and counts those that end over 1 dB or 0.3 ms from the clean take's without a word.
old    does the same with the probe of the first releases.
hall   plants a fault in one loudspeaker, and counts the verdicts that name it and nothing else.
"""
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Iterator

import faults as f
import numpy as np
from takes import SPEED, Head

HALLS = 6  # for each fault


def halls(corpus: Path, draw: np.random.Generator, count: int, fewest: int) -> Iterator[f.Hall]:
    heads = sorted(file.stem for file in (corpus / "heads").iterdir())
    for i in range(count):
        speakers = int(draw.integers(fewest, 6))
        if i % 3 == 0:
            room = Head(corpus, "rooms/surrey_" + "acd"[i // 3 % 3])
            yield f.measured_hall(draw, speakers, room, Head(corpus, "heads/kemar"))
        else:
            head = Head(corpus, f"heads/{draw.choice(heads)}") if i % 3 == 1 else None
            yield f.simulated_hall(draw, speakers, 22050 if head else 44100, head)


def chain_faults() -> Iterator[tuple[str, f.Filter, f.Filter]]:
    """A name, what happens to the feeds, and what happens to the recording."""
    for seconds in (0.4, 0.8, 1.5, 2.5):
        yield f"first wakes {seconds} s late", f.of_channel(0, f.standby(seconds)), f.unchanged
        yield f"second wakes {seconds} s late after any 1 s", f.of_channel(1, f.standby(seconds, 1)), f.unchanged
    yield "second loses 0.6 s of every burst", f.of_channel(1, f.standby(0.6, 0.3)), f.unchanged
    for threshold, ratio in ((0.003, 1.2), (0.01, 3), (0.06, 2), (0.1, 10)):
        yield f"compressor, {ratio}:1 above {threshold}", f.unchanged, f.compressor(threshold, ratio)
    for frame_ms in (50, 250, 1000):
        yield f"automatic gain over {11 * frame_ms} ms", f.unchanged, f.automatic_gain(frame_ms)
    for threshold in (0.01, 0.04):
        yield f"noise gate at {threshold}", f.unchanged, f.by_ffmpeg(f"agate=threshold={threshold}:ratio=3")
    for drive in (0.7, 1.5, 4):
        yield f"microphone saturates, tanh {drive}", f.unchanged, f.saturation(drive)
        yield f"second saturates, tanh {drive}", f.of_channel(1, f.saturation(drive)), f.unchanged
    for db in (1.2, -3, 6):
        yield f"gain steps by {db} dB", f.unchanged, f.gain_step(db)
    for ms in (1, 5, 40):
        yield f"{ms} ms lost", f.unchanged, f.lost_samples(ms / 1000)
    for db in (2, 4, 10):
        yield f"one ear {db} dB weak", f.unchanged, f.of_channel(-1, f.gain(-db))


def clean_takes(binary: Path, folder: Path, corpus: Path, draw: np.random.Generator) -> None:
    counts: Counter[str] = Counter()
    for i, hall in enumerate(halls(corpus, draw, 100, 2)):
        for old in (False, True):
            outcome = f.Trial(binary, folder, hall, old).outcome()
            for kind, texts in (("refused", [outcome.refusal] * bool(outcome.refusal)), ("warned", outcome.warnings),
                                ("with findings", outcome.findings)):
                counts[f"version {2 - old} {kind}"] += bool(texts)
                print(*(f"hall {i}, version {2 - old}: {text}\n" for text in texts), end="", flush=True)
    print(dict(counts))


def spoilt_takes(binary: Path, folder: Path, corpus: Path, draw: np.random.Generator, old: bool) -> None:
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    worst: defaultdict[str, float] = defaultdict(float)
    for hall in halls(corpus, draw, HALLS, 3):
        uneven = [response * 10 ** (db / 20) for response, db in zip(hall.responses, (3, -3, 0, 1, -1))]
        trial = f.Trial(binary, folder, replace(hall, responses=uneven, drift=0), old)
        clean = trial.outcome()
        for name, playing, recording in chain_faults():
            if "ear" in name and hall.responses[0].shape[1] == 1:
                continue
            outcome = trial.outcome(playing, recording)
            if outcome.refusal or "cannot be trusted" in outcome.said:
                counts[name]["refused" if outcome.refusal else "doubted"] += 1
                continue
            error = np.ptp(outcome.gains - clean.gains)
            right = error <= 1 and np.ptp(outcome.delays - clean.delays) <= 0.3
            counts[name]["right" if right else "doubted" if outcome.warnings else "WRONG"] += 1
            worst[name] = max(worst[name], error)
    for name, count in counts.items():
        print(f"{name:42} {dict(count)}; gains that were believed are within {worst[name]:.1f} dB")
    print(dict(sum(counts.values(), Counter())))


def hall_faults(metres: float) -> Iterator[tuple[str, str, f.Filter]]:
    """A name, the words that the verdict must have, and what happens to the loudspeaker's feed."""
    for db in (3.5, 6, 12):
        yield f"{db} dB weak", "weak", f.gain(-db)
    yield "reversed", "reversed", f.gain(0, -1)
    for ms in (8, 30, 200):
        yield f"{ms} ms late", "ms late,", f.delay(ms / 1000)
    for further in (0.5, 1, 2):
        yield f"{further} m too far", "too far", f.delay(further / SPEED, 20 * np.log10(metres / (metres + further)))
    for percent in (4, 10, 25):
        yield f"distorts by {percent}%", "distorting", f.second_harmonic(percent / 100)


def planted_faults(binary: Path, folder: Path, corpus: Path, draw: np.random.Generator) -> None:
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for hall in halls(corpus, draw, 2 * HALLS, 3):
        trial, culprit = f.Trial(binary, folder, hall), int(draw.integers(len(hall.azimuths)))
        for name, words, change in hall_faults(hall.metres[culprit]):
            outcome = trial.outcome(f.of_channel(culprit, change))
            named = any(f"Loudspeaker {culprit + 1} " in text and words in text for text in outcome.findings)
            alone = len(outcome.findings) == 1 and not outcome.warnings
            counts[name]["missed" if not named else "named alone" if alone else "named with more"] += 1
            if not (named and alone):
                print(f"{name}, {culprit + 1}:", outcome.refusal, *outcome.warnings, *outcome.findings, flush=True)
    for name, count in counts.items():
        print(f"{name:20} {dict(count)}")
    print(dict(sum(counts.values(), Counter())))


def main() -> None:
    if len(sys.argv) not in (4, 5) or sys.argv[3] not in ("clean", "chain", "old", "hall"):
        raise SystemExit(__doc__)
    draw = np.random.default_rng(int((sys.argv[4:] or ["1"])[0]))
    with tempfile.TemporaryDirectory() as scratch:
        setting = Path(sys.argv[1]).resolve(), Path(scratch), Path(sys.argv[2]), draw
        if sys.argv[3] in ("chain", "old"):
            spoilt_takes(*setting, sys.argv[3] == "old")
        else:
            (clean_takes if sys.argv[3] == "clean" else planted_faults)(*setting)


if __name__ == "__main__":
    main()
