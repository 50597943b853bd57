"""Textbook measures of arrays and rooms, by NumPy and SciPy alone. The tests and the benchmarks share them."""
import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import signal, special

Array = NDArray[np.float64]


def units(azimuths: ArrayLike, elevations: ArrayLike) -> Array:
    """Ahead, left and up, on the last axis."""
    azimuth, elevation = np.broadcast_arrays(np.radians(azimuths), np.radians(elevations))
    return np.stack([np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation), np.sin(elevation)], -1)


def evenly_round(count: int) -> Array:
    """Unit vectors on a Fibonacci spiral."""
    index = np.arange(count) + 0.5
    return units(index * 180 * (3 - 5 ** 0.5), np.degrees(np.arcsin(2 * index / count - 1)))


def degrees_between(a: Array, b: Array) -> Array:
    return np.asarray(np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(-1))))


def ambix(order: int, directions: Array) -> Array:
    """ACN and SN3D, on the last axis. SciPy's Legendre functions have the Condon-Shortley sign, which AmbiX lacks."""
    azimuth = np.arctan2(directions[..., 1], directions[..., 0])

    def harmonic(n: int, m: int) -> Array:
        norm = math.sqrt((2 if m else 1) * math.factorial(n - abs(m)) / math.factorial(n + abs(m)))
        legendre = (-1) ** abs(m) * special.lpmv(abs(m), n, directions[..., 2])
        return np.asarray(norm * legendre * (np.cos(m * azimuth) if m >= 0 else np.sin(-m * azimuth)))
    return np.stack([harmonic(n, m) for n in range(order + 1) for m in range(-n, n + 1)], -1)


def energy_vectors(gains: Array, speakers: Array) -> Array:
    """Gerzon's, for each row of gains."""
    return np.asarray(gains ** 2 @ speakers / (gains ** 2).sum(-1, keepdims=True))


def spread_of(vectors: Array) -> Array:
    """Twice the arc cosine of an energy vector's length, in degrees."""
    return np.asarray(2 * np.degrees(np.arccos(np.minimum(np.linalg.norm(vectors, axis=-1), 1))))


def in_band(sound: Array, lowest: float, highest: float, rate: int) -> Array:
    return np.asarray(signal.sosfilt(signal.butter(3, [lowest, highest], "band", fs=rate, output="sos"), sound, 0))


def reverberation_time(power: Array, rate: int) -> float:
    """T30 as in ISO 3382: a line through Schroeder's backward integral, from 5 to 35 dB down."""
    left = np.cumsum(power[::-1])[::-1]
    level = 10 * np.log10(left / left[0] + 1e-30)
    frames = np.flatnonzero((level <= -5) & (level >= -35))
    return float(-60 / np.polyfit(frames / rate, level[frames], 1)[0])


def middle_decays(response: Array, rate: int) -> Array:
    """The mean T30 of the octaves at 500 and 1000 Hz: of all channels together, and then of each."""
    powers = [in_band(response, hz / 2 ** 0.5, hz * 2 ** 0.5, rate) ** 2 for hz in (500, 1000)]
    return np.asarray(np.mean([[reverberation_time(p, rate) for p in (power.sum(1), *power.T)] for power in powers], 0))


def largest_correlation(sound: Array) -> float:
    """Between any two channels."""
    return float(np.abs(np.corrcoef(sound.T) - np.eye(sound.shape[1])).max())
