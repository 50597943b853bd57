#!/usr/bin/python3
"""Draws mixes that are hard to locate: any room, any pair of microphones, any head and any balance.

    hard_mixes.py TRAINING CORPUS OUT [--first N] [--count N] [--mix-only] [--records FILE...]

TRAINING has the sounds (see docs/songs.md), and only the CIPIC heads are taken from CORPUS. Mix N is drawn from seed
N. OUT/N.wav holds a pair of channels for each source, or with --mix-only their sum, and OUT/N.json says what it is.
With --records, each is an excerpt of one of those finished stereo mixes instead, half of them with a singer added.
"""
import argparse
import json
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import soundfile as sf
from image_sources import LEAD_IN, Head, Microphones, Receiver, Room
from measures import Sound
from scipy import signal

Draw = np.random.Generator
FAMILIES = {"panned": 0.08, "studio": 0.12, "produced": 0.12, "binaural": 0.16, "room": 0.25, "pair": 0.27}
PARTS = {"speech": "speech/*/*", "voice": "voice/*/*", "drums": "drums/*/*", "bass": "bass/*/*", "rest": "rest/*/*",
         "percussion": "songs/*/percussion*", "synths": "songs/*/rest*", "lead": "songs/*/lead*"}


@cache
def excerpts(training: Path, part: str, rate: int) -> list[Sound]:
    """Up to ten minutes of stereo, in pieces of a minute."""
    files, pieces = sorted(training.glob(PARTS[part])), []
    for file in files[::max(1, len(files) // 100)]:
        told = sf.info(file)
        frames = min(told.frames, told.samplerate * max(600 // len(files), 7))
        sound = sf.read(file, frames, (told.frames - frames) // 2, always_2d=True, dtype="float32")[0]
        pieces.append(signal.resample_poly(sound[:, [0, -1]], rate, told.samplerate))
    whole = np.concatenate(pieces)
    return np.array_split(whole, max(1, len(whole) // (60 * rate)))


def wind_or_string(voice: int, beats: Sound, roots: Sound, rate: int, frames: int, draw: Draw) -> Sound:
    """One line of a chorale. All change their notes together, and share harmonics."""
    t = np.arange(frames) / rate
    note = np.searchsorted(beats, t, "right") - 1
    keys = roots + 7 * voice + (np.array([0, 4, 7, 12])[draw.integers(0, 4, len(beats))] - 7 * voice) % 12
    bend = draw.uniform(0, 0.25) * np.sin(draw.uniform(30, 40) * t) + draw.normal(0, 0.06, len(beats))[note]
    hz = 440 * 2 ** ((keys[note] + bend - 69) / 12)
    phase = (2 * np.pi * np.cumsum(hz) / rate % (2 * np.pi)).astype(np.float32)
    colour = draw.lognormal(0, 0.7, 20) / np.arange(1, 21) ** draw.uniform(0.8, 1.8)
    tone = sum(level * np.sin(k * phase) * (k * hz < rate / 2) for k, level in enumerate(colour, 1))
    since, until = t - beats[note], beats[note + 1] - t
    shape = np.minimum(1, np.minimum(since / draw.uniform(0.02, 0.12), until / 0.05)) * np.exp(-since * draw.random())
    return np.outer((tone + draw.normal(0, 0.01, frames)) * shape * draw.lognormal(0, 0.3, len(beats))[note], [1, 1])


def draw_sounds(training: Path, count: int, rate: int, frames: int, draw: Draw) -> tuple[str, list[Sound]]:
    def excerpt(part: str) -> Sound:
        pieces = excerpts(training, part, rate)
        while True:
            piece = pieces[draw.integers(len(pieces))]
            sound = np.take(piece, draw.integers(len(piece)) + np.arange(frames), 0, mode="wrap")
            if (np.abs(sound[::50]).max(1) > 0.003).mean() > 0.3:
                return np.asarray(sound, float)

    genre = str(draw.choice(["talk", "band", "chorale"], p=[0.3, 0.45, 0.25]))
    if genre == "chorale":
        beats = np.append(0, np.cumsum(draw.choice([1, 1, 2], 60) * draw.uniform(0.4, 0.9)))
        roots = 43.0 + draw.choice([0, 2, 5, 7], len(beats))
        voices = draw.permutation(max(count, 4))[:count]
        return genre, [wind_or_string(voice, beats, roots, rate, frames, draw) for voice in voices]
    band = [draw.choice(["voice", "lead"]), draw.choice(["drums", "percussion"]), "bass", "rest", "synths", "voice"]
    parts = ["speech"] * count if genre == "talk" else list(draw.permutation(band)[:count])
    return genre, [excerpt(part) for part in parts]


def apart(choices: Sound, count: int, gap: float, draw: Draw) -> Sound:
    while True:
        azimuths = draw.choice(choices, count, replace=False)
        if (np.diff(np.sort(azimuths)) >= gap).all():
            return np.asarray(azimuths)


def draw_head(corpus: Path, rate: int, draw: Draw) -> Head:
    """A measured head, made a little larger or smaller, and perhaps mirrored."""
    measured = {name: azimuths for name, azimuths in json.loads((corpus / "azimuths.json").read_text()).items()
                if "cipic" in name}
    name = draw.choice(sorted(measured))
    samples, own_rate = sf.read(corpus / f"{name}.wav")
    resized = signal.resample_poly(samples, round(rate / own_rate * draw.uniform(0.93, 1.1) * 200), 200)
    responses = resized.T.reshape(-1, 2, len(resized))
    return Head(rate, np.array(measured[name], float), responses[::-1, ::-1] if draw.random() < 0.5 else responses)


def draw_microphones(rate: int, draw: Draw) -> Microphones:
    if draw.random() < 0.3:  # from XY to NOS
        return Microphones(rate, draw.choice([0, 0.17, 0.2, 0.3]), draw.uniform(45, 55), 0.5)
    return Microphones(rate, draw.choice([draw.uniform(0.05, 0.6), draw.uniform(0.6, 1.4), draw.uniform(0.6, 3)]), 0, 0)


def desk(azimuths: Sound, wet: bool, rate: int, draw: Draw) -> list[Sound]:
    """Pan pots, and perhaps one reverberator with a send from each source."""
    t = np.arange(rate if wet else 400) / rate - LEAD_IN
    tail = draw.normal(size=(2, len(t))) * (t > draw.uniform(0.005, 0.03)) * 10 ** (-3 * t / draw.uniform(0.5, 2.2))
    tail = signal.lfilter(*signal.butter(1, 4000, fs=rate), tail)
    responses = []
    for side in np.tan(np.radians(azimuths)) / np.tan(np.radians(30)):
        responses.append(tail / np.sqrt((tail ** 2).sum() + 1e-20) * wet * 10 ** (draw.uniform(-20, -7) / 20))
        responses[-1][:, round(LEAD_IN * rate)] += np.array([1 + side, 1 - side]) / np.hypot(1 + side, 1 - side)
    return responses


def produced(sounds: list[Sound], rate: int, draw: Draw) -> list[Sound]:
    """As on a record: most in the centre, some in stereo as they are, and some widened by a delay."""
    azimuths = draw.uniform(-30, 30, len(sounds)) * (draw.random(len(sounds)) < 0.4)
    images = []
    for k, (sound, response) in enumerate(zip(sounds, desk(azimuths, True, rate, draw))):
        if k > 0 and draw.random() < 0.25:
            response[k % 2] = np.roll(response[k % 2], round(rate * 0.025 * draw.random() ** 3))
        is_stereo = np.abs(sound[:, 0] - sound[:, 1]).max() > 0.01
        images.append(signal.fftconvolve(sound.T if is_stereo else sound.mean(1)[None], response, axes=1))
    return images


def draw_responses(corpus: Path, family: str, count: int, rate: int, draw: Draw,
                   dummy: bool) -> tuple[dict[str, Any], list[Sound]]:
    """A `dummy` head is symmetric, and faces one source, which is then much like the centre of a studio mix."""
    if family in ("panned", "studio"):
        azimuths = apart(np.arange(-30.0, 31), count, 8, draw)
        return {"recording": "panned", "azimuths": azimuths.tolist()}, desk(azimuths, family == "studio", rate, draw)
    receiver: Receiver
    if family == "pair":
        receiver = pair = draw_microphones(rate, draw)
        azimuths, nearest = apart(np.arange(-65.0, 66), count, 18, draw), max(0.8, 0.8 * pair.spacing)
        told: dict[str, Any] = {"recording": "spaced" if pair.spacing > 0 else "panned", "spacing": pair.spacing}
    else:
        receiver = head = draw_head(corpus, rate, draw)
        azimuths, nearest = apart(head.azimuths[1:-1], count, 20, draw), 1
        told = {"recording": "binaural"}
        if dummy:
            head.responses = np.stack([head.responses[:, 0], head.responses[::-1, 0]], 1)
            while 0 not in azimuths:
                azimuths = apart(head.azimuths[1:-1], count, 20, draw)
        if family == "binaural":
            chosen = np.searchsorted(head.azimuths, azimuths)
            return told | {"azimuths": azimuths.tolist()}, list(head.responses[chosen])
    room = Room.drawn(draw.uniform(np.sqrt(0.1), np.sqrt(1.5)) ** 2, draw)
    turns, distances = np.radians(azimuths), nearest + draw.uniform(0, 0.8) + draw.uniform(0, 0.4, count)
    places = np.stack([np.cos(turns), np.sin(turns), 0 * turns], 1) * distances[:, None]
    responses = [room.response(receiver, rate, place, draw) for place in places]
    if family == "pair":
        told["delays"], told["levels"] = np.transpose([pair.cues(place) for place in places]).tolist()
    return told | {"azimuths": azimuths.tolist(), "decay": room.decay}, responses


def draw_mix(training: Path, corpus: Path, seed: int) -> tuple[dict[str, Any], Sound, int]:
    """What it is, its images as [source, channel, frame], and their rate."""
    draw = np.random.default_rng(seed)
    family, rate = str(draw.choice(list(FAMILIES), p=list(FAMILIES.values()))), int(draw.choice([16000, 22050]))
    count = int(draw.choice([1, 2, 3, 4, 5, 6][:6 if family in ("panned", "studio") else 5],
                            p=[0.1, 0.25, 0.29, 0.25, 0.07, 0.04] if family in ("panned", "studio")
                            else [0.1, 0.28, 0.31, 0.26, 0.05]))
    count, frames = max(count, 3) if family == "produced" else count, round(draw.uniform(6, 12) * rate)
    genre, sounds = draw_sounds(training, count, rate, frames, draw)
    if family == "produced":
        told: dict[str, Any] = {"recording": "panned"}
        images = produced(sounds, rate, draw)
    else:
        told, responses = draw_responses(corpus, family, count, rate, draw, seed % 3 == 0)
        images = [signal.fftconvolve(sound.mean(1)[None].astype(np.float32), response.astype(np.float32), axes=1)
                  for sound, response in zip(sounds, responses)]
    balance = draw.choice([3, 3, 8])
    for k, image in enumerate(images):
        if draw.random() < 0.1:
            image = signal.sosfilt(signal.butter(4, draw.uniform(400, 2500), draw.choice(["low", "high"]), fs=rate,
                                                 output="sos"), image)
        images[k] = image[:, :frames] / image[:, :frames].std() * 10 ** (draw.uniform(-balance, balance) / 20)
    stack = np.array(images)
    if family in ("room", "pair"):  # unequal microphones, with a noise of their own
        mismatch = 4 if family == "pair" else 1
        stack[:, 0] *= 10 ** (draw.uniform(-mismatch, mismatch) * draw.random() / 20)
        stack[:, 0, 1:] += draw.uniform(-0.04, 0.04) * mismatch * np.diff(stack[:, 0])
        stack[0] += draw.normal(0, 10 ** (draw.uniform(-70, -40) / 20), stack[0].shape)
    elif family == "studio" and draw.random() < 0.2:  # a tape head that is out of line
        stack[:, 0] = np.roll(stack[:, 0], draw.choice([-2, -1, 1, 2]), -1)
    return told | {"family": family, "genre": genre, "count": count}, stack * 0.5 / np.abs(stack.sum(0)).max(), rate


def draw_excerpt(training: Path, records: list[Path], seed: int) -> tuple[dict[str, Any], Sound, int]:
    draw, rate = np.random.default_rng(seed), 22050
    while True:
        file = records[draw.integers(len(records))]
        words = ["ffmpeg", "-ss", draw.uniform(0, 90), "-t", draw.uniform(6, 20), "-i", file, "-ar", rate, "-ac", 2,
                 "-f", "f32le", "-"]
        decoded = subprocess.run(list(map(str, words)), capture_output=True, stdin=subprocess.DEVNULL).stdout
        sound = np.frombuffer(decoded, np.float32).reshape(-1, 2).T.astype(float)
        if sound.shape[1] > 5 * rate and sound.std() > 0.003:
            break
    if draw.random() < 0.5:
        singers = excerpts(training, "lead", rate)
        voice = np.resize(singers[draw.integers(len(singers))].mean(1), (1, sound.shape[1]))
        sung = signal.fftconvolve(voice, desk(np.zeros(1), True, rate, draw)[0], axes=1)[:, :sound.shape[1]]
        sound += sung * sound.std() / (sung.std() + 1e-9) * draw.uniform(0.4, 1)
    return {"recording": "panned", "family": "record", "genre": "band", "count": 1}, sound[None], rate


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("training", "corpus", "out"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--mix-only", action="store_true")
    parser.add_argument("--records", type=Path, nargs="+")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    for seed in range(args.first, args.first + args.count):
        told, images, rate = (draw_excerpt(args.training, args.records, seed) if args.records
                              else draw_mix(args.training, args.corpus, seed))
        channels = images.sum(0) if args.mix_only else images.reshape(-1, images.shape[-1])
        sf.write(args.out / f"{seed}.wav", channels.T, rate, "FLOAT")
        (args.out / f"{seed}.json").write_text(json.dumps(told))


if __name__ == "__main__":
    main()
