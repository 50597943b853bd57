#!/usr/bin/python3
"""Times separation and rendering against FFmpeg in the same run, and measures memory.

    speed.py BINARY [--minutes N]

The music is a quartet, repeated. With --minutes it instead separates that long a file, for its peak memory.
"""
import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Union

QUARTET = Path(__file__).resolve().parents[2] / "tests/e2e/quartet.ogg"
KEMAR = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa"
FFMPEG = ["ffmpeg", "-v", "error", "-y"]
SOURCES = 16

Word = Union[str, Path, int]


def run(*command: Word) -> tuple[float, float]:
    """Seconds taken, and peak memory in MB."""
    start = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL).pid, 0)
    if status != 0:
        raise SystemExit(f"failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def fastest(output: Path, *command: Word) -> float:
    """The best of three runs, each writing anew: replacing a file makes some file systems flush it."""
    times = []
    for _ in range(3):
        subprocess.run(["rm", "-rf", output], check=True)
        times.append(run(*command, output)[0])
    return min(times)


def music(file: Path, seconds: int, *options: Word) -> Path:
    run(*FFMPEG, "-stream_loop", -1, "-i", QUARTET, "-t", seconds, *options, "-c:a", "pcm_f32le", file)
    return file


def separation(binary: str, folder: Path) -> None:
    mix = music(folder / "mix.wav", 120)
    peer = fastest(folder / "out.wav", *FFMPEG, "-i", mix, "-af", "surround", "-c:a", "pcm_f32le")
    print(f"ffmpeg -af surround, 2 minutes: {peer:.2f} s")
    for recording in ("panned", "binaural"):
        for method in ("histogram", "live", "best"):
            ours = fastest(folder / "stems", binary, "separate", mix, "--sources", 4, "--method", method,
                           "--recording", recording, "-o")
            print(f"  {method} as {recording}: {ours:.2f} s, {peer / ours:.2f} times as fast")


def headphone_scene(folder: Path) -> Path:
    sources = [{"file": music(folder / f"{i}.wav", 60, "-ac", 1).name, "azimuth": 360 * i / SOURCES, "gain_db": -24}
               for i in range(SOURCES)]
    (folder / "scene.json").write_text(json.dumps({"version": 1, "sources": sources}))
    return folder / "scene.json"


def headphones(binary: str, folder: Path) -> None:
    names = "FL FR FC BL BR BC SL SR TFL TFC TFR TBL TBC TBR WL WR".split()  # FFmpeg's hexadecagonal layout
    together = music(folder / "all.wav", 60, "-af", "pan=hexadecagonal|" + "|".join(f"{name}=c0" for name in names))
    places = "|".join(f"{name} {360 * i / SOURCES} 0" for i, name in enumerate(names))
    peer = fastest(folder / "out.wav", *FFMPEG, "-i", together, "-af", f"sofalizer=sofa={KEMAR}:speakers={places}",
                   "-c:a", "pcm_f32le")
    ours = fastest(folder / "out.wav", binary, "render", headphone_scene(folder), "-o")
    print(f"ffmpeg -af sofalizer, {SOURCES} sources, 1 minute: {peer:.2f} s")
    print(f"  render: {ours:.2f} s, {peer / ours:.2f} times as fast")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("--minutes", type=int)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if args.minutes:
            mix = music(folder / "long.wav", 60 * args.minutes)
            seconds, megabytes = run(args.binary, "separate", mix, "--sources", 4, "-o", folder / "stems")
            print(f"best, {args.minutes} minutes: {seconds:.0f} s, {megabytes:.0f} MB")
        else:
            separation(args.binary, folder)
            headphones(args.binary, folder)


if __name__ == "__main__":
    main()
