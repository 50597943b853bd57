"""A desktop's sound without hardware: PulseAudio or PipeWire on a socket of our own, with null sinks."""
import itertools
import os
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from harness import stop, wait_for

RATE = 48000
SURROUND = ["front-left", "front-right", "rear-left", "rear-right", "front-center", "lfe"]  # as cards have them
STEREO = SURROUND[:2]

# No module here reaches hardware. The quantum is what PipeWire itself takes on a virtual machine.
PIPEWIRE_CONFIG = """
context.properties = { core.daemon = true, core.name = pipewire-0, support.dbus = false, default.clock.rate = 48000,
    default.clock.min-quantum = 1024 }
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert, support.* = support/libspa-support }
context.modules = [ { name = libpipewire-module-rt, flags = [ ifexists nofail ] } %s ]
context.objects = [ { factory = spa-node-factory
    args = { factory.name = support.node.driver, node.name = clock, priority.driver = 20000 } } ]
""" % " ".join(f"{{ name = libpipewire-module-{name} }}" for name in (
    "protocol-native", "metadata", "spa-node-factory", "client-node", "access", "adapter", "link-factory",
    "session-manager"))

# WirePlumber links streams and keeps the defaults. These stop it looking for devices: in 0.4, and from 0.5.
WIREPLUMBER_CONFIG = {
    "main.lua.d/90-enable-all.lua": 'load_module("metadata") default_access.enable() device_defaults.enable()',
    "bluetooth.lua.d/90-enable-all.lua": "",
    "wireplumber.conf.d/test.conf": "wireplumber.profiles = { main = { hardware.audio = disabled, "
                                    "hardware.bluetooth = disabled, hardware.video-capture = disabled } }"}


