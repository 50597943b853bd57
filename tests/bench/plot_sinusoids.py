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
    _, (steady, modulated, tracking) = plt.subplots(1, 3, figsize=(12, 3.6), layout="constrained")
    marks = "osv^x+" * 2
    for mark, (name, kind, *errors) in zip(marks, rows_under(lines, "Frequency error")):
        axes = steady if kind == "steady" else modulated
        axes.plot(range(-10, 51, 10), list(map(float, errors)), marker=mark, fillstyle="none", label=name)
        axes.set(title=f"A {kind} sinusoid", xlabel="SNR, dB", ylabel="error over the Cramér-Rao bound, dB")
    for mark, (name, *ratios) in zip(marks, rows_under(lines, "Tracking")):
        tracking.plot(range(-15, 1, 5), list(map(float, ratios[:4])), marker=mark, fillstyle="none", label=name)
    tracking.set(title="A vibrato in noise", xlabel="SNR, dB", ylabel="SNR of the strongest partial, dB")
    modulated.legend()
    tracking.legend()
    plt.savefig(sys.argv[1], dpi=80)


if __name__ == "__main__":
    main()
