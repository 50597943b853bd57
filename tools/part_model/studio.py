"""Instruments and effects for the made-up songs of make_songs.py. Sound is [frame, channel] or [frame]."""
import ctypes
import io
import subprocess
from dataclasses import dataclass

import numpy as np
import soundfile as sf
from numpy.typing import NDArray
from scipy import fft, signal
from scipy.ndimage import uniform_filter1d

RATE = 44100
LENGTH = 9 * RATE
SOUND_FONT = b"/usr/share/sounds/sf2/FluidR3_GM.sf2"
Sound = NDArray[np.float64]
Random = np.random.Generator


@dataclass
class Note:
    start: float  # seconds
    length: float
    key: int  # MIDI
    velocity: int = 90


def hz_of(key: Sound) -> Sound:
    return 440 * 2 ** ((key - 69) / 12)


def levelled(sound: Sound, decibels: float = 0) -> Sound:
    return np.asarray(sound * 10 ** (decibels / 20) / (sound.std() + 1e-9))


def wander(draw: Random, hz: float) -> Sound:
    """A smooth random signal of about unit size that changes this often."""
    knots = draw.normal(size=int(hz * LENGTH / RATE) + 2)
    line = np.interp(np.linspace(0, len(knots) - 1, LENGTH), np.arange(len(knots)), knots)
    return np.asarray(uniform_filter1d(line, int(RATE / hz / 2) + 1))


class Sampler:
    """General MIDI through FluidSynth."""

    def __init__(self) -> None:
        self.fluid = ctypes.CDLL("libfluidsynth.so.3")
        self.fluid.new_fluid_settings.restype = self.fluid.new_fluid_synth.restype = ctypes.c_void_p
        settings = ctypes.c_void_p(self.fluid.new_fluid_settings())
        for effect in (b"synth.reverb.active", b"synth.chorus.active"):
            self.fluid.fluid_settings_setint(settings, effect, 0)
        self.synth = ctypes.c_void_p(self.fluid.new_fluid_synth(settings))
        self.font = self.fluid.fluid_synth_sfload(self.synth, SOUND_FONT, 1)

    def play(self, notes: list[Note], program: int, bend: Sound, bank: int = 0) -> Sound:
        """`bend` is in semitones, one value for every 10 ms."""
        events = [(n.start, 1, n.key, int(np.clip(n.velocity, 1, 127))) for n in notes]
        events += [(n.start + n.length, 0, n.key, 0) for n in notes]
        events += [(i / 100, 2, int(np.clip(8192 + b * 8192 / 12, 0, 16383)), 0) for i, b in enumerate(bend)]
        self.fluid.fluid_synth_system_reset(self.synth)
        self.fluid.fluid_synth_program_select(self.synth, 0, self.font, bank, program)
        self.fluid.fluid_synth_pitch_wheel_sens(self.synth, 0, 12)
        out = np.zeros((LENGTH, 2), np.float32)
        done = 0
        for time, kind, key, velocity in sorted(events) + [(LENGTH / RATE, 0, 0, 0)]:
            if (until := min(int(time * RATE), LENGTH)) > done:
                place = ctypes.c_void_p(out[done:].ctypes.data)
                self.fluid.fluid_synth_write_float(self.synth, until - done, place, 0, 2, place, 1, 2)
                done = until
            if kind == 2:
                self.fluid.fluid_synth_pitch_bend(self.synth, 0, int(key))
            else:
                self.fluid.fluid_synth_noteon(self.synth, 0, int(key), velocity)
        return out.astype(np.float64)


