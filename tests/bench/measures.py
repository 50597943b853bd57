"""What the benchmarks measure sound by. None of it uses the product."""
import subprocess
import time
from pathlib import Path

import numpy as np
import soundfile as sf
from numpy.typing import NDArray
from scipy import signal

Sound = NDArray[np.float64]
RATE = 44100


def run(*command: object) -> tuple[str, float]:
    """What it prints, and the seconds it takes."""
    start = time.perf_counter()
    said = subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True).stdout
    return said, time.perf_counter() - start


def read(file: Path) -> Sound:
    return np.asarray(sf.read(file, always_2d=True)[0])


def sdr(truth: Sound, estimate: Sound) -> float:
    return float(10 * np.log10((truth ** 2).sum() / (((truth - estimate) ** 2).sum() + 1e-20)))


def spectral_distance(truth: Sound, estimate: Sound) -> float:
    """The RMS difference in dB of two mono sounds' spectrograms, down to 50 dB under the first's peak."""
    length = min(len(truth), len(estimate))
    a, b = (np.abs(signal.stft(sound[:length], nperseg=min(2048, length))[2]) for sound in (truth, estimate))
    floor = a.max() / 316
    heard = np.maximum(a, b) > floor
    return float(np.sqrt(((20 * np.log10(np.maximum(a, floor) / np.maximum(b, floor)))[heard] ** 2).mean()))


def pitch_line(sound: Sound, hz: float) -> Sound:
    """The cents from `hz` of the partial near it, at every sample of a mono sound."""
    low_pass = signal.butter(4, hz / 4, fs=RATE, output="sos")
    turned = signal.sosfiltfilt(low_pass, sound * np.exp(-2j * np.pi * hz * np.arange(len(sound)) / RATE))
    return np.asarray(1200 * np.log2(np.abs(1 + np.gradient(np.unwrap(np.angle(turned))) * RATE / (2 * np.pi * hz))))


def vibrato_of(line: Sound) -> tuple[float, float]:
    """The rate in Hz and the depth in cents of a pitch line."""
    slow = signal.detrend(line[::100])
    spectrum = np.abs(np.fft.rfft(slow * np.hanning(len(slow)), 1 << 16)) * 4 / len(slow)
    hz = np.fft.rfftfreq(1 << 16, 100 / RATE)
    best = np.argmax(spectrum * ((hz > 2) & (hz < 15)))
    return float(hz[best]), float(spectrum[best])
