"""Shoebox rooms by the image-source method (Allen and Berkley, 1979), heard by any pair of microphones or any head."""
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from measures import Sound
from scipy import fft, signal

SPEED_OF_SOUND = 343
LEAD_IN = 0.012  # seconds before the direct sound
EARLY = 0.06  # seconds of reflections that are traced; noise stands for the later ones
OVERSAMPLING = 8


class Receiver(Protocol):
    """It faces along x, and y is to its left."""

    def spectra(self, places: Sound, delays: Sound, gains: Sound, size: int) -> Sound:
        """Of the sum of point sources, as [channel, frequency]."""

    def diffuse(self, size: int) -> tuple[Sound, Sound]:
        """Each channel's magnitude for sound from all round, and their coherence."""


def impulses(delays: Sound, gains: Sound, rate: int, size: int) -> Sound:
    """The spectrum of impulses that may lie between samples."""
    short = round((LEAD_IN + EARLY + 0.04) * rate)
    train = np.bincount(np.rint(delays * rate * OVERSAMPLING).astype(int), gains, short * OVERSAMPLING)
    return np.asarray(fft.rfft(fft.irfft(fft.rfft(train[:short * OVERSAMPLING])[:short // 2 + 1], short), size))


@dataclass
class Microphones:
    rate: int
    spacing: float  # metres
    splay: float  # degrees that each is turned outwards
    directivity: float  # 0 for omnis, 0.5 for cardioids

    def pattern(self, directions: Sound, side: int) -> Sound:
        axis = np.radians(self.splay * side)
        return np.asarray(1 - self.directivity * (1 - directions @ [np.cos(axis), np.sin(axis), 0]))

    def cues(self, place: Sound) -> tuple[float, float]:
        """The seconds by which the left leads, and the decibels by which it is louder."""
        paths = place - np.outer([1, -1], [0, self.spacing / 2, 0])
        left, right = lengths = np.linalg.norm(paths, axis=1)
        gains = [self.pattern(path / length, side) / length for path, length, side in zip(paths, lengths, (1, -1))]
        return (right - left) / SPEED_OF_SOUND, 20 * np.log10(gains[0] / gains[1])

    def spectra(self, places: Sound, delays: Sound, gains: Sound, size: int) -> Sound:
        channels = []
        for side in (1, -1):
            paths = places - [0, side * self.spacing / 2, 0]
            lengths, middle = np.linalg.norm(paths, axis=1), np.linalg.norm(places, axis=1)
            levels = gains * middle / lengths * self.pattern(paths / lengths[:, None], side)
            channels.append(impulses(delays + (lengths - middle) / SPEED_OF_SOUND, levels, self.rate, size))
        return np.array(channels)

    def diffuse(self, size: int) -> tuple[Sound, Sound]:
        across, turn = np.meshgrid(np.linspace(-0.999, 0.999, 400), np.linspace(0, np.pi, 9))
        ring = np.sqrt(1 - across ** 2)
        directions = np.stack([ring * np.cos(turn), across, ring * np.sin(turn)], -1)
        left, right = (self.pattern(directions, side) for side in (1, -1))
        hz = np.minimum(fft.rfftfreq(size, 1 / self.rate), 3e4 / max(self.spacing, 1e-3))
        coarse = np.linspace(0, hz[-1], 800)
        cross = np.cos(2 * np.pi * np.outer(coarse, across[0]) * self.spacing / SPEED_OF_SOUND) @ (left * right).mean(0)
        power = (left ** 2).mean()
        return np.full((2, len(hz)), np.sqrt(power)), np.interp(hz, coarse, cross / 400 / power)


@dataclass
class Head:
    """Measured in front only. Any other direction gets the response of its cone of confusion."""
    rate: int
    azimuths: Sound  # degrees
    responses: Sound  # [azimuth, channel, sample]

    def spectra(self, places: Sound, delays: Sound, gains: Sound, size: int) -> Sound:
        lateral = np.degrees(np.arcsin(places[:, 1] / np.linalg.norm(places, axis=1)))
        nearest = np.abs(lateral[:, None] - self.azimuths).argmin(1)
        short = 4096
        early = sum(impulses(delays[nearest == k], gains[nearest == k], self.rate, short)
                    * fft.rfft(self.responses[k], short) for k in set(nearest))
        return np.asarray(fft.rfft(fft.irfft(early), size))

    def diffuse(self, size: int) -> tuple[Sound, Sound]:
        weights = np.abs(np.gradient(np.sin(np.radians(self.azimuths)))) / 2
        spectra = fft.rfft(self.responses, 512)
        powers = np.tensordot(weights, np.abs(spectra) ** 2, 1) + 1e-12
        coherence = weights @ (spectra[:, 0] * spectra[:, 1].conj()).real / np.sqrt(powers.prod(0))
        fine = [np.interp(fft.rfftfreq(size), fft.rfftfreq(512), row) for row in (*np.sqrt(powers), coherence)]
        return np.array(fine[:2]), fine[2]


@dataclass
class Room:
    decay: float  # seconds
    size: Sound  # metres
    listener: Sound  # from its corner
    facing: float  # radians
    send: float  # the amplitude that a source radiates to the walls, over that along its axis

    @staticmethod
    def drawn(decay: float, draw: np.random.Generator) -> "Room":
        size = np.array([5.5, 4.5, 2.4]) * (1 + decay * np.array([0.9, 0.8, 0.7])) * draw.uniform(0.85, 1.3, 3)
        listener = np.append(size[:2] * draw.uniform(0.4, 0.6, 2), draw.uniform(1.2, 1.7))
        return Room(decay, size, listener, draw.uniform(0, 2 * np.pi), draw.uniform(0.35, 0.85))

    def response(self, receiver: Receiver, rate: int, place: Sound, draw: np.random.Generator) -> Sound:
        """From a source at `place`, as the receiver sees it, to [channel, sample]."""
        cos, sin = np.cos(self.facing), np.sin(self.facing)
        to_room = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
        source = self.listener + to_room @ place
        cells = np.stack(np.meshgrid(*[np.arange(-6, 7)] * 3), -1).reshape(-1, 3)
        places = (cells * self.size + np.where(cells % 2, self.size - source, source) - self.listener) @ to_room
        bounces, lengths, distance = np.abs(cells).sum(1), np.linalg.norm(places, axis=1), np.linalg.norm(place)
        volume, area = self.size.prod(), 2 * self.size @ np.roll(self.size, 1)
        reflection = np.exp(-0.0805 * volume / area / self.decay)  # Eyring's formula
        gains = distance / lengths * reflection ** bounces * np.where(bounces > 0, self.send, 1)
        gains *= np.where(bounces > 2, draw.choice([-1, 1], len(gains)), 1)  # scattering
        delays = LEAD_IN + (lengths - distance) / SPEED_OF_SOUND
        traced = delays < LEAD_IN + EARLY
        size = 1 << int(np.ceil(np.log2(max(0.8 * self.decay, 0.2) * rate)))
        early = fft.irfft(receiver.spectra(places[traced], delays[traced], gains[traced], size))

        magnitudes, coherence = receiver.diffuse(size)
        a, b = fft.rfft(draw.normal(size=(2, size)))
        noise = fft.irfft(magnitudes * [a, coherence * a + np.sqrt(np.maximum(1 - coherence ** 2, 0)) * b])
        lows = signal.lfilter(*signal.butter(1, 3000, fs=rate), noise)
        age = np.arange(size) / rate - LEAD_IN + distance / SPEED_OF_SOUND
        level = self.send * distance * np.sqrt(4 * np.pi * SPEED_OF_SOUND / volume / rate)
        dying = 10 ** (-3 * age / self.decay) * (np.arange(size) > (LEAD_IN + EARLY) * rate)
        return np.asarray(early + level * (lows * dying + (noise - lows) * dying ** 1.5))
