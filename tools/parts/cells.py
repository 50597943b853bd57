"""What the network is given and what it is judged by. analysis/songs/song_spectrogram.cpp has the same inputs."""
from dataclasses import dataclass

import numpy as np
from scipy import fft, signal

from .sound import Sound

WINDOW = 3072  # 96 ms
HOP = WINDOW // 4
BINS = WINDOW // 2
GROUPS = ((256, 1), (64, 3), (32, 10), (32, 24))  # so many cells of so many bins each, from 0 to 16 kHz
WIDTHS = np.repeat([width for _, width in GROUPS], [count for count, _ in GROUPS]).astype(np.float32)
CELLS = len(WIDTHS)
INPUTS = 12
LOW_BINS = 128  # up to 1.3 kHz, the mid channel is filtered with its neighbours too
NEIGHBOURS = 8
FLOOR = 1e-7  # of a cell's power, relative to the excerpt's mean
SILENCE = 1e-4  # of a frame's power, relative to the loudest

HANN = signal.get_window("hann", WINDOW).astype(np.float32)
STEADY_ADVANCE = np.resize(np.array([1, 1j, -1, -1j], np.complex64), BINS)  # of a bin's own frequency in one hop
EDGES = np.cumsum([0] + [count * width for count, width in GROUPS])


def spectrogram(stereo: Sound) -> Sound:
    """[mid or side, frame, bin], of the frames that lie wholly inside."""
    turned = np.stack([stereo[0] + stereo[-1], stereo[0] - stereo[-1]]).astype(np.float32)
    frames = np.lib.stride_tricks.sliding_window_view(turned, WINDOW, 1)[:, ::HOP]
    return np.asarray(fft.rfft(frames * HANN)[..., :BINS])


def pooled(pairs: Sound, weights: tuple[int, int] = (1, 1)) -> Sound:
    """Sums over each cell of values that come two to a bin, as real and imaginary parts do."""
    rows = pairs.reshape(-1, 2 * BINS)
    sums = [np.ascontiguousarray(rows[:, 2 * first:2 * end]).reshape(-1, 2 * width)
            @ np.tile(weights, width).astype("f4")
            for first, end, (_, width) in zip(EDGES[1:], EDGES[2:], GROUPS[1:])]
    fine = [rows[:, i:2 * EDGES[1]:2] for i in range(2) if weights[i]]
    return np.concatenate([sum(fine[1:], fine[0])] + [part.reshape(len(rows), -1) for part in sums], 1).reshape(
        *pairs.shape[:-1], CELLS)


def overlap(a: Sound, b: Sound) -> Sound:
    """The real part of a times the conjugate of b in each cell: their power, if they are one signal."""
    return pooled(a.view(np.float32) * b.view(np.float32))


def earlier(values: Sound, axis: int) -> Sound:
    """Each value's neighbour in the frame or bin before it, and zero for the first."""
    result = np.roll(values, 1, axis)
    result.swapaxes(0, axis)[0] = 0
    return result


def inputs(mix: Sound, power: Sound) -> Sound:
    """[frame, cell, input], from a spectrogram and its `overlap` with itself."""
    frames = power.sum((0, 2))
    weights = frames / (frames + SILENCE * frames.max() + 1e-20) + 1e-20  # silent frames do not count in a mean
    weights /= weights.sum()
    level = weights @ frames / CELLS + 1e-20
    floor = np.float32(FLOOR * level) * WIDTHS
    mid, side = power + floor
    logs = np.log(np.stack([mid, side]) / (WIDTHS * np.float32(level)))

    def turn(product: Sound, size: Sound) -> Sound:
        parts = [pooled(product.view(np.float32), which) / size for which in ((1, 0), (0, 1))]
        return np.asarray(np.stack(parts, 2).view(np.complex64)[..., 0])

    # Phase tells what magnitudes blur: a partial's exact frequency, its glide, and when in the frame a stroke falls.
    frequency = turn(mix[0] * (earlier(mix[0], 0) * STEADY_ADVANCE).conj(), np.sqrt(mid * (earlier(mid, 0) + floor)))
    below = earlier(mix[0], 1)
    moment = turn(-mix[0] * below.conj(), np.sqrt(mid * (earlier(mid, 1) / (earlier(WIDTHS, 0) + 1e-9) * WIDTHS
                                                         + floor)))
    moment /= np.maximum(np.abs(moment), 1)
    glide = frequency * earlier(frequency, 0).conj()
    changes = logs - (weights @ logs)[:, None]
    return np.stack([0.3 * logs[0] + 1, 0.5 * changes[0], 0.3 * changes[1], np.exp(0.2 * logs[0]),
                     3 * np.sqrt(power[1] / (mid + side)) - 0.5, 4 * overlap(mix[0], mix[1]) / (mid + side),
                     frequency.real, frequency.imag, moment.real, moment.imag, glide.real, glide.imag], -1)


def moved(values: Sound, step: int, axis: int) -> Sound:
    """What lies `step` further along an axis, and zero past its ends."""
    padded = np.pad(values.swapaxes(0, axis), ((abs(step), abs(step)), (0, 0)))
    return np.asarray(padded[abs(step) + step:][:values.shape[axis]].swapaxes(0, axis))


def neighbours(mid: Sound) -> Sound:
    """[neighbour, frame, bin]: what a part may take from round a low bin, besides its share of the bin itself.

    A gain cannot lift a kick drum off the bass note under it. But adjacent bins make a gain that changes within
    the frame, and earlier and later frames say how a steady partial goes on through it.
    """
    mid = mid[:, :LOW_BINS + 1]
    below, above = moved(mid, -1, 1), moved(mid, 1, 1)

    def carried(step: int) -> Sound:
        near = moved(mid, step, 0)
        turn = near * moved(mid, 2 * step, 0).conj()
        turn = turn + moved(turn, -1, 1) + moved(turn, 1, 1)
        return np.asarray(near * (turn / (np.abs(turn) + 1e-20)))

    around = [1j * mid, below + above, 1j * (below - above), below - above,
              carried(-2), carried(2), carried(-4), carried(4)]
    return np.asarray(np.stack(around)[..., :LOW_BINS])


def real_first(values: Sound) -> Sound:
    return np.stack([values.real, values.imag])


@dataclass
class Example:
    """A gain g on a cell leaves the error g^2 power - 2 g overlap + the part's own energy there."""
    inputs: Sound      # [frame, cell, input]
    power: Sound       # [axis, frame, cell], adding up to 1
    overlaps: Sound    # [axis, part, frame, cell]
    energies: Sound    # [axis, part, cell]
    low_parts: Sound   # [real or imaginary, part, frame, bin], of the mid channel
    low_around: Sound  # [real or imaginary, neighbour, frame, bin]
    known: Sound       # [part]: 0 for one that cannot be told from another in this mix's stems


def example(stems: Sound, known: Sound) -> Example:
    """`stems` are spectrograms as [part, axis, frame, bin]."""
    mix = stems.sum(0)
    power = overlap(mix, mix)
    scale = np.float32(1 / (power.sum() + 1e-20))
    floats = stems.view(np.float32)
    energies = np.einsum("patb,patb->apb", floats, floats)
    overlaps = np.stack([overlap(stem, mix) for stem in stems[:-1]], 1)
    overlaps = np.concatenate([overlaps, (power - overlaps.sum(1))[:, None]], 1)
    return Example(inputs(mix, power), power * scale, overlaps * scale, pooled(energies) * scale,
                   real_first(stems[:, 0, :, :LOW_BINS] * scale ** 0.5),
                   real_first(neighbours(mix[0, :, :LOW_BINS + 1] * scale ** 0.5)), known)
