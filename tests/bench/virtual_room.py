#!/usr/bin/python3
"""Measures the room of a scene from a rendered click: its decay, its level, and how alike loudspeakers' tails are.

    virtual_room.py BINARY [PLOT.png]

Decay is T30 in the octaves at 500 and 1000 Hz, from 5 m, of all channels' power together and of the worst channel
alone. Level is against the direct sound in those octaves. The tail is what comes after 80 ms.
"""
import json
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import soundfile as sf
from measures import read, run

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from acoustics import in_band, largest_correlation, middle_decays  # noqa: E402

RATE = 48000
METRES = 5
DIRECT = 230  # frames before the first reflection


def main() -> None:
    if len(sys.argv) not in (2, 3):
        raise SystemExit(__doc__)
    _, axes = plt.subplots(3, figsize=(10, 8), layout="constrained")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sf.write(folder / "click.wav", [0.5], RATE, "FLOAT")
        source = {"file": "click.wav", "azimuth": 25, "distance": METRES}
        (folder / "scene.json").write_text(json.dumps({"version": 1, "air": False, "sources": [source]}))
        for layout in ("headphones", "stereo", "7.1.4", "ring16"):
            for decay in (0.2, 0.3, 0.5, 0.8, 1.2, 2, 4, 10):
                run(sys.argv[1], "render", folder / "scene.json", "-o", folder / "out.wav", "--layout", layout,
                    "--room", decay, "--room-level", 0)
                sound = read(folder / "out.wav")
                sound = sound[:, sound.any(0)]
                together, *alone = 100 * (middle_decays(sound, RATE) / decay - 1)
                direct, room = ((in_band(np.pad(part, [(0, 2000), (0, 0)]), 354, 1414, RATE) ** 2).sum()
                                for part in (sound[:DIRECT] * METRES, sound[DIRECT:]))
                print(f"{layout}, {decay} s: decay {together:+.1f}%, at worst {max(alone, key=abs):+.1f}%; level "
                      f"{10 * np.log10(room / direct):+.1f} dB; correlation "
                      f"{largest_correlation(sound[80 * RATE // 1000:]):.2f}")
                if (layout, decay) == ("ring16", 1.2):
                    axes[0].plot(np.arange(RATE // 5) / RATE, sound[:RATE // 5, 0], linewidth=0.5)
                    axes[1].plot(np.arange(len(sound)) / RATE, 10 * np.log10(np.cumsum(sound[::-1] ** 2, 0)[::-1]))
                    axes[2].specgram(sound[:, 0], NFFT=1024, Fs=RATE, vmin=-190)
    axes[0].set(title="One loudspeaker of 16, at 1.2 s")
    axes[1].set(ylabel="energy still to come, dB", ylim=(-90, -10))
    axes[2].set(xlabel="seconds", ylabel="Hz")
    if len(sys.argv) == 3:
        plt.savefig(sys.argv[2], dpi=80)


if __name__ == "__main__":
    main()
