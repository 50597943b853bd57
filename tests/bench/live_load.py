#!/usr/bin/python3
"""Plays 16 sources on a JACK server without hardware, beside SoundScape Renderer on the same server.

    live_load.py BINARY [--drag MINUTES]

Load is the median of what the server reports. SSR gets its sound from a port, so neither side counts reading files.
With --drag it instead moves every source by OSC for that long, and prints the dropouts.
Needs jackd2 and soundscaperenderer-nox.
"""
import argparse
import json
import math
import os
import socket
import statistics
import struct
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from measures import read
from speed import SOURCES, Word, music

SERVER = "acousma-bench"
OSC_PORT = 14001
RATE = 44100  # that of SSR's responses, which it does not resample
SECONDS = 10
SSR_HRIRS = "/usr/share/ssr/impulse_responses/hrirs/hrirs_kemar.wav"  # 512 taps, as our default has


def start(*command: Word) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(list(map(str, command)), stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                            stderr=subprocess.DEVNULL)


def load_of(folder: Path, port: str, *command: Word, seconds: float = SECONDS) -> float:
    """In per cent of a period, once the output named `port` is known to sound."""
    process = start(*command)
    try:
        time.sleep(4)
        subprocess.run(["jack_rec", "-f", folder / "heard.wav", "-d", "1", port], capture_output=True, timeout=20)
        if not read(folder / "heard.wav").any():
            raise SystemExit(f"{command[0]} is silent")
        meter = start("stdbuf", "-oL", "jack_cpu_load")
        time.sleep(seconds)
        meter.terminate()
        return statistics.median(float(line.split()[-1]) for line in meter.communicate()[0].splitlines())
    finally:
        process.terminate()
        process.wait()
        (folder / "heard.wav").unlink(missing_ok=True)


def write_scenes(folder: Path) -> None:
    angles = [2 * math.pi * (i + 0.3) / SOURCES for i in range(SOURCES)]
    files = [music(folder / f"{i}.wav", 30, "-ac", 1, "-ar", RATE).name for i in range(SOURCES)]
    sources = [{"file": file, "azimuth": math.degrees(a), "gain_db": -20} for file, a in zip(files, angles)]
    (folder / "scene.json").write_text(json.dumps({"version": 1, "sources": sources}))
    (folder / "scene.asd").write_text("<asdf><scene_setup>" + "".join(
        f'<source model="point"><port>1</port><position x="{3 * math.cos(a)}" y="{3 * math.sin(a)}"/></source>'
        for a in angles) + "</scene_setup></asdf>")
    (folder / "ring.asd").write_text(
        '<asdf><reproduction_setup><circular_array number="16"><first><position x="2" y="0"/>'
        '<orientation azimuth="180"/></first></circular_array></reproduction_setup></asdf>')


@contextmanager
def jack_server() -> Iterator[None]:
    os.environ.update(JACK_DEFAULT_SERVER=SERVER, JACK_NO_AUDIO_RESERVATION="1")
    server = subprocess.Popen(f"jackd -n {SERVER} -d dummy -r {RATE} -p 256 -P 16".split(),
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        subprocess.run(["jack_wait", "-w", "-t", "20"], capture_output=True, check=True)
        yield
    finally:
        server.terminate()
        server.wait()


def playing(binary: Path, folder: Path) -> list[Word]:
    return [binary, "play", folder / "scene.json", "--device", "system"]


def own_load(binary: Path, folder: Path, layout: str, room: float, seconds: float = SECONDS) -> float:
    return load_of(folder, "Acousma:out_1", *playing(binary, folder), "--layout", layout, "--room", str(room),
                   seconds=seconds)


def peer_load(peer: str, folder: Path, seconds: float = SECONDS) -> float:
    hrirs = ["--hrirs", SSR_HRIRS] if peer == "ssr-binaural" else []
    tone = start("jack_simple_client", "tone")
    time.sleep(1)
    try:
        return load_of(folder, "ssr:out_1", f"{peer}.nox", *hrirs, "-n", "ssr", "--input-prefix=tone:output",
                       "-s", folder / "ring.asd", folder / "scene.asd", seconds=seconds)
    finally:
        tone.terminate()
        tone.wait()


def compare(binary: Path, folder: Path) -> None:
    print(f"a client that only plays a tone {load_of(folder, 'tone:output1', 'jack_simple_client', 'tone'):.1f}%")
    for peer, layout in (("ssr-binaural", "headphones"), ("ssr-vbap", "ring16")):
        theirs = peer_load(peer, folder)
        for room in (0, 1.2):
            ours = own_load(binary, folder, layout, room)
            print(f"{peer} {theirs:.1f}%, ours {'in a room' if room else 'dry'} {ours:.1f}%: "
                  f"{ours / theirs:.2f} of theirs")


def drag(play: list[Word], minutes: float) -> None:
    process = start(*play, "--loop", "--osc", OSC_PORT)
    end = time.monotonic() + 60 * minutes
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        while (now := time.monotonic()) < end:
            for n in range(1, SOURCES + 1):
                address = f"/adm/obj/{n}/azim".encode().ljust(20 if n > 9 else 16, b"\0")
                sender.sendto(address + b",f\0\0" + struct.pack(">f", 180 * math.sin(now + n)), ("127.0.0.1", OSC_PORT))
            time.sleep(0.02)
    process.terminate()
    print(process.communicate()[0].decode(), end="")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("--drag", type=float)
    args = parser.parse_args()
    binary = Path(args.binary).resolve()
    with jack_server(), tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.chdir(folder)  # SSR saves its scene wherever it is run
        write_scenes(folder)
        if args.drag:
            return drag(playing(binary, folder), args.drag)
        compare(binary, folder)


if __name__ == "__main__":
    main()
