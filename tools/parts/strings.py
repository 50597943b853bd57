"""An electric or double bass, as the sum of a stiff string's modes. Sound fonts have few basses, and dull ones.

After Fletcher and Rossing, The Physics of Musical Instruments, chapters 2 and 9. The ranges are guesses.
"""
import numpy as np
from scipy import signal

from .instruments import LENGTH, SECONDS, Note
from .sound import RATE, Random, Sound

STEP = 4  # the modes are summed at a quarter of the rate, since none lies above 3 kHz
RANKS = np.arange(1, 25, dtype=np.float32)[:, None]
OPEN_STRINGS = (23, 28, 33, 38, 43)  # MIDI keys


class Bass:
    """One instrument, and one player's way with it."""

    def __init__(self, draw: Random) -> None:
        self.draw = draw
        self.plucked_at = draw.uniform(0.08, 0.35)  # as shares of the open string, from the bridge
        self.pickup_at = draw.uniform(0.04, 0.24)
        self.slope = draw.uniform(0.6, 1.7)  # a pick is bright, and a thumb dull
        self.tone_hz = 10 ** draw.uniform(2.3, 3.4)
        self.ring_seconds = 10 ** draw.uniform(-0.8, 0.6)  # from a muted string to a free one
        self.dulling_hz = 10 ** draw.uniform(2.1, 3.2)  # where modes die twice as fast
        self.stiffness = 10 ** draw.uniform(-4.5, -3.4)
        self.thump = 10 ** draw.uniform(-1.3, 0.1)
        self.slides = draw.uniform(0, 0.5) ** 2
        self.strings = OPEN_STRINGS[:draw.integers(2, 6)]  # some would rather go up the neck

    def pluck(self, note: Note, from_key: int) -> Sound:
        draw, rate = self.draw, RATE // STEP
        length = min(note.length, 4) + 0.02
        t = np.arange(int((length + 0.1) * rate), dtype=np.float32) / rate
        fret = min((note.key - string for string in self.strings if string <= note.key), default=0)
        along = np.pi * RANKS * min(2.2, 2 ** (fret / 12))
        hz = 440 * 2 ** ((note.key - 69 + draw.normal(0, 0.06)) / 12) * RANKS * np.sqrt(1 + self.stiffness * RANKS ** 2)
        gains = (np.sin(along * self.plucked_at * draw.uniform(0.9, 1.1)) * np.sin(along * self.pickup_at)
                 * draw.lognormal(0, 0.25, RANKS.shape) * (hz < 3000) / RANKS ** self.slope
                 / np.hypot(1, (hz / self.tone_hz) ** 2))
        decays = (1 + hz / self.dulling_hz) / self.ring_seconds * draw.lognormal(0, 0.3, RANKS.shape)
        semitones = draw.uniform(0, 0.4) * np.exp(-t / 0.06)  # a string that is pulled aside is tighter
        if abs(from_key - note.key) < 8 and draw.random() < self.slides:
            semitones += (from_key - note.key) * np.exp(-(t / draw.uniform(0.03, 0.12)) ** 2)
        turns = np.cumsum(2 ** (semitones / 12), dtype=np.float32) * np.float32(2 * np.pi / rate)
        modes = np.exp(-decays.astype("f4") * t) * np.sin(hz.astype("f4") * turns)
        sound = (gains / np.linalg.norm(gains)).astype("f4")[:, 0] @ modes
        sound *= np.minimum(1, t / draw.uniform(0.002, 0.012)) * np.exp(-np.maximum(0, t - length + 0.02) / 0.02)
        knock = signal.lfilter([0.35], [1, -0.9], draw.normal(size=len(t))) * np.exp(-t / draw.uniform(0.005, 0.03))
        return np.asarray((sound + self.thump * draw.lognormal(0, 0.4) * knock) * draw.lognormal(0, 0.2))


def on_string(notes: list[Note], draw: Random) -> Sound:
    bass, out = Bass(draw), np.zeros((LENGTH + 5 * RATE) // STEP)
    for before, note in zip(notes[:1] + notes, notes):
        if note.start < SECONDS:
            sound = bass.pluck(note, before.key)
            out[int(note.start * RATE) // STEP:][:len(sound)] += sound * note.velocity
    return np.stack([signal.resample_poly(out, STEP, 1)[:LENGTH].astype(np.float32)] * 2)
