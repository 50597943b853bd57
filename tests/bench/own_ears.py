#!/usr/bin/python3
"""Calibrates a pair at +-30 degrees through each measured head, and plays to that head by transaural panning.
The cues of the direct sound at its ears are compared with the target's: KEMAR's, as FFmpeg's sofalizer has them.

    own_ears.py BINARY CORPUS [--tuning | OTHER.sofa...]

Every fourth CIPIC head served to tune how the direct sound is cut out. Those are left out, or with --tuning used
alone. SOFA files take the place of all; FFmpeg 5.1 hangs on one that keeps its delays in Data.Delay.
"""
import json
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import soundfile as sf
from measures import RATE, Sound, read, run
from scipy import signal
from speed import KEMAR
from takes import SPEED, Head, reverberant, write_take

SPEAKERS = [30, -30]
SOURCES = [-15, 0, 15, 60]
HZ = 200 * 2 ** (np.arange(33) / 6)
SPACING = RATE // 2  # of the sources' clicks
BOX = signal.butter(4, 60, "high", fs=RATE, output="sos")  # a small loudspeaker, whose bass rings into the reflections
WAVES = np.exp(-2j * np.pi * HZ[:, None] * np.arange(SPACING) / RATE)


def spectra(sound: Sound) -> Sound:
    return np.asarray(WAVES[:, :len(sound)] @ sound)


def rendered(binary: str, folder: Path, *options: object) -> Sound:
    """As [source, frequency, channel]."""
    sources = [{"file": "click.wav", "azimuth": azimuth, "start": i * SPACING / RATE}
               for i, azimuth in enumerate(SOURCES)]
    (folder / "scene.json").write_text(json.dumps({"version": 1, "sources": sources}))
    run(binary, "render", folder / "scene.json", "-o", folder / "out.wav", *options)
    out = read(folder / "out.wav")
    return np.array([spectra(out[i * SPACING:][:SPACING]) for i in range(len(SOURCES))])


def response_in(sofa: str, folder: Path, azimuth: int) -> Sound:
    """At the nearest measured direction."""
    run("ffmpeg", "-y", "-i", folder / "click.wav", "-af", f"sofalizer=sofa={sofa}:rotation={azimuth}", "-ar", RATE,
        "-c:a", "pcm_f32le", folder / "out.wav")
    return read(folder / "out.wav")[SPACING // 4:][:1024]


def cue_errors(feeds: Sound, responses: list[Sound], metres: Sound, target: Sound) -> Sound:
    """As [level in dB or time in microseconds, source, frequency]."""
    paths = np.array([spectra(response) / distance
                      * np.exp(-2j * np.pi * HZ[:, None] * round(distance / SPEED * RATE) / RATE)
                      for response, distance in zip(responses, metres)])
    ears = np.einsum("sfl,lfe->sfe", feeds, paths)
    error = ears[..., 0] / ears[..., 1] / (target[..., 0] / target[..., 1])
    return np.abs([20 * np.log10(np.abs(error)), 1e6 * np.angle(error) / (2 * np.pi * HZ)])


def report(name: str, errors: Sound) -> None:
    """Each head's largest error over sources and frequencies: the median and the worst of those."""
    print(f"{name:32}", end="")
    for highest in (800, 2000, 8100):
        level, time = errors[..., HZ <= highest].max((2, 3)).T
        print(f" | to {highest} Hz {np.median(level):4.1f} ({level.max():4.1f}) dB"
              f" {np.median(time):3.0f} ({time.max():3.0f}) us", end="")
    print(f" | {((level <= 2) & (time <= 40)).sum()} of {len(level)} within 2 dB and 40 us")


def main() -> None:
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    binary, corpus = sys.argv[1], Path(sys.argv[2])
    names = [name for name in json.loads((corpus / "azimuths.json").read_text()) if name.startswith("heads/cipic")]
    found: dict[str, list[Sound]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        sf.write(folder / "click.wav", 0.05 * (np.arange(SPACING) == SPACING // 4), RATE, "FLOAT")
        run(binary, "calibrate", "signal", "--speakers", 2, "--rate", RATE, "-o", folder / "probe.wav")
        targets = {turn: np.array([spectra(response_in(KEMAR, folder, azimuth - turn)) for azimuth in SOURCES])
                   for turn in (0, 5)}
        heads = {seed: partial(response_in, sofa, folder) for seed, sofa in enumerate(sys.argv[3:]) if sofa[0] != "-"}
        corpus_heads = {seed: partial(Head(corpus, name).response) for seed, name in enumerate(names)
                        if (seed % 4 == 0) == ("--tuning" in sys.argv)}
        for seed, head in (heads or corpus_heads).items():
            draw = np.random.default_rng(seed)
            metres = draw.uniform(1.8, 2.6, 2)
            poses = {turn: [head(azimuth - turn) for azimuth in SPEAKERS] for turn in (0, 5)}
            dry = poses[0]
            wet = [signal.sosfilt(BOX, reverberant(response, RATE, draw), axis=0) for response in dry]
            for place, responses in (("free field", dry), ("room", wet)):
                write_take(folder / "take.wav", read(folder / "probe.wav"), responses, metres, RATE, draw)
                run(binary, "calibrate", "analyse", "--probe", folder / "probe.wav", folder / "take.wav",
                    "-o", folder / "hall.json")
                panning = ("--layout", folder / "hall.json", "--panner", "transaural")
                feeds = rendered(binary, folder, *panning)
                cases = [(f"own ears, {place}", feeds, 0)]
                if place == "room":
                    cases += [("the same, turned 5 degrees", feeds, 5),
                              ("KEMAR's ears, room", rendered(binary, folder, *panning, "--no-own-ears"), 0)]
                for case, played, turn in cases:
                    found.setdefault(case, []).append(cue_errors(played, poses[turn], metres, targets[turn]))
    for case, errors in found.items():
        report(case + ", within", np.array(errors)[:, :, :3])
        report(case + ", at 60", np.array(errors)[:, :, 3:])


if __name__ == "__main__":
    main()