class SoundServer:
    def __init__(self, kind, monkeypatch):
        self.kind = kind
        self.scratch = tempfile.TemporaryDirectory(prefix="acousma")  # a socket's path must be short
        self.folder = Path(self.scratch.name)
        self.processes, self.modules, self.channels = [], {}, {}
        for name in ("XDG_RUNTIME_DIR", "PIPEWIRE_RUNTIME_DIR"):
            monkeypatch.setenv(name, str(self.folder))
        monkeypatch.setenv("PULSE_SERVER", f"unix:{self.folder}/pulse/native")
        (self.folder / "pulse").mkdir()
        (Path(os.environ["HOME"]) / ".asoundrc").write_text("pcm.!default { type pulse }\n")

    def start(self):
        if self.kind == "PulseAudio":
            self.spawn("pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", "-L",
                       f"module-native-protocol-unix socket={self.folder}/pulse/native auth-anonymous=1")
        else:
            (self.folder / "pipewire.conf").write_text(PIPEWIRE_CONFIG)
            self.spawn("pipewire", "-c", self.folder / "pipewire.conf")
            wait_for((self.folder / "pipewire-0").exists, "PipeWire")
            for name, text in WIREPLUMBER_CONFIG.items():
                (file := Path(os.environ["XDG_CONFIG_HOME"], "wireplumber", name)).parent.mkdir(parents=True)
                file.write_text(text)
            self.spawn("wireplumber")
            self.spawn("pipewire-pulse")
        wait_for(lambda: subprocess.run(["pactl", "info"], capture_output=True).returncode == 0, "the sound server")
        self.add_sink("desk", "Desk Speakers", STEREO)
        self.add_sink("cinema", "Kino Světozor", SURROUND)
        wait_for(lambda: self.pactl("get-default-sink") in self.channels, "a default to be chosen")
        self.make_default("desk")

    def spawn(self, *command):
        self.processes.append(subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))

    def stop(self):
        for process in self.processes[::-1]:
            stop(process)
        self.scratch.cleanup()

    def pactl(self, *words):
        return subprocess.run(["pactl", *words], capture_output=True, text=True, check=True, timeout=20).stdout.strip()

    def add_sink(self, name, description, channels, rate=RATE):
        # Rewinding is for saving power. A monitor cannot take back what it has passed on, and would have gaps.
        self.modules[name] = self.pactl(
            "load-module", "module-null-sink", f"sink_name={name}", f"rate={rate}", f"channels={len(channels)}",
            f"channel_map={','.join(channels)}", f"sink_properties='device.description=\"{description}\"'",
            *["format=float32le", "norewinds=1"] * (self.kind == "PulseAudio"))
        self.channels[name] = channels
        wait_for(lambda: f"{name}.monitor" in self.pactl("list", "short", "sources"), "the sink")

    def remove_sink(self, name):
        self.pactl("unload-module", self.modules[name])

    def make_default(self, name):
        self.pactl("set-default-sink", name)
        wait_for(lambda: self.pactl("get-default-sink") == name, "the default to change")

    def recorder(self, sink):
        """Starts recording a sink's monitor. Call the result, with a length in seconds, to get the sound."""
        channels, file = self.channels[sink], self.folder / f"{sink}.raw"
        with file.open("wb") as out:
            process = subprocess.Popen(["parec", "-d", f"{sink}.monitor", "--format=float32le", f"--rate={RATE}",
                                        f"--channels={len(channels)}", f"--channel-map={','.join(channels)}",
                                        "--latency-msec=100"], stdout=out)
        self.processes.append(process)

        def finish(seconds):
            count = int(seconds * RATE) * len(channels)
            wait_for(lambda: file.stat().st_size >= 4 * count, "the recording", seconds + 30)
            stop(process)
            return np.fromfile(file, np.float32, count).reshape(-1, len(channels))
        return finish

    def check_unbroken(self, seconds, *tones):
        """Each is a sink, a channel from 0, and the frequency that it plays. No program can play through a time
        in which the machine itself stands still, so the seconds round each stall are passed over, and heard anew.
        The watch starts early, since a stall is heard only after the latency and the stream's recovery."""
        early = 2
        for _ in range(8):
            recorders = {sink: self.recorder(sink) for sink in {tone[0] for tone in tones}}
            stalls = machine_stalls(early + seconds + 1.3)
            heard = {sink: finish(early + seconds) for sink, finish in recorders.items()}
            clear = [second for second in range(early, early + seconds)
                     if not any(stall - 2 < second < stall + 2.5 for stall in stalls)]
            for second, (sink, channel, hz) in itertools.product(clear, tones):
                size = largest_break(heard[sink][second * RATE - 64:(second + 1) * RATE, channel], hz)
                assert size < 0.05, f"{sink} broke by {size} in second {second}; the machine stalled at {stalls}"
            if (seconds := seconds - len(clear)) == 0:
                return
        pytest.fail("this machine stalls too often to tell whether the sound has gaps")

    def wait_for_sound_from(self, sink, *loudspeakers):
        """Until these have nearly all the power, and each its share."""
        def there():
            power = dict(zip(self.channels[sink], (self.recorder(sink)(0.5) ** 2).mean(0)))
            named, total = [power[name] for name in loudspeakers], sum(power.values())
            return sum(named) > 0.98 * total > 1e-6 and min(named) > 0.1 * total
        wait_for(there, f"sound from {loudspeakers}", 20)


def machine_stalls(seconds):
    """When they began and ended, in seconds from now."""
    def on(core):
        os.sched_setaffinity(0, {core})
        with suppress(PermissionError):
            os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(1))
        while (before := time.monotonic()) < start + seconds:
            time.sleep(0.002)
            if time.monotonic() - before > 0.025:
                stalls.extend([before - start, time.monotonic() - start])
    stalls, cores, start = [], os.sched_getaffinity(0), time.monotonic()
    with ThreadPoolExecutor(len(cores)) as pool:
        list(pool.map(on, cores))
    return stalls


def largest_break(sound, hz):
    """How far a tone strays from what its last two samples foretell, relative to its level. A gap gives 1 or more."""
    return np.abs(sound[2:] - 2 * np.cos(2 * np.pi * hz / RATE) * sound[1:-1] + sound[:-2]).max() / np.sqrt(
        2 * (sound ** 2).mean()) / (2 * np.pi * hz / RATE)
