#!/usr/bin/python3
"""Moves 64 inputs among 32 loudspeakers on a JACK server without hardware, and then has SoundScape Renderer do so.

    many_inputs.py BINARY [--minutes M]

Each input gets a new position 30 times a second. Load is the median of what the server reports.
Needs jackd2, python3-websocket and soundscaperenderer-nox.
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
from collections.abc import Callable
from pathlib import Path

import numpy as np
import websocket
from live_load import OSC_PORT, SERVER, start
from measures import read

INPUTS, SPEAKERS = 64, 32
SSR_PORT = 14003


def load_while_moving(move: Callable[[int, float, float], object], client: str, seconds: float) -> float:
    """In per cent of a period, once every output is known to sound. `move` takes a source, and x and y within 1."""
    def move_all() -> None:
        for n in range(1, INPUTS + 1):
            angle = time.monotonic() * (0.5 + n / INPUTS) + n
            move(n, math.sin(angle), math.cos(angle))
    outputs = [f"{client}:out_{n + 1}" for n in range(SPEAKERS)]
    recorder = start("jack_rec", "-f", "heard.wav", "-d", 2, "-B", 1 << 17, *outputs)
    while recorder.poll() is None:
        move_all()
        time.sleep(1 / 30)
    if not np.any(read(Path("heard.wav")), axis=0).all():
        raise SystemExit(f"the sources of {client} do not reach all its outputs")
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
            return load_while_moving(move, "Acousma", seconds)
    finally:
        process.terminate()
        print(process.communicate()[0].decode(), end="")


def theirs(seconds: float) -> float:
    sources = "".join(f'<source id="s{n + 1}" model="point"><port>1</port><position x="3" y="0"/></source>'
                      for n in range(INPUTS))
    Path("scene.asd").write_text(f"<asdf><scene_setup>{sources}</scene_setup></asdf>")
    Path("ring.asd").write_text(
        f'<asdf><reproduction_setup><circular_array number="{SPEAKERS}"><first><position x="2" y="0"/>'
        '<orientation azimuth="180"/></first></circular_array></reproduction_setup></asdf>')
    process = start("ssr-vbap.nox", "-n", "ssr", "--input-prefix=tone:output", f"--websocket-server={SSR_PORT}",
                    "-s", "ring.asd", "scene.asd")
    try:
        time.sleep(5)
        # Its older IP server crashes when a client joins a scene of live inputs.
        sender = websocket.create_connection(f"ws://127.0.0.1:{SSR_PORT}", subprotocols=["ssr-json"])

        def move(n: int, x: float, y: float) -> None:
            sender.send(json.dumps(["mod-src", {f"s{n}": {"pos": [3 * x, 3 * y, 0]}}]))
        return load_while_moving(move, "ssr", seconds)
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
