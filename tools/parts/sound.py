"""Sound as this package holds it: float32 at one rate, as [channel, frame]."""
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import soundfile as sf
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

RATE = 32000
Sound = NDArray[Any]
Random = np.random.Generator


class Refusal(Exception):
    """Bad input, in words for the user."""


def decoded(path: Path) -> Sound:
    """Any file that FFmpeg reads, as two channels."""
    done = subprocess.run(["ffmpeg", "-v", "error", "-i", f"file:{path}", "-ac", "2", "-ar", str(RATE), "-f", "f32le",
                           "-"], capture_output=True, stdin=subprocess.DEVNULL)
    if done.returncode or not done.stdout:
        raise Refusal(f"{path} cannot be read as sound: {done.stderr.decode(errors='replace').strip()}")
    return np.nan_to_num(np.frombuffer(done.stdout, np.float32).reshape(-1, 2).T)


def rms(sound: Sound) -> float:
    return float(np.sqrt(np.mean(np.square(sound)))) + 1e-12


def levelled(sound: Sound, decibels: float = 0) -> Sound:
    return sound * np.float32(10 ** (decibels / 20) / rms(sound))


def store(path: Path, sound: Sound) -> None:
    """Writes 16 bits at full scale, in mono if the channels are alike. Silence leaves no file."""
    if rms(sound) < 1e-6:
        return
    if rms(sound[0] - sound[-1]) < 0.01 * rms(sound):
        sound = sound[:1]
    path.parent.mkdir(parents=True, exist_ok=True)
    sf.write(path, sound.T * (0.99 / np.abs(sound).max()), RATE, "PCM_16")


def wander(draw: Random, length: int, knots: float) -> Sound:
    """A smooth random curve of about unit size that changes course `knots` times."""
    points = draw.normal(size=int(knots) + 2)
    line = np.interp(np.linspace(0, len(points) - 1, length), np.arange(len(points)), points)
    return np.asarray(uniform_filter1d(line, length // len(points) // 2 + 1), np.float32)
