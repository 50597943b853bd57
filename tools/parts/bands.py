"""Plays a score as a band would, and gives its bass, percussion and rest."""
import numpy as np
from scipy import signal

from .effects import equalised, placed, saturated
from .instruments import DRUM_BANK, LENGTH, on_kit, on_synthesiser, sampler
from .scores import DRIVEN_GUITARS, DRUMS, SOLOISTS, Line, passage
from .sound import RATE, Random, Sound, levelled
from .strings import on_string


def amplified(guitar: Sound, draw: Random) -> Sound:
    """Through an overdriven amplifier and its loudspeaker."""
    tight = signal.sosfilt(signal.butter(1, draw.uniform(100, 700), "highpass", fs=RATE, output="sos"), guitar.mean(0))
    cabinet = signal.butter(3, [draw.uniform(70, 130), draw.uniform(3000, 6000)], "bandpass", fs=RATE, output="sos")
    driven = signal.sosfilt(cabinet, saturated(tight, 10 ** draw.uniform(0, 1.3)))
    return np.stack([driven.astype(np.float32)] * 2)


def drummer(line: Line, draw: Random) -> Sound:
    if draw.random() < 0.75:
        return on_kit(line.notes, draw)
    return sampler().play(line.notes, int(draw.choice([0, 8, 16, 24, 25, 32, 40])), draw, 0, DRUM_BANK)


def bassist(line: Line, draw: Random) -> Sound:
    if draw.random() < 0.55:
        return on_string(line.notes, draw)
    if draw.random() < 0.15:
        return on_synthesiser(line.notes, draw, 10 ** draw.uniform(1.7, 3))
    return sampler().play(line.notes, line.program, draw, draw.uniform(0, 0.12))


def accompanist(line: Line, draw: Random) -> Sound:
    driven = line.program in DRIVEN_GUITARS and draw.random() < 0.7
    unrest = draw.uniform(0, 0.3) ** 2 * (3 if line.program in SOLOISTS else 0.6)

    def take() -> Sound:
        sound = sampler().play(passage([line], 0, draw, 0.005)[0].notes, line.program, draw, unrest)
        return equalised(amplified(sound, draw) if driven else sound, draw, draw.uniform(50, 180), 4, roughness_db=3)

    if line.program in range(24, 32) and draw.random() < 0.3:  # double-tracked
        pan = draw.uniform(0.5, 1)
        return placed(levelled(take()), pan, 0) + placed(levelled(take()), -pan, 0)
    return placed(take(), draw.choice([0, 1, 1]) * draw.uniform(-0.95, 0.95), draw.uniform(0, 1.2))


def played(lines: list[Line], draw: Random) -> dict[str, Sound]:
    stems = {part: np.zeros((2, LENGTH), np.float32) for part in ("bass", "percussion", "rest")}
    for line in [lines[i] for i in draw.permutation(len(lines))[:7] if len(lines[i].notes) > 4]:
        part, player = (("percussion", drummer) if line.program == DRUMS else
                        ("bass", bassist) if line.program in range(32, 40) else ("rest", accompanist))
        stems[part] += levelled(player(line, draw), draw.normal(0, 3))
    return stems
