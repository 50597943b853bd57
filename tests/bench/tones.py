#!/usr/bin/python3
"""Sends each sound of a folder through `partials` and `synth`, and measures what comes back.

    tones.py BINARY FOLDER [OPTION...]

The options go to `partials`. Speed is that of the whole `partials` process.
"""
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile as sf


def main() -> None:
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    binary, folder, *options = sys.argv[1:]
    ratios = []
    for tone in sorted(Path(folder).iterdir()):
        with tempfile.TemporaryDirectory() as scratch:
            partials, back = Path(scratch, "tone.sdif"), Path(scratch, "back.wav")
            start = time.perf_counter()
            said = subprocess.check_output([binary, "partials", tone, "-o", partials, *options], text=True)
            seconds = time.perf_counter() - start
            subprocess.check_output([binary, "synth", partials, "-o", back])
            sound, rate = sf.read(tone)
            ratios.append(10 * np.log10((sound ** 2).sum() / ((sound - sf.read(back)[0]) ** 2).sum()))
        print(f"{tone.stem:18} {ratios[-1]:5.1f} dB {said.split()[-2]:>6} partials "
              f"{len(sound) / rate / seconds:4.0f} times real time")
    print(f"{'mean':18} {np.mean(ratios):5.1f} dB")


if __name__ == "__main__":
    main()
