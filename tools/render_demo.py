#!/usr/bin/python3
"""Plays the demo piece through FluidSynth and mixes it.

    render_demo.py [--stems DIR] demo.ogg

Needs ffmpeg, fluidsynth, fluid-soundfont-gm (FluidR3, by Frank Wen, MIT licence), python3-numpy and
python3-soundfile. The piece is ten bars in D Dorian for flute, guitar, bass and drums.
"""
import argparse
import struct
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile as sf
from numpy.typing import NDArray

SOUND_FONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
RATE = 44100
BEATS_PER_MINUTE = 100
TICKS_PER_BEAT = 480
SECONDS = 25.5
DRUM_CHANNEL = 9

Note = tuple[float, float, int, int]  # start and length in beats, MIDI key, velocity

# A bass root and a guitar voicing for each bar.
D_MINOR, G_MAJOR = (38, [57, 60, 64, 65]), (43, [55, 59, 62, 64])
F_MAJOR, E_MINOR, A_SEVEN = (41, [57, 60, 64, 67]), (40, [55, 59, 62, 67]), (33, [55, 61, 64, 69])
BARS = [D_MINOR, G_MAJOR, D_MINOR, G_MAJOR, F_MAJOR, E_MINOR, D_MINOR, G_MAJOR, A_SEVEN, D_MINOR]
LAST_BAR = 4 * (len(BARS) - 1)

# The tune, a bar a line, as key and beats; key 0 is a rest.
TUNE = [(0, 1), (69, .5), (74, .5), (77, 1), (76, .5), (74, .5),
        (83, 1.5), (81, .5), (79, 1), (0, 1),
        (0, .5), (81, .5), (84, .5), (81, .5), (77, 1), (79, .5), (81, .5),
        (76, 1), (74, .5), (71, .5), (74, 1.5), (0, .5),
        (81, 1.5), (84, .5), (88, 1), (86, .5), (84, .5),
        (83, 1.5), (79, .5), (76, 1.5), (0, .5),
        (77, .5), (79, .5), (81, 1), (86, 1), (84, .5), (81, .5),
        (83, 1), (79, .5), (76, .5), (79, 1.5), (0, .5),
        (81, .5), (79, .5), (76, .5), (73, .5), (76, 1), (79, .5), (76, .5),
        (74, 3)]


def flute() -> list[Note]:
    starts = np.cumsum([0] + [beats for _, beats in TUNE])
    return [(start, 0.95 * beats, key, 92) for start, (key, beats) in zip(starts, TUNE) if key]


def guitar() -> list[Note]:
    picking = [(4 * bar + step / 2, 0.9, chord[string], 90 - 14 * (step % 2))
               for bar, (_, chord) in enumerate(BARS[:-1]) for step, string in enumerate([0, 2, 1, 3, 0, 2, 3, 1])]
    return picking + [(LAST_BAR + 0.06 * i, 4, key, 88) for i, key in enumerate(BARS[-1][1])]


def bass() -> list[Note]:
    figure = [(0, 1.4, 0), (1.5, 0.4, 7), (2, 0.9, 12), (3, 0.4, 7), (3.5, 0.4, 0)]
    walk = [(4 * bar + start, beats, root + step, 100)
            for bar, (root, _) in enumerate(BARS[:-1]) for start, beats, step in figure]
    return walk + [(LAST_BAR, 3.5, BARS[-1][0], 100)]


def drums() -> list[Note]:
    kick, snare, hat, conga, low_conga, ride = 36, 38, 42, 63, 64, 51
    groove = [(0, kick, 80), (2.5, kick, 70), (1, snare, 78), (3, snare, 82), (1.75, conga, 84), (3.5, low_conga, 88)]
    groove += [(step / 2, hat, 88 - 24 * (step % 2)) for step in range(8)]
    beat = [(bar + start, 0.2, key, velocity) for bar in range(0, LAST_BAR, 4) for start, key, velocity in groove]
    return beat + [(LAST_BAR, 2, kick, 85), (LAST_BAR, 4, ride, 95)]


@dataclass
class Part:
    name: str
    notes: list[Note]
    channel: int
    program: int
    azimuth: float  # degrees, positive left
    level_db: float


PARTS = [Part("guitar", guitar(), 0, 24, 24, 0), Part("flute", flute(), 0, 73, 8, 0),
         Part("bass", bass(), 0, 32, -7, 0), Part("drums", drums(), DRUM_CHANNEL, 0, -23, -3)]


def midi_file(part: Part) -> bytes:
    events = [(0, b"\xff\x51\x03" + (60_000_000 // BEATS_PER_MINUTE).to_bytes(3, "big")),
              (0, bytes([0xC0 | part.channel, part.program]))]
    for start, beats, key, velocity in part.notes:
        events.append((round(start * TICKS_PER_BEAT), bytes([0x90 | part.channel, key, velocity])))
        events.append((round((start + beats) * TICKS_PER_BEAT), bytes([0x80 | part.channel, key, 0])))
    events.append((round(SECONDS * BEATS_PER_MINUTE / 60 * TICKS_PER_BEAT), b"\xff\x2f\x00"))
    track, now = b"", 0
    for tick, message in sorted(events, key=lambda event: event[0]):
        track += bytes([0x80 | (tick - now) >> 7, (tick - now) & 0x7F]) + message
        now = tick
    return struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, TICKS_PER_BEAT, b"MTrk", len(track)) + track


def play(part: Part) -> NDArray[np.float64]:
    """The part as it stands in the mix: dry, levelled, and panned by the tangent law."""
    with tempfile.TemporaryDirectory() as folder:
        score, sound = Path(folder, "part.mid"), Path(folder, "part.wav")
        score.write_bytes(midi_file(part))
        subprocess.run(["fluidsynth", "-niq", "-R0", "-C0", f"-r{RATE}", "-Ofloat", f"-F{sound}", SOUND_FONT, score],
                       check=True)
        mono = sf.read(sound)[0].mean(1)[:int(SECONDS * RATE)]
    mono[-RATE:] *= np.linspace(1, 0, RATE)
    side = np.tan(np.radians(part.azimuth)) / np.tan(np.radians(30))
    image = np.outer(mono, [1 + side, 1 - side])
    return np.asarray(image * 10 ** (part.level_db / 20) / image.std())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("--stems", type=Path, help="also write each part to this folder")
    args = parser.parse_args()
    images = np.stack([play(part) for part in PARTS])
    images *= 0.7 / np.abs(images.sum(0)).max()
    # Written as WAV and encoded apart, since this libsndfile has no way to ask for a high Vorbis quality.
    with tempfile.NamedTemporaryFile(suffix=".wav") as mix:
        sf.write(mix.name, images.sum(0), RATE, "FLOAT")
        subprocess.run(["ffmpeg", "-v", "error", "-y", "-i", mix.name, "-q:a", "10", "-bitexact", args.out], check=True)
    for part, image in zip(PARTS, images):
        if args.stems:
            sf.write(args.stems / f"{part.name}.wav", image, RATE, "FLOAT")


if __name__ == "__main__":
    main()
