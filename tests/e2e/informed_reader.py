"""A second reader of informed mixes, which follows docs/informed-mixes.md and shares nothing with the program."""
import zlib
from collections import defaultdict

import numpy as np
from scipy.fft import dct


class Decoder:
    def __init__(self, payload):
        self.rest, self.code = iter(payload[4:]), int.from_bytes(payload[:4], "big")
        self.low, self.high = 0, 0xFFFFFFFF
        self.sets = defaultdict(lambda: [[32768, 0] for _ in range(28)])

    def decide(self, context):
        p, seen = context
        split = self.low + (self.high - self.low) * p // 65536
        bit = self.code <= split
        self.low, self.high = (self.low, split) if bit else (split + 1, self.high)
        shift = 2 + seen // 4 if seen < 12 else 6
        context[:] = p + ((65535 - p) >> shift) if bit else p - (p >> shift), seen + 1
        while self.low >> 24 == self.high >> 24:
            self.low, self.high, self.code = ((value << 8 | byte) & 0xFFFFFFFF for value, byte in
                                              ((self.low, 0), (self.high, 255), (self.code, next(self.rest))))
        return bit

    def bits(self, count):
        return sum(self.decide([32768, 0]) << place for place in reversed(range(count)))

    def ones(self, contexts):
        return next((count for count, context in enumerate(contexts) if not self.decide(context)), len(contexts))

    def number(self, *name):
        size = self.ones(self.sets[name][:8])
        if size == 8:
            width = self.ones(self.sets[name][8:])
            size += 2 ** width + self.bits(width) - 1
        return -size if size and self.bits(1) else size


def payloads(samples, frame):
    """Of an uncut file's interleaved 16-bit samples."""
    def field(first, count):
        return int("".join(str(sample & 1) for sample in samples[first:first + count]), 2)

    while len(samples):
        assert (field(0, 64), field(64, 8)) == (0xAC053A9D71E4B62F, 1)
        length = field(72, 20)
        depths = [field(92 + 3 * t, 3) for t in range(-(-length // frame))]
        end = 2 * length - 32
        assert field(end, 32) == zlib.crc32(samples[:end].astype("<i2").tobytes())
        yield np.packbits([samples[i] >> place & 1 for i in range(92 + 3 * len(depths), end)
                           for place in reversed(range(depths[i // 2 // frame]))]).tobytes()
        samples = samples[2 * length:]


def levels_from(decoder, frames, bands):
    levels = np.zeros((frames, bands), int)
    for t, b in np.ndindex(frames, bands):
        below = levels[t, b - 1] if b else 0
        before = levels[t - 1, b] if t else below
        change = below - levels[t - 1, b - 1] if t and b else 0
        step = decoder.number("level", 1 + min(abs(change), 2) if before + below else 0)
        levels[t, b] = np.clip(max(before + int(change / 2), 0) + step, 0, 63)
    return levels


def decode(payload, mix):
    """The names and the stems' spectra, from those of the whole mix as [frame, coefficient, channel]."""
    decoder, edges = Decoder(payload), [0]
    while edges[-1] < mix.shape[1]:
        edges.append(min(mix.shape[1], edges[-1] + max(4, edges[-1] // 6)))
    _, index, length, _, more = (decoder.bits(count) for count in (19, 24, 20, 1, 3))
    labels = [(decoder.bits(12), bytes(decoder.bits(8) for _ in range(decoder.bits(6)))) for _ in range(more + 1)]
    frames, bands = -(-length // mix.shape[1]), len(edges) - 1
    codes, axes, levels = [], [], []
    for _ in labels:
        codes.append(decoder.bits(8))
        theta = np.cumsum([decoder.number("angle") for _ in range(bands)]) % 32 * np.pi / 32
        axes.append([[np.cos(theta), np.sin(theta)], [-np.sin(theta), np.cos(theta)]])
        levels.append([levels_from(decoder, frames, bands) for _ in range(2)])
    codes, axes, levels = np.array(codes), np.array(axes), np.array(levels)
    steps = 2 ** (codes / 8 - 24)
    corrections = np.zeros((len(labels), 2, frames, 2 + mix.shape[1]), int)  # after two that are always 0
    stems = np.zeros((len(labels), frames, *mix.shape[1:]))
    for t, b in np.ndindex(frames, bands):
        level, u, band = levels[:, :, t, b], axes[..., b], slice(edges[b], edges[b + 1])
        strongest = np.argmax((4 * level.max(1) + codes) * (level.max(1) > 0))
        v = steps[:, None] ** 2 * 2.0 ** np.where(level == 0, -16, level - 8)
        c = np.einsum("ka,kai,kaj->ij", v, u, u)
        x = mix[16 * index + t, band]
        for k, axis in np.ndindex(level.shape):
            q = corrections[k, axis, t]
            if k == strongest:
                continue
            for i in range(edges[b], edges[b + 1]) if level[k, axis] >= 4 else ():
                digits = int(2 * abs(q[i + 1]) + abs(q[i])).bit_length()
                q[i + 2] = decoder.number(min(level[k, axis] - 4, 11), min(digits, 7))
            estimate = v[k, axis] * x @ np.linalg.solve(c + np.eye(2) * c.trace() / 1000, u[k, axis])
            stems[k, t, band] += np.outer(estimate + steps[k] * q[2:][band], u[k, axis])
        stems[strongest, t, band] = x - stems[:, t, band].sum(0)
    return [name.decode() for _, name in labels], stems


def folded(frames, sense):
    half = frames.shape[1] // 2
    phi = np.pi / 4 + np.pi * (np.arange(half)[:, None] + 0.5) / (4 * half)
    a, b, out = frames[1:, :half], frames[:-1, :half - 1:-1], frames.copy()
    out[1:, :half] = a * np.sin(phi) + sense * b * np.cos(phi)
    out[:-1, :half - 1:-1] = b * np.sin(phi) - sense * a * np.cos(phi)
    return out


def read_stems(samples, rate):
    """By name, from 16-bit stereo samples."""
    frame = 1 << (rate // 32 - 1).bit_length()
    frames = np.pad(samples / 32768, ((0, -len(samples) % frame), (0, 0))).reshape(-1, frame, 2)
    mix = dct(folded(frames, 1), 4, axis=1, norm="ortho")
    names, packets = zip(*(decode(payload, mix) for payload in payloads(samples.ravel(), frame)))
    return {name: folded(dct(spectra, 4, axis=1, norm="ortho"), -1).reshape(-1, 2)[:len(samples)]
            for name, spectra in zip(names[0], np.concatenate(packets, 1))}
