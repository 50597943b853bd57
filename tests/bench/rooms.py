"""Simulated impulse responses, as [sample, channel]: pan pots with a reverberator, and microphone pairs in a room."""
from dataclasses import dataclass

import numpy as np
from measures import RATE, Sound
from scipy import signal

LENGTH = 1 << 16
LEAD_IN = 200  # samples before the direct sound reaches the middle of a pair
HZ = np.fft.rfftfreq(LENGTH, 1 / RATE)


@dataclass
class Pair:
    spacing: float  # metres
    splay: float = 0  # degrees that each microphone is turned outwards
    directivity: float = 0  # 0 for omnis, 0.5 for cardioids

    def spectra(self, azimuth: float, elevation: float = 0, hz: Sound = HZ) -> Sound:
        """Of a plane wave, as [frequency, channel]. Angles are radians."""
        gains = 1 - self.directivity * (1 - np.cos(azimuth - np.radians([self.splay, -self.splay])) * np.cos(elevation))
        lead = self.spacing / 343 * np.sin(azimuth) * np.cos(elevation) * np.array([0.5, -0.5])
        return np.asarray(gains * np.exp(2j * np.pi * hz[:, None] * lead))

    def diffuse(self) -> tuple[float, Sound]:
        """Each channel's power for waves from all round, and their coherence at each frequency."""
        turns = np.arange(600)  # a Fibonacci lattice on the sphere
        waves = np.array([self.spectra(2.39996 * i, np.arcsin((i + 0.5) / 300 - 1), HZ[::32]) for i in turns])
        power = float(np.mean(np.abs(waves) ** 2))
        return power, np.interp(HZ, HZ[::32], (waves[..., 0] * waves[..., 1].conj()).real.mean(0) / power)


def tail(draw: np.random.Generator, decay: float, gap: float, coherence: Sound = np.zeros(1)) -> Sound:
    """Of unit power below 2 kHz, with highs that die twice as soon."""
    a, b = np.fft.rfft(draw.normal(size=(2, LENGTH)))
    noise = np.fft.irfft([a, coherence * a + np.sqrt(np.maximum(1 - coherence ** 2, 0)) * b])
    lows = signal.sosfiltfilt(signal.butter(1, 3000, fs=RATE, output="sos"), noise)
    t = (np.arange(LENGTH) - LEAD_IN) / RATE - gap
    sound = (t > 0) * (lows * 10 ** (-3 * np.abs(t) / decay) + 0.7 * (noise - lows) * 10 ** (-6 * np.abs(t) / decay))
    return np.asarray(sound.T / np.sqrt((np.abs(np.fft.rfft(sound)[:, HZ < 2000]) ** 2).mean()))


def studio(azimuths: list[int], draw: np.random.Generator) -> list[Sound]:
    """One reverberator, to which each source has its own send."""
    reverberator, responses = tail(draw, draw.uniform(0.7, 2.2), draw.uniform(0.01, 0.03)), []
    for side in np.tan(np.radians(azimuths)) / np.tan(np.radians(30)):
        responses.append(reverberator * 10 ** (draw.uniform(-18, -8) / 20))
        responses[-1][LEAD_IN] += np.array([1 + side, 1 - side]) / np.hypot(1 + side, 1 - side) * np.sqrt(2)
    return responses


def tape(azimuths: list[int], draw: np.random.Generator) -> list[Sound]:
    """A studio mix whose channels are a few samples apart."""
    skew = np.exp(2j * np.pi * HZ[:, None] / RATE * draw.choice([-1, 1]) * draw.uniform(1, 5) * np.array([1, 0]))
    return [np.fft.irfft(np.fft.rfft(response, axis=0) * skew, axis=0) for response in studio(azimuths, draw)]


def before(pair: Pair, azimuths: list[int], draw: np.random.Generator) -> list[Sound]:
    """Each source has a reflection from the floor, and a diffuse tail of its own."""
    decay, wet = draw.uniform(0.4, 1.5), 10 ** (draw.uniform(-14, -6) / 20)
    (power, coherence), responses = pair.diffuse(), []
    for azimuth in np.radians(azimuths):
        floor = draw.uniform(0, 0.25) * np.exp(-2j * np.pi * HZ[:, None] * draw.uniform(0.002, 0.006))
        early = pair.spectra(azimuth) + floor * pair.spectra(azimuth, -0.7)
        responses.append(np.roll(np.fft.irfft(early, axis=0), LEAD_IN, 0)
                         + wet * np.sqrt(power) * tail(draw, decay, draw.uniform(0.008, 0.02), coherence))
    return responses


def microphones(kind: int, azimuths: list[int], draw: np.random.Generator) -> tuple[str, list[Sound]]:
    name, pair = [("xy", Pair(0, 45, 0.5)), ("ortf", Pair(0.17, 55, 0.5)), ("phone", Pair(draw.uniform(0.1, 0.16))),
                  ("ab", Pair(draw.uniform(0.3, 0.6))), ("wide", Pair(draw.uniform(0.6, 1.1))),
                  ("nos", Pair(0.3, 45, 0.5))][kind]
    return name, before(pair, azimuths, draw)
