"""Takes of the calibration probe, through responses that are measured or made here. None of it uses the product."""
import json
from pathlib import Path

import numpy as np
import soundfile as sf
from measures import Sound
from scipy import signal, special

SPEED = 343  # of sound, in metres a second
CENTRE = 64  # the sample of a made response at which the wave passes the centre of the head


class Head:
    def __init__(self, corpus: Path, name: str) -> None:
        self.samples, self.rate = sf.read(corpus / f"{name}.wav")
        self.azimuths: list[int] = json.loads((corpus / "azimuths.json").read_text())[name]

    def response(self, azimuth: int) -> Sound:
        """As measured, with a delay of its own that nobody knows exactly. It is [sample, ear]."""
        pair = [known % 360 for known in self.azimuths].index(azimuth % 360)
        return np.asarray(self.samples[:, 2 * pair:][:, :2])

    def retimed(self, azimuth: int, radius: float) -> Sound:
        """Each ear's measured magnitude with minimum phase, which has no delay, after the way round a ball."""
        size = 2048
        cepstrum = np.fft.irfft(np.log(np.abs(np.fft.rfft(self.response(azimuth), size, axis=0)) + 1e-6), axis=0)
        cepstrum[1:size // 2] *= 2
        cepstrum[size // 2 + 1:] = 0
        aside = np.arcsin(np.sin(np.radians(azimuth))) * np.array([1, -1])
        later = CENTRE - np.where(aside > 0, np.sin(aside), aside) * radius / SPEED * self.rate  # after Woodworth
        turns = np.fft.rfftfreq(size, 1)[:, None] * later
        return np.asarray(np.fft.irfft(np.exp(np.fft.rfft(cepstrum, axis=0) - 2j * np.pi * turns), axis=0)[:512])


def rigid_sphere(azimuth: float, radius: float, rate: int) -> Sound:
    """The exact pressure of a plane wave at two opposite points of a rigid sphere, by Rayleigh's series."""
    hz = np.fft.rfftfreq(512, 1 / rate)
    ka = 2 * np.pi * hz[1:] * radius / SPEED
    ears = np.ones((len(hz), 2), complex)
    for i, x in enumerate(ka, 1):
        n = np.arange(int(x) + 15)[:, None]
        slope = special.spherical_jn(n, x, True) + 1j * special.spherical_yn(n, x, True)
        facing = special.eval_legendre(n, np.sin(np.radians(azimuth)) * np.array([1, -1]))
        ears[i] = np.conj((1j / x ** 2 * (-1j) ** n * (2 * n + 1) * facing / slope).sum(0))
    band = np.cos(np.pi * hz / rate) * np.exp(-2j * np.pi * hz / rate * CENTRE)
    return np.asarray(np.fft.irfft(ears * band[:, None], axis=0))


def reverberant(direct: Sound, rate: int, draw: np.random.Generator) -> Sound:
    """With the floor's reflection after 4 to 7 ms, the far wall's after 4 to 12 ms, and a tail of 0.3 to 0.8 s
    that has half the direct energy."""
    time = np.arange(rate)[:, None] / rate
    room: Sound = draw.normal(size=(rate, direct.shape[1]))
    room *= 10 ** (-3 * time / draw.uniform(0.3, 0.8)) * (time > 0.012)
    room *= np.sqrt(0.5 * (direct ** 2).sum() / (room ** 2).sum())
    room[:len(direct)] += direct
    room[round(draw.uniform(0.004, 0.007) * rate):][:len(direct)] += 0.4 * direct
    room[round(draw.uniform(0.004, 0.012) * rate):][:len(direct)] += 0.3 * direct[:, ::-1]
    return np.asarray(room)


def write_take(file: Path, probe: Sound, responses: list[Sound], metres: Sound, rate: int,
               draw: np.random.Generator, noise: float = 1e-3) -> None:
    """It starts at any time, and peaks at a half."""
    take = np.zeros((len(probe) + 4 * rate, responses[0].shape[1]))
    latency = draw.uniform(0.2, 1.2)
    for channel, response, distance in zip(probe.T, responses, metres):
        heard = signal.oaconvolve(channel[:, None], response, axes=0) / distance
        take[round(latency * rate) + round(distance / SPEED * rate):][:len(heard)] += heard
    sf.write(file, 0.5 * take / np.abs(take).max() + draw.normal(0, noise, take.shape), rate, "FLOAT")