def subtractive(notes: list[Note], draw: Random, cutoff: float) -> Sound:
    """A sawtooth or square wave through a filter that closes as each note goes on."""
    out = np.zeros(LENGTH + 5 * RATE)
    decay, attack, sweep = draw.uniform(0, 2) ** 2, 10 ** draw.uniform(-2.7, -1.5), draw.uniform(0, 25)
    ranks = np.arange(1, 8 + cutoff // 25, draw.choice([1, 1, 2]))[:30, None]
    for note in notes:
        t = np.arange(int(min(note.length, 4) * RATE), dtype=np.float32) / RATE
        hz = ranks * 440 * 2 ** ((note.key - 69) / 12)
        gains = 1 / ranks / (1 + (hz / (cutoff * (1 + 2 * np.exp(-sweep * t)))) ** 2)
        wave = (gains * np.sin((2 * np.pi * hz).astype(np.float32) * t)).sum(0)
        shape = np.minimum(1, np.minimum(t / attack, t[::-1] / 0.015)) * np.exp(-decay * t) * note.velocity
        out[int(note.start * RATE):][:len(t)] += wave * shape
    return out[:LENGTH]


def swept_drum(notes: list[Note], draw: Random, hz: float, rattle: float) -> Sound:
    """A falling sine with a burst of noise: a drum machine's kick, or with more rattle its snare."""
    t = np.arange(RATE // 2) / RATE
    pitch = hz * (1 + draw.uniform(0.2, 3) * np.exp(-t / draw.uniform(0.008, 0.05)))
    hit = np.sin(2 * np.pi * np.cumsum(pitch) / RATE) * np.exp(-t / (draw.uniform(1.5, 7) / hz))
    hit += rattle * draw.normal(size=len(t)) * np.exp(-t / (draw.uniform(0.03, 0.2) * rattle))
    out = np.zeros(LENGTH + 5 * RATE)
    for note in notes:
        out[int(note.start * RATE):][:len(t)] += hit * (note.velocity / 100) ** 2
    return out[:LENGTH]


def sung_pitch(notes: list[Note], draw: Random) -> Sound:
    """MIDI keys at every sample, with scoops, glides, drift and vibrato."""
    t = np.arange(LENGTH) / RATE
    line = np.full(LENGTH, float(notes[0].key))
    for note in notes:
        age = t[:LENGTH - int(note.start * RATE)][:int((note.length + 0.2) * RATE)]
        scoop = draw.normal(-0.7, 1.2) * np.exp(-age / draw.uniform(0.02, 0.1))
        fall = draw.normal(-0.3, 1) * np.exp(np.minimum(age - note.length, 0) / 0.07)
        vibrato = draw.uniform(0, 0.8) ** 2 * np.minimum(age / 0.4, 1) * np.sin(draw.uniform(28, 42) * age)
        line[int(note.start * RATE):][:len(age)] = note.key + draw.normal(0, 0.15) + scoop + fall + vibrato
    line = uniform_filter1d(line, int(draw.uniform(0.02, 0.09) * RATE))
    unrest = 0.2 * wander(draw, 5) + 0.1 * wander(draw, 18) + 0.07 * wander(draw, 90)
    return np.asarray(line + draw.uniform(0.3, 1.4) * unrest)


def sing(notes: list[Note], draw: Random) -> Sound:
    """Pulses and breath through moving formants, with a consonant before many notes."""
    hz = hz_of(sung_pitch(notes, draw))
    phase = 2 * np.pi * (np.cumsum(hz) / RATE % 1 - 0.5) + 1e-9
    pulses = np.sin((int(min(12000, 21000 * hz.mean() / hz.max()) / hz.mean()) + 0.5) * phase) / np.sin(phase / 2) - 1
    breath = draw.normal(size=LENGTH) * pulses.std() * 10 ** draw.uniform(-1.3, -0.3)
    breath = signal.lfilter([1, -1], [1, -0.6], breath)
    f, times, spectrum = signal.stft((pulses + breath).astype(np.float32), RATE, nperseg=1024, noverlap=768)
    shape = 1 / (1 + f[:, None] / draw.uniform(200, 900)) ** draw.uniform(0.6, 1.5)
    formants = np.full(spectrum.shape, 0.03)
    for low, high, width, gain in [(280, 850, 90, 1), (800, 2300, 110, 0.7), (2300, 3100, 170, 0.5),
                                   (3200, 4300, 250, 0.3)]:
        starts = [n.start for n in notes]
        centres = np.interp(times, starts, draw.uniform(low, high, len(starts)))
        formants += gain * draw.uniform(0.4, 1.6) / np.hypot(1, (f[:, None] - centres) / width)
    voiced = signal.istft(spectrum * shape * formants, RATE, nperseg=1024, noverlap=768)[1][:LENGTH]
    loudness, hiss = np.zeros(LENGTH + 5 * RATE), np.zeros(LENGTH + 5 * RATE)
    for note in notes:
        first, count = int(note.start * RATE), int(note.length * RATE)
        loudness[first:first + count] = np.linspace(draw.uniform(0.4, 1.2), draw.uniform(0.4, 1.2), count)
        if draw.random() < 0.5:
            count, edge = int(min(draw.uniform(0.02, 0.12), note.length / 2) * RATE), draw.uniform(1200, 6000)
            band = signal.butter(2, [edge, 2 * edge], "bandpass", fs=RATE, output="sos")
            burst = signal.sosfilt(band, draw.normal(size=count)) * np.hanning(count)
            hiss[first:first + count] = burst * draw.uniform(0.1, 1.3)
            loudness[first:first + count] *= draw.choice([0, 0.3])
    loudness = uniform_filter1d(loudness[:LENGTH], int(draw.uniform(0.02, 0.06) * RATE))
    return np.asarray(levelled(voiced) * loudness * (1 + 0.12 * wander(draw, 14)) + hiss[:LENGTH])


def speak(draw: Random) -> Sound:
    """Nonsense, by eSpeak NG."""
    words = " ".join("".join(draw.choice(list("bdfgklmnprstvwy")) + draw.choice(list("aeiou"))
                             for _ in range(draw.integers(1, 4))) + draw.choice(["", "", "", "", ",", "?"])
                     for _ in range(30))
    voice = f"en+{draw.choice(['m1', 'm3', 'm7', 'f1', 'f2', 'f4', 'klatt', 'klatt3'])}"
    said = subprocess.check_output(["espeak-ng", "--stdout", "-v", voice, "-s", str(draw.integers(90, 200)),
                                    "-p", str(draw.integers(35, 99)), words])
    return np.resize(signal.resample_poly(sf.read(io.BytesIO(said))[0], 2, 1), LENGTH)


def equalised(sound: Sound, draw: Random, low_cut: float, spread_db: float = 4) -> Sound:
    hz = fft.rfftfreq(LENGTH, 1 / RATE) + 1
    curve = np.interp(np.log2(hz), np.arange(5, 15), draw.normal(0, spread_db, 10))
    gains = 10 ** (curve / 20) / np.sqrt(1 + (low_cut / hz) ** 4)
    return np.asarray(fft.irfft(fft.rfft(sound.T.astype(np.float32)) * gains.astype(np.float32), LENGTH).T)


def placed(sound: Sound, pan: float, width: float = 1) -> Sound:
    """`pan` runs from -1 to 1, and `width` scales what a stereo sound has at its sides."""
    pair = np.stack([sound, sound], 1) if sound.ndim == 1 else sound
    middle = pair.mean(1, keepdims=True)
    return np.asarray((middle + width * (pair - middle)) * np.sqrt([1 + pan, 1 - pan]))


def reverberant(sound: Sound, draw: Random, wet_db: float) -> Sound:
    t = np.arange(RATE)[:, None] / RATE
    room = draw.normal(size=(RATE, 2)) * np.exp(-t * 7 / draw.uniform(0.3, 2)) * (t > draw.uniform(0.005, 0.04))
    room = signal.lfilter([1, -1], np.convolve([1, -0.97], [1, -draw.uniform(0.3, 0.9)]), room, axis=0)
    wet = signal.fftconvolve(sound.mean(1, keepdims=True).astype(np.float32), room.astype(np.float32), axes=0)
    return levelled(sound) + levelled(wet[:LENGTH], wet_db)


def saturated(sound: Sound, drive: float) -> Sound:
    return np.asarray(np.tanh(levelled(sound) * drive))
