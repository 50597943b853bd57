#!/usr/bin/python3
"""Times `partials` and `synth` beside another build of Acousma, by the best of five runs of each.

    partials_speed.py BINARY OTHER_BINARY TONES
"""
import struct
import sys
import tempfile
from pathlib import Path

import numpy as np
from measures import read, run, sdr


def write_drifting_partials(file: Path, frames_a_second: int, count: int = 3000, seconds: int = 10) -> None:
    """SDIF of partials that each waver by 0.2% about once a second."""
    random = np.random.default_rng(1)
    time = np.arange(frames_a_second * seconds + 1)[:, None] / frames_a_second
    centre, speed = 50 * 300 ** random.random(count), random.uniform(3, 9, count)
    hz = centre * (1 + 0.002 * np.sin(speed * time))
    phase = 2 * np.pi * centre * (time - 0.002 * np.cos(speed * time) / speed)
    with file.open("wb") as out:
        out.write(b"SDIF" + struct.pack(">3I", 8, 3, 1))
        for now, frequencies, phases in zip(time[:, 0], hz, phase % (2 * np.pi)):
            levels = 0.002 * (1.2 + np.cos(speed * now))
            rows = np.stack([np.arange(count) + 1, frequencies, levels, phases], 1).astype(">f4").tobytes()
            out.write(struct.pack(">4sIdII4s3I", b"1TRC", 32 + len(rows), now, 1, 1, b"1TRC", 4, count, 4) + rows)


def best_times(*commands: list[object]) -> list[float]:
    return list(np.min([[run(*command)[1] for command in commands] for _ in range(5)], 0))


def compare_oscillators(ours: str, other: str, partials: Path) -> None:
    exact = partials.with_name("other.wav")
    sounds = {name: partials.with_name(f"{name}.wav") for name in ("direct", "resonator", "ifft")}
    peer, *seconds = best_times([other, "synth", partials, "-o", exact], *(
        [ours, "synth", partials, "-o", sound, "--oscillator", name] for name, sound in sounds.items()))
    for (name, sound), taken in zip(sounds.items(), seconds):
        print(f"  {name}: {peer / taken:.2f} times as fast, and within {sdr(read(exact), read(sound)):.0f} dB")


def main() -> None:
    if len(sys.argv) != 4:
        raise SystemExit(__doc__)
    ours, other = sys.argv[1:3]
    with tempfile.TemporaryDirectory() as folder:
        partials = Path(folder, "partials.sdif")
        times = [best_times(*([binary, "partials", tone, "-o", partials] for binary in (ours, other)))
                 for tone in sorted(Path(sys.argv[3]).iterdir())]
        print("partials:", *(f"{b / a:.2f}" for a, b in times),
              f"and in all {sum(b for _, b in times) / sum(a for a, _ in times):.2f} times as fast")
        for frames_a_second in (10, 100):
            write_drifting_partials(partials, frames_a_second)
            print(f"synth, with {frames_a_second} breakpoints a second, against the other's direct:")
            compare_oscillators(ours, other, partials)


if __name__ == "__main__":
    main()
