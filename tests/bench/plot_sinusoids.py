#!/usr/bin/python3
"""Plots the tables of the `sinusoids` benchmark that are curves.

    sinusoids TONES | plot_sinusoids.py PLOT.png
"""
import sys

import matplotlib.pyplot as plt


def rows_under(lines: list[str], heading: str) -> list[list[str]]:
    """The words of each indented line after the one that begins with `heading`."""
    first = next(number for number, line in enumerate(lines) if line.startswith(heading)) + 1
    end = next(number for number in range(first, len(lines)) if not lines[number].startswith(" "))
    return [line.split() for line in lines[first:end]]


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    lines = sys.stdin.read().splitlines()
    print(*lines, sep="\n")
    _, ((steady, modulated), (noisy, crossed)) = plt.subplots(2, 2, figsize=(10, 6.4), layout="constrained")
    marks = "osv^x+" * 2
    for mark, (name, kind, *errors) in zip(marks, rows_under(lines, "Frequency error")):
        axes = steady if kind == "steady" else modulated
        axes.plot(range(-10, 51, 10), list(map(float, errors)), marker=mark, fillstyle="none", label=name)
        axes.set(title=f"A {kind} sinusoid", xlabel="SNR, dB", ylabel="error over the Cramér-Rao bound, dB")
    for axes, title, levels in ((noisy, "A vibrato in noise", range(-16, 1, 4)),
                                (crossed, "A crossing partial", range(-10, 31, 10))):
        for mark, (name, *ratios) in zip(marks, rows_under(lines, title)):
            axes.plot(levels, list(map(float, ratios)), marker=mark, fillstyle="none", label=name)
        axes.set(title=title, xlabel="SNR, dB", ylabel="SNR of what is tracked, dB")
    modulated.legend()
    noisy.legend()
    plt.savefig(sys.argv[1], dpi=80)


if __name__ == "__main__":
    main()
