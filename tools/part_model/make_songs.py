#!/usr/bin/python3
"""Makes up short songs with a known lead, bass, percussion and rest, to fit the part model to.

    make_songs.py FOLDER COUNT

Each is a WAV file of four stereo pairs in that order. Needs libfluidsynth3, fluid-soundfont-gm and espeak-ng.
"""
import sys
from multiprocessing import Pool
from pathlib import Path

import numpy as np
import soundfile as sf
import studio
from studio import LENGTH, RATE, Note, Random, Sampler, Sound, levelled, placed

CHORDAL = [0, 0, 1, 2, 4, 5, 7, 11, 16, 17, 18, 21, 24, 25, 25, 26, 27, 27, 28, 29, 29, 30, 30, 46, 48, 49, 50, 56, 61,
           61, 62, 65, 80, 81, 88, 89, 90, 95]  # General MIDI programs
MELODIC = [40, 42, 56, 57, 64, 65, 66, 68, 70, 71, 73]


class Song:
    def __init__(self, sampler: Sampler, draw: Random) -> None:
        self.sampler, self.draw = sampler, draw
        self.step = 15 / draw.uniform(68, 165)  # a sixteenth note
        self.steps = int(LENGTH / RATE / self.step) - 1
        self.swing, self.looseness = draw.choice([0, 0, 0.15, 0.3]), draw.choice([0.001, 0.006, 0.012])
        self.tonic, self.tuning = int(draw.integers(12)), draw.normal(0, 0.2)
        self.scale = [0, 2, 4, 5, 7, 9, 11] if draw.random() < 0.5 else [0, 2, 3, 5, 7, 8, 10]
        self.chords = np.resize(draw.choice([0, 0, 1, 3, 4, 5, 6], draw.choice([1, 2, 4, 8])), 32)
        self.chord_steps = int(draw.choice([8, 16, 16, 32]))

    def key(self, degree: int, step: int, lowest: int, span: int = 12) -> int:
        degree += self.chords[step // self.chord_steps]
        return int(lowest + (self.tonic + self.scale[degree % 7] + 12 * (degree // 7) - lowest) % span)

    def note(self, step: int, steps: float, key: int, velocity: float = 90) -> Note:
        start = (step + self.swing * (step % 2)) * self.step + abs(self.draw.normal(0, self.looseness))
        return Note(start, steps * self.step, key, int(velocity + self.draw.normal(0, 7)))

    def rhythm(self, density: float) -> list[tuple[int, int]]:
        """The first step and the length of each note of a repeating figure."""
        period = self.draw.choice([8, 16, 32])
        figure = self.draw.random(period) < density * np.resize([2, 0.3, 1, 0.4], period)
        figure[0] = True
        starts = [s for s in range(self.steps) if figure[s % period] or s % self.chord_steps == 0]
        return [(a, b - a) for a, b in zip(starts, starts[1:] + [self.steps])]

    def play(self, notes: list[Note], program: int) -> Sound:
        drift = studio.wander(self.draw, 3)[::RATE // 100] * self.draw.uniform(0, 0.06)
        return self.sampler.play(notes, program, self.tuning + drift)

    def percussion(self) -> Sound:
        draw = self.draw
        kicks = [self.note(s, 1, 36, 105) for s, _ in self.rhythm(draw.uniform(0.03, 0.4))]
        snares = [self.note(s, 1, 38, 105) for s in range(self.steps) if s % 8 == 4 or draw.random() < 0.04]
        cymbal = int(draw.choice([42, 42, 42, 46, 51, 54, 70]))
        others = [self.note(s, 1, cymbal, 85 - 15 * (s % 4 > 0)) for s in range(0, self.steps, draw.choice([1, 2, 2]))]
        others += [self.note(s, 1, int(draw.choice([41, 43, 45, 47, 49, 57, 39, 46, 63, 64])))
                   for s in range(self.steps) if draw.random() < 0.07]
        kit = int(draw.choice([0, 1, 2, 3, 8, 10, 16, 17, 24, 25, 32, 40]))

        def sampled(notes: list[Note]) -> Sound:
            return self.sampler.play(notes, kit, np.array([draw.uniform(-4, 3)]), 128)

        def drum(notes: list[Note], hz: float, rattle: float) -> Sound:
            return placed(studio.swept_drum(notes, draw, hz, rattle) if draw.random() < 0.4 else sampled(notes), 0, 0.3)

        sound = (levelled(drum(kicks, draw.uniform(42, 75), 0.05), draw.normal(1, 3))
                 + levelled(drum(snares, draw.uniform(150, 260), draw.uniform(0.2, 0.6)), draw.normal(-3, 3))
                 + levelled(placed(sampled(others), 0, draw.uniform(0.2, 1)), draw.normal(-9, 4)))
        sound = studio.reverberant(studio.equalised(sound, draw, 30), draw, draw.uniform(-28, -5))
        return studio.saturated(sound, draw.uniform(0.02, 0.35))

    def bass(self) -> Sound:
        draw = self.draw
        lowest, held, walk = int(draw.integers(27, 41)), draw.choice([0.6, 0.85, 0.98, 0.98]), draw.uniform(0, 0.6)
        notes = [self.note(s, n * held, self.key(draw.choice([2, 4, 6, 7]) * (draw.random() < walk), s, lowest)
                           + 12 * (draw.random() < walk / 4)) for s, n in self.rhythm(draw.random() ** 1.5)]
        sound = (studio.subtractive(notes, draw, 10 ** draw.uniform(1.7, 3.1)) if draw.random() < 0.3
                 else self.play(notes, int(draw.choice([32, 33, 33, 33, 34, 34, 35, 36, 38, 39]))))
        sound = studio.saturated(placed(sound, 0, draw.uniform(0, 0.5)), 10 ** draw.uniform(-1, 0.1))
        sound = studio.equalised(sound, draw, draw.uniform(20, 90))
        return studio.reverberant(sound, draw, draw.uniform(-45, -12))

    def accompanist(self) -> Sound:
        draw = self.draw
        lowest, held, broken = int(draw.integers(40, 62)), draw.choice([0.25, 0.5, 0.9, 1, 1]), draw.random() < 0.3
        degrees = [[0, 2, 4], [0, 2, 4, 7], [0, 4, 7], [0, 2, 4, 6, 9]][draw.integers(4)]
        figure = self.rhythm(draw.uniform(0.3, 1) if broken else draw.choice([0, 0.1, 0.3, 0.7]))
        program, pan = int(draw.choice(CHORDAL)), draw.choice([0, 1, 1]) * draw.uniform(-0.9, 0.9)

        def take() -> Sound:
            return self.play([self.note(s, n * held * (1 + broken), self.key(degree, s, lowest, 24), 85)
                              for s, n in figure for degree in ([draw.choice(degrees)] if broken else degrees)],
                             program)

        sound = take()
        if draw.random() < 0.15:
            sound = studio.saturated(sound, draw.uniform(1, 8))
        if draw.random() < 0.3:  # double-tracked
            sound = placed(levelled(sound.mean(1)), 0.9) + placed(levelled(np.roll(take().mean(1), 500)), -0.9)
        sound = studio.equalised(placed(sound, pan, draw.uniform(0, 1.2)), draw, draw.uniform(50, 220))
        return studio.reverberant(sound, draw, draw.uniform(-25, -4))

    def rest(self) -> Sound:
        return np.asarray(sum(levelled(self.accompanist(), self.draw.normal(0, 3))
                              for _ in range(self.draw.integers(1, 4))))

    def lead(self) -> Sound:
        draw = self.draw
        lowest = int(draw.integers(45, 66))
        lengths = [[1, 2, 2, 3, 4], [2, 2, 4, 4, 8], [2, 4, 8, 12]][draw.integers(3)]
        notes: list[Note] = []
        step, degree = int(draw.integers(12)), 0
        while step < self.steps:
            steps, degree = int(draw.choice(lengths)), int(np.clip(degree + draw.integers(-2, 3), 0, 8))
            key = lowest + (self.tonic - lowest) % 12 - 5 + self.scale[degree % 7] + 12 * (degree // 7)
            notes.append(self.note(step, steps * draw.choice([0.8, 1, 1]), key))
            step += steps + int(draw.integers(2, 24)) * (draw.random() < 0.15)
        kind = draw.random()
        if kind < 0.12:
            dry = self.sampler.play(notes, int(draw.choice(MELODIC)), 0.15 * studio.wander(draw, 10)[::RATE // 100])
        else:
            dry = studio.speak(draw) if kind < 0.22 else studio.sing(notes, draw)
        sound = levelled(placed(dry, draw.choice([0, 0, 0, 1]) * draw.normal(0, 0.15), 0.1))
        for pan in [-0.7, 0.7] if kind > 0.75 else []:  # backing voices
            interval = int(draw.choice([0, 0, 3, 4, -5]))
            twin = studio.sing([Note(n.start, n.length, n.key + interval) for n in notes], draw)
            sound += levelled(placed(twin, pan * draw.random()), draw.uniform(-14, -4))
        sound += np.roll(sound, int(3 * self.step * RATE), 0) * draw.choice([0, 0, 0.12, 0.25])
        sound = studio.equalised(sound, draw, draw.uniform(70, 180), 3)
        return studio.reverberant(sound, draw, draw.uniform(-28, -5))

    def stems(self) -> Sound:
        """Often a part is missing, and sometimes all but one, as in a stem that is split further."""
        draw = self.draw
        present = draw.random(4) < [0.78, 0.9, 0.9, 0.92]
        if draw.random() < 0.14 or not present.any():
            present = np.arange(4) == draw.integers(4)
        players = (self.lead, self.bass, self.percussion, self.rest)
        stems = np.stack([levelled(play(), draw.normal(0, 3.5)) if there else np.zeros((LENGTH, 2))
                          for play, there in zip(players, present)], 1)
        if draw.random() < 0.15:
            stems[:] = stems.mean(2, keepdims=True)
        return np.asarray(0.9 * stems / np.abs(stems).max()).reshape(LENGTH, 8)[RATE:]


def write_songs(folder: Path, seeds: range) -> None:
    sampler = Sampler()
    for seed in seeds:
        sf.write(folder / f"{seed}.wav", Song(sampler, np.random.default_rng(seed)).stems(), RATE, "PCM_16")


def main() -> None:
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    folder, count = Path(sys.argv[1]), int(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    with Pool() as pool:
        pool.starmap(write_songs, [(folder, range(first, min(first + 25, count))) for first in range(0, count, 25)])


if __name__ == "__main__":
    main()
