#!/usr/bin/python3
"""Runs the benchmarks of speed, and prints the table of docs/figures.md. All of them take a few minutes.

    speed_table.py BUILD_FOLDER [--only ROW...] [--release COMMIT=BINARY...] [--corpus FOLDER]

BUILD_FOLDER has `acousma` and `callback_time`. A release that is not given is built there from git, once. A row
whose peer or recording is absent says so. The exit status is 1 if a row could not be measured.
"""
import argparse
import os
import re
import shutil
import statistics
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import live_load
from speed import FFMPEG, Word, headphone_scene, music, run

ROOT = Path(__file__).resolve().parents[2]
SONG_SECONDS = 180


class Absent(Exception):
    """Something that a row needs."""


def best_times(runs: int, *commands: Sequence[Word]) -> list[float]:
    """The commands take turns, so that a slow spell of the machine meets them alike. Each ends with its output, which
    is removed first: replacing a file makes some file systems flush it."""
    def timed(command: Sequence[Word]) -> float:
        subprocess.run(["rm", "-rf", str(command[-1])], check=True)
        return run(*command)[0]
    return [min(times) for times in zip(*([timed(command) for command in commands] for _ in range(runs)))]


def times_as_fast(runs: int, ours: Sequence[Word], theirs: Sequence[Word]) -> str:
    own, peer = best_times(runs, ours, theirs)
    return f"{peer / own:.2f} times as fast ({own:.2f} s)"


@dataclass
class Benchmarks:
    """They run in an empty working folder."""
    build: Path
    releases: dict[str, Path]
    corpus: Path

    @property
    def binary(self) -> Path:
        return self.build / "acousma"

    def release(self, commit: str) -> Path:
        source = self.build / "releases" / commit
        binary = self.releases.get(commit, source / "build/acousma")
        if commit not in self.releases and not binary.exists():
            source.mkdir(parents=True, exist_ok=True)
            archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True, check=True).stdout
            subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
            run("cmake", "-S", source, "--preset", "default")
            run("cmake", "--build", source / "build", "--target", "acousma")
        return binary

    def looped(self, pattern: str, seconds: int) -> Path:
        """The sum of some of the corpus's files, repeated."""
        files = sorted(self.corpus.glob(pattern))
        if not files:
            raise Absent(self.corpus / pattern)
        inputs: list[Word] = [word for file in files for word in ("-stream_loop", "-1", "-i", str(file))]
        run(*FFMPEG, *inputs, "-filter_complex", f"amix={len(files)}:normalize=0", "-t", seconds, "-c:a", "pcm_f32le",
            "looped.wav")
        return Path("looped.wav")

    @cached_property
    def quartet(self) -> Path:
        return music(Path("quartet.wav"), 120)

    def against_release(self, commit: str, runs: int, *arguments: Word) -> str:
        return times_as_fast(runs, [self.binary, *arguments], [self.release(commit), *arguments])

    def separation(self, method: str, runs: int) -> str:
        return times_as_fast(
            runs, [self.binary, "separate", self.quartet, "--sources", 4, "--method", method, "--recording", "panned",
                   "-o", "stems"], [*FFMPEG, "-i", self.quartet, "-af", "surround", "-c:a", "pcm_f32le", "out.wav"])

    def song(self, pattern: str) -> str:
        return self.against_release("ba2abd8", 2, "separate", self.looped(pattern, SONG_SECONDS), "-o", "stems")

    def headphones(self) -> str:
        return self.against_release("ba2abd8", 7, "render", headphone_scene(Path()), "-o", "out.wav")

    def partials(self) -> str:
        return self.against_release("673898d", 7, "partials", self.looped("tones/singing-female.flac", 30), "-o",
                                    "out.sdif")

    def repair(self) -> str:
        gaps = [word for n in range(1000) for word in ("--gap", f"{1 + n / 10:.3f}:{1.01 + n / 10:.3f}")]
        (few, _), (many, megabytes) = (run(self.binary, "repair", self.quartet, *gaps[:2 * count], "-o", f"{count}.wav")
                                       for count in (250, 1000))
        return f"{many / few:.1f} times as long ({many:.1f} s, {megabytes:.0f} MB)"

    def ring(self) -> str:
        for program in ("jackd", "ssr-vbap.nox"):
            if not shutil.which(program):
                raise Absent(program)
        live_load.write_scenes(Path())
        with live_load.jack_server():
            loads = [(live_load.own_load(self.binary, Path(), "ring16", 1.2, seconds=4),
                      live_load.peer_load("ssr-vbap", Path(), seconds=4)) for _ in range(3)]
        own, peer = (statistics.median(load[i] for load in loads) for i in range(2))
        return f"{own / peer:.2f} of its load ({own:.1f}%)"

    def transaural(self) -> str:
        if not (self.build / "callback_time").exists():
            raise Absent(self.build / "callback_time")
        said = subprocess.run([self.build / "callback_time", "256, transaural"], capture_output=True, text=True,
                              check=True).stdout
        median, highest = map(float, re.findall(r"([\d.]+)%", said))
        return f"{highest:.0f}% (median {median:.0f}%)"


ROWS: dict[str, tuple[str, str, Callable[[Benchmarks], str]]] = {
    "best": ("`separate --method best`, four sources, 2 minutes", "FFmpeg's `surround`",
             lambda bench: bench.separation("best", 2)),
    "live": ("`--method live`, the same", "FFmpeg's `surround`", lambda bench: bench.separation("live", 4)),
    "song": ("A song of 3 minutes, with the built-in network", "ba2abd8",
             lambda bench: bench.song("songs/mono-dsd41/*.flac")),
    "split": ("One that also has an instrument split off", "ba2abd8",
              lambda bench: bench.song("records/lets-go-fishin.ogg")),
    "headphones": ("16 sources to headphones, 1 minute", "ba2abd8", Benchmarks.headphones),
    "partials": ("`partials` of 30 s of singing", "673898d", Benchmarks.partials),
    "repair": ("`repair` of 1,000 gaps of 10 ms", "250 gaps", Benchmarks.repair),
    "ring": ("JACK's load for 16 sources on a ring, with the room", "`ssr-vbap`", Benchmarks.ring),
    "transaural": ("256 loudspeakers, `transaural`, 99.9th percentile", "One period", Benchmarks.transaural),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("build", type=Path)
    parser.add_argument("--only", nargs="+", choices=ROWS, default=list(ROWS))
    parser.add_argument("--release", nargs="+", action="extend", default=[], metavar="COMMIT=BINARY")
    parser.add_argument("--corpus", type=Path, default=ROOT.parent / "shared/corpus")
    args = parser.parse_args()
    releases = {commit: Path(binary).resolve() for commit, binary in (text.split("=", 1) for text in args.release)}
    bench = Benchmarks(args.build.resolve(), releases, args.corpus.resolve())
    complete = True
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["XDG_CACHE_HOME"] = folder
        print("| Work | Against | Result |\n|---|---|---|")
        for work, against, measure in (ROWS[name] for name in args.only):
            try:
                result = measure(bench)
            except Absent as absent:
                result, complete = f"Skipped: there is no {absent}", False
            print(f"| {work} | {against} | {result} |", flush=True)
    raise SystemExit(0 if complete else 1)


if __name__ == "__main__":
    main()
