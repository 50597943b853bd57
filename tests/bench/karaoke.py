#!/usr/bin/python3
"""Separates each song of a corpus that has a vocals stem, and measures what muting the lead leaves.

    karaoke.py BINARY CORPUS
"""
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile as sf
from measures import RATE, read, run, sdr
from scipy import signal


def main() -> None:
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    for vocals in sorted(Path(sys.argv[2]).glob("stems/*/vocals.flac")):
        voice, mix = read(vocals), np.sum([read(file) for file in vocals.parent.iterdir()], 0)
        with tempfile.TemporaryDirectory() as scratch:
            sf.write(Path(scratch, "mix.wav"), mix, RATE, "FLOAT")
            run(sys.argv[1], "separate", Path(scratch, "mix.wav"), "-o", scratch)
            sources = json.loads(Path(scratch, "scene.json").read_text())["sources"]
            left = np.sum([read(Path(scratch, s["file"])) for s in sources if s.get("part") != "lead"], 0)
        # The voice goes through the gains that took the mix to what is left.
        v, m, k = (signal.stft(sound.T, nperseg=4096)[2] for sound in (voice, mix, left))
        gains = np.minimum((np.abs(k) ** 2).sum(0) / ((np.abs(m) ** 2).sum(0) + 1e-20), 1)
        attenuation = 10 * np.log10((np.abs(v) ** 2).sum() / (gains * np.abs(v) ** 2).sum())
        print(f"{vocals.parent.name}: the voice is {attenuation:.1f} dB down; the accompaniment's SDR goes "
              f"from {sdr(mix - voice, mix):.1f} to {sdr(mix - voice, left):.1f} dB")


if __name__ == "__main__":
    main()
