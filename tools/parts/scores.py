"""What a band plays: excerpts of MIDI files, and pop accompaniments made up over a drummer's groove."""
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Sequence

import mido
import numpy as np

from .instruments import SECONDS, Note
from .sound import Random

DRUMS = -1  # in place of a program
BASSES = [32, 32, 33, 33, 33, 34, 34, 35, 36, 38, 39]  # General MIDI programs, here and below
GUITARS = [24, 25, 25, 25, 26, 27, 27, 27]
DRIVEN_GUITARS = [27, 28, 29, 30]
KEYBOARDS = [0, 0, 0, 1, 2, 4, 5, 7, 11, 16, 17, 18, 21, 46, 48, 49, 50, 61, 62, 81, 88, 89, 90, 95]
SOLOISTS = [22, 26, 27, 29, 29, 30, 30, 40, 42, 56, 57, 65, 66, 71, 73, 80, 81]
CHOIRS = (52, 53, 54, 85, 91)  # neither a singer nor plainly an instrument, so never played


@dataclass
class Line:
    program: int
    notes: list[Note]


@cache
def lines_of(path: Path) -> list[Line]:
    """One for each channel and program. A file that mido refuses has none."""
    try:
        messages = mido.MidiFile(path, clip=True)
    except mido.KeySignatureError:
        return []
    lines: dict[tuple[int, int], Line] = {}
    programs, sounding, now = [0] * 16, dict[tuple[int, int], Note](), 0.0
    for message in messages:
        now += message.time
        if message.type == "program_change":
            programs[message.channel] = message.program
        elif message.type in ("note_on", "note_off"):
            if note := sounding.pop((message.channel, message.note), None):
                note.length = now - note.start
            if message.type == "note_on" and message.velocity:
                program = DRUMS if message.channel == 9 else programs[message.channel]
                note = sounding[message.channel, message.note] = Note(now, 0.2, message.note, message.velocity)
                lines.setdefault((message.channel, program), Line(program, [])).notes.append(note)
    return list(lines.values())


def passage(lines: list[Line], start: float, draw: Random, looseness: float) -> list[Line]:
    """The lines that play from `start` on, each note early or late by about `looseness` seconds."""
    cut = [Line(line.program, [Note(max(0, n.start - start + draw.normal(0, looseness)), n.length, n.key,
                                    n.velocity + int(draw.normal(0, 6)))
                               for n in line.notes if start <= n.start < start + SECONDS]) for line in lines]
    return [line for line in cut if len(line.notes) > 3]


def duration(lines: list[Line]) -> float:
    return max(line.notes[-1].start for line in lines)


def from_file(path: Path, draw: Random) -> list[Line]:
    lines = lines_of(path)
    lines = passage(lines, draw.uniform(0, max(0, duration(lines) - SECONDS)), draw, draw.uniform(0.001, 0.008))
    for line in lines:
        keys = [note.key for note in line.notes]
        if line.program != DRUMS and np.percentile(keys, 80) < 48 and line.program not in range(24, 32):
            line.program = int(draw.choice(BASSES))
        elif line.program in CHOIRS or (line.program not in (DRUMS, *range(32, 40)) and draw.random() < 0.4):
            line.program = int(draw.choice(GUITARS + DRIVEN_GUITARS + KEYBOARDS[:12]))
    return [line for line in lines if line.program < 112 and line.program != 47]  # those are half percussion


