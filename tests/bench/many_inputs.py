#!/usr/bin/python3
"""Moves 64 inputs among 32 loudspeakers on a JACK server without hardware, and then has SoundScape Renderer do so.

    many_inputs.py BINARY [--minutes M]

Each input gets a new position 30 times a second. Load is the median of what the server reports.
Needs jackd2 and soundscaperenderer-nox.
"""
import argparse
import math
import os
import select
import socket
import statistics
import struct
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from live_load import OSC_PORT, SERVER, start
from measures import read

INPUTS, SPEAKERS = 64, 32
SSR_PORT = 14003


def load_while_moving(move: Callable[[int, float, float], object], output: str, seconds: float) -> float:
    """In per cent of a period, once the output is known to sound. `move` takes a source, and x and y within 1."""
    def move_all() -> None:
        for n in range(1, INPUTS + 1):
            angle = time.monotonic() * (0.5 + n / INPUTS) + n
            move(n, math.sin(angle), math.cos(angle))
    move_all()
    subprocess.run(["jack_rec", "-f", "heard.wav", "-d", "1", output], capture_output=True, timeout=20)
    if not read(Path("heard.wav")).any():
        raise SystemExit(f"{output} is silent")
    meter = start("stdbuf", "-oL", "jack_cpu_load")
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        move_all()
        time.sleep(1 / 30)
    meter.terminate()
    return statistics.median(float(line.split()[-1]) for line in meter.communicate()[0].splitlines())


def ours(binary: Path, seconds: float) -> float:
    process = start(binary, "play", "--inputs", INPUTS, "--layout", f"ring:{SPEAKERS}", "--osc", OSC_PORT)
    try:
        time.sleep(2)
        for n in range(1, INPUTS + 1):
            subprocess.run(["jack_connect", "tone:output1", f"Acousma:in_{n}"], check=True, timeout=20)
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            def move(n: int, x: float, y: float) -> None:
                message = b"/spat/serv\0\0,sifffff\0\0\0\0car\0" + struct.pack(">ifffff", n, x, y, 0, 0, 0)
                sender.sendto(message, ("127.0.0.1", OSC_PORT))
            return load_while_moving(move, "Acousma:out_1", seconds)
    finally:
        process.terminate()
        print(process.communicate()[0].decode(), end="")


def theirs(seconds: float) -> float:
    source = '<source model="point"><port>1</port><position x="3" y="0"/></source>'
    Path("scene.asd").write_text(f"<asdf><scene_setup>{source * INPUTS}</scene_setup></asdf>")
    Path("ring.asd").write_text(
        f'<asdf><reproduction_setup><circular_array number="{SPEAKERS}"><first><position x="2" y="0"/>'
        '<orientation azimuth="180"/></first></circular_array></reproduction_setup></asdf>')
    process = start("ssr-vbap.nox", "-n", "ssr", "--input-prefix=tone:output", f"--ip-server={SSR_PORT}",
                    "-s", "ring.asd", "scene.asd")
    try:
        time.sleep(5)
        with socket.create_connection(("127.0.0.1", SSR_PORT)) as sender:
            def move(n: int, x: float, y: float) -> None:
                sender.sendall(f'<request><source id="{n}"><position x="{3 * x}" y="{3 * y}"/></source></request>\0'
                               .encode())
                while select.select([sender], [], [], 0)[0] and sender.recv(1 << 16):  # it tells of each change
                    pass
            return load_while_moving(move, "ssr:out_1", seconds)
    finally:
        process.terminate()
        process.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("--minutes", type=float, default=10)
    args = parser.parse_args()
    binary = Path(args.binary).resolve()
    os.environ.update(JACK_DEFAULT_SERVER=SERVER, JACK_NO_AUDIO_RESERVATION="1")
    server = subprocess.Popen(f"jackd -n {SERVER} -d dummy -r 48000 -p 256 -P {SPEAKERS}".split(),
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    time.sleep(2)
    tone = start("jack_simple_client", "tone")
    try:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)  # SSR saves its scene wherever it is run
            load, peer = ours(binary, 60 * args.minutes), theirs(min(60 * args.minutes, 30))
            print(f"ssr-vbap {peer:.1f}%, ours {load:.1f}%: {load / peer:.2f} of theirs")
    finally:
        for process in (tone, server):
            process.terminate()
            process.wait()


if __name__ == "__main__":
    main()
