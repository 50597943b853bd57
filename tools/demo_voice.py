"""A sung line by formant synthesis: harmonics and breath, shaped by five resonances that move from sound to sound.

The vowels' first three formants are those of women in Peterson and Barney (1952).
"""
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, signal

Signal = NDArray[np.float64]
STEP = 64  # samples between settings of the controls


@dataclass
class Phoneme:
    formants: tuple[float, float, float]
    voicing: float = 1
    hiss: float = 0  # the level of a fricative's noise


VOWELS = {"iy": Phoneme((310, 2790, 3310)), "ih": Phoneme((430, 2480, 3070)), "eh": Phoneme((610, 2330, 2990)),
          "ae": Phoneme((860, 2050, 2850)), "aa": Phoneme((850, 1220, 2810)), "ao": Phoneme((590, 920, 2710)),
          "uw": Phoneme((370, 950, 2670)), "ah": Phoneme((760, 1400, 2780))}
PHONEMES = VOWELS | {
    "m": Phoneme((280, 1100, 2500), 0.3), "n": Phoneme((280, 1700, 2700), 0.3), "ng": Phoneme((280, 2200, 2800), 0.3),
    "l": Phoneme((380, 1200, 3000), 0.5), "r": Phoneme((450, 1250, 1700), 0.6), "w": Phoneme((330, 750, 2500), 0.5),
    "y": Phoneme((300, 2600, 3200), 0.5), "v": Phoneme((280, 1200, 2500), 0.15, 0.1),
    "dh": Phoneme((280, 1600, 2800), 0.15, 0.1), "z": Phoneme((280, 1700, 2800), 0.15, 0.5),
    "s": Phoneme((350, 1700, 2800), 0, 1), "f": Phoneme((350, 1200, 2500), 0, 0.3),
    "h": Phoneme((400, 2400, 3000), 0, 0.1)}


@dataclass
class Syllable:
    start: float  # seconds
    length: float
    key: int
    phonemes: list[str]


def controls_of(syllables: list[Syllable], seconds: float, rate: int) -> Signal:
    """For each step: the MIDI key, three formants, the voicing, the hiss, and the seconds since the note began.

    Consonants come before the beat, so that the first vowel falls on it and has most of the note.
    """
    times = np.arange(int(seconds * rate / STEP) + 1) * STEP / rate
    controls = np.tile([syllables[0].key, 500, 1500, 2800, 0, 0, 0.0], (len(times), 1))
    for syllable in syllables:
        first = next(k for k, name in enumerate(syllable.phonemes) if name in VOWELS)
        brief = min(0.07, syllable.length / 5)
        after = len(syllable.phonemes) - first - 1
        start = syllable.start - brief * first
        controls[times >= start, 0] = syllable.key
        controls[times >= start, 6] = times[times >= start] - syllable.start
        for k, name in enumerate(syllable.phonemes):
            length = syllable.length - brief * (after + 1) if k == first else brief
            controls[times >= start, 1:6] = [*PHONEMES[name].formants, PHONEMES[name].voicing, PHONEMES[name].hiss]
            start += length
        controls[times >= syllable.start + syllable.length, 4:6] = 0
    for column, glide in enumerate([0.03, 0.022, 0.022, 0.022, 0.018, 0.012]):
        controls[:, column] = ndimage.gaussian_filter1d(controls[:, column], glide * rate / STEP)
    return controls


def vocal_tract(hz: Signal, formants: list[Signal]) -> Signal:
    """The gain of resonators in series."""
    gain = np.ones_like(hz)
    for centre, bandwidth in zip(formants, (110, 130, 170, 220, 300)):
        gain *= centre ** 2 / np.hypot(centre ** 2 - hz ** 2, bandwidth * hz)
    return gain


def sing(syllables: list[Syllable], seconds: float, rate: int) -> Signal:
    random = np.random.default_rng(1)
    controls = controls_of(syllables, seconds, rate)
    samples = np.arange(int(seconds * rate))
    key, first, second, third, voicing, hiss, age = (
        np.interp(samples / STEP, np.arange(len(c)), c) for c in controls.T)

    def wander(hz: float) -> Signal:
        noise = signal.sosfilt(signal.butter(2, hz, fs=rate, output="sos"), random.normal(size=len(samples)))
        return np.asarray(noise / noise.std())

    held = ndimage.uniform_filter1d(np.clip((age - 0.15) / 0.35, 0, 1), rate // 10)
    vibrato = held * np.sin(2 * np.pi * np.cumsum(5.5 + 0.25 * wander(1)) / rate)
    scoop = ndimage.uniform_filter1d(np.exp(-14 * np.maximum(age, 0)), rate // 25)
    pitch = 440 * 2 ** ((key - 69 + 0.55 * vibrato - 0.6 * scoop + 0.07 * wander(4) + 0.04 * wander(30)) / 12)
    phase = 2 * np.pi * np.cumsum(pitch) / rate
    # A singer opens the mouth as far as keeps the first formant above the pitch.
    formants = [np.maximum(first, 1.1 * pitch), second, third, third * 0 + 4000, third * 0 + 4900]
    voiced, power = np.zeros(len(samples)), np.zeros(len(samples))
    for harmonic in range(1, 36):
        level = vocal_tract(harmonic * pitch, formants) / harmonic ** 1.1 + 0.03 / harmonic ** 0.5
        voiced += level * np.sin(harmonic * phase + random.uniform(0, 2 * np.pi))
        power += level ** 2

    def noise(low: float, high: float) -> Signal:
        return np.asarray(signal.sosfilt(signal.butter(2, (low, high), "band", fs=rate, output="sos"),
                                         random.normal(size=len(samples))))

    breath = 0.025 * noise(1500, 9000) * (1 + 0.7 * np.cos(phase))
    swell = voicing * (1 + 0.1 * vibrato + 0.08 * wander(3) + 0.04 * wander(30))
    return np.asarray(swell * (voiced / np.sqrt(power) + breath) + 0.3 * hiss * noise(5000, 11000))