class Arrangement:
    """A key, a few chords and a tempo, and lines that keep to them."""

    def __init__(self, draw: Random, beats_a_minute: float) -> None:
        self.draw = draw
        self.step = 15 / beats_a_minute  # a sixteenth note
        self.steps = int(SECONDS / self.step)
        self.looseness = draw.uniform(0.002, 0.014)
        self.tonic = int(draw.integers(12))
        self.scale = [0, 2, 4, 5, 7, 9, 11] if draw.random() < 0.6 else [0, 2, 3, 5, 7, 8, 10]
        self.chords = np.resize(draw.choice([0, 0, 1, 3, 3, 4, 4, 5, 6], draw.choice([1, 2, 4, 4, 8])), 64)
        self.chord_steps = int(draw.choice([8, 16, 16, 32]))

    def key(self, degree: int, step: int, lowest: int, span: int = 12) -> int:
        degree += self.chords[step // self.chord_steps]
        return int(lowest + (self.tonic + self.scale[degree % 7] + 12 * (degree // 7) - lowest) % span)

    def note(self, step: float, steps: float, key: int) -> Note:
        return Note(step * self.step + abs(self.draw.normal(0, self.looseness)), steps * self.step, key,
                    int(self.draw.normal(90, 9)))

    def rhythm(self, density: float, besides: Sequence[int] = ()) -> list[tuple[int, int]]:
        """The first step and the length of each note of a repeating figure."""
        period = self.draw.choice([8, 16, 32])
        figure = self.draw.random(period) < density * np.resize([2, 0.25, 1.3, 0.35], period)
        starts = [s for s in range(self.steps) if figure[s % period] or s % self.chord_steps == 0 or s in besides]
        return [(a, b - a) for a, b in zip(starts, starts[1:] + [self.steps])]

    def bass(self, kicks: list[float]) -> Line:
        """It plays with the kick drum, whose times these are, or every eighth note, or a figure of its own."""
        draw = self.draw
        lowest, held, walk = int(draw.integers(26, 43)), draw.choice([0.6, 0.85, 0.98, 0.98]), draw.uniform(0, 0.9)
        beats = [[round(kick / self.step) for kick in kicks], range(0, self.steps, 2), []][draw.integers(3)]
        rhythm = self.rhythm(draw.random() ** (2 if beats else 1), beats)
        notes = [self.note(s, n * held, self.key(draw.choice([1, 2, 4, 4, 6]) * (draw.random() < walk), s, lowest)
                           + 12 * (draw.random() < walk / 4)) for s, n in rhythm]
        return Line(int(draw.choice(BASSES)), notes)

    def guitar(self) -> Line:
        """Barre chords strummed down and up, or power chords."""
        draw = self.draw
        driven, sweep = draw.random() < 0.4, draw.uniform(0.002, 0.012) / self.step
        shape = [0, 4, 7] if driven else [0, 4, 7, 9, 11, 14][draw.integers(3):]
        held, notes = draw.choice([0.4, 0.9, 1, 1]), []
        for s, n in self.rhythm(draw.uniform(0.2, 1)):
            root = self.key(0, s, 40)
            keys = [root + (self.key(d, s, 0) - root) % 12 + 12 * (d // 7) for d in shape]
            notes += [self.note(s + i * sweep, n * held - i * sweep * held / 2, key)
                      for i, key in enumerate(keys[::-1] if s % 4 == 2 and not driven else keys)]
        return Line(int(draw.choice(DRIVEN_GUITARS if driven else GUITARS)), notes)

    def chordal(self) -> Line:
        draw = self.draw
        lowest, held, broken = int(draw.integers(43, 64)), draw.choice([0.3, 0.9, 1, 1]), draw.random() < 0.35
        degrees = [[0, 2, 4], [0, 2, 4, 7], [0, 4, 7], [0, 2, 4, 6, 9]][draw.integers(4)]
        notes = [self.note(s, n * held * (1 + 2 * broken), self.key(degree, s, lowest, 24))
                 for s, n in self.rhythm(draw.uniform(0.3, 1) if broken else draw.choice([0, 0.1, 0.3, 0.7]))
                 for degree in ([draw.choice(degrees)] if broken else degrees)]
        return Line(int(draw.choice(KEYBOARDS + GUITARS * 2 * broken)), notes)

    def solo(self) -> Line:
        draw = self.draw
        lowest, degree, notes = int(draw.integers(52, 68)), 0, []
        for s, n in self.rhythm(draw.uniform(0.15, 0.7)):
            degree += int(draw.integers(-2, 3))
            notes.append(self.note(s, n * draw.choice([0.5, 1, 1]), self.key(degree, 0, lowest, 24)))
        return Line(int(draw.choice(SOLOISTS)), notes)


def over_groove(path: Path, draw: Random) -> list[Line]:
    """`path` is a drummer's performance that starts on a beat."""
    tempo = next((m.tempo for m in mido.MidiFile(path).tracks[0] if m.type == "set_tempo"), 500000)
    song, groove = Arrangement(draw, 6e7 / tempo), lines_of(path)
    bars = int(max(0, duration(groove) - SECONDS) / (16 * song.step))
    players = [song.guitar, song.guitar, song.guitar, song.chordal, song.chordal, song.solo]
    drums = passage(groove, draw.integers(bars + 1) * 16 * song.step, draw, 0)
    return (drums + [song.bass([note.start for line in drums for note in line.notes if note.key in (35, 36)])]
            + [players[i]() for i in draw.choice(len(players), draw.integers(1, 4), replace=False)])
