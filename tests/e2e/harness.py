"""The real program, a real JACK server without hardware, and a real window on a virtual screen."""
import json
import os
import signal
import subprocess
import sys
import time
import zlib
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import soundfile as sf

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ACOUSMA_BUILD", ROOT / "build"))
ACOUSMA = BUILD / "acousma"
DEMO = ROOT / "assets/demo/demo.ogg"
QUARTET = ROOT / "tests/e2e/quartet.ogg"  # FluidR3's guitar, flute, bass and drums, at 24, 8, -7 and -23 degrees


def acousma(*arguments, status=0, **options):
    done = subprocess.run([ACOUSMA, *map(str, arguments)], capture_output=True, text=True, timeout=180, **options)
    assert done.returncode == status, done.stderr
    return done


def wait_for(condition, what, seconds=int(os.environ.get("ACOUSMA_PATIENCE", 60)), pause=0.05):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)
    return result


def stop(process):
    process.terminate()
    try:
        process.wait(10)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


@contextmanager
def running(*command):
    process = subprocess.Popen(list(map(str, command)), stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True)
    try:
        yield process
    finally:
        stop(process)


@contextmanager
def stalled(process):
    """As on a machine that is busy with something else."""
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


def snr_db(truth, estimate):
    return 10 * np.log10((truth ** 2).sum() / (((truth - estimate) ** 2).sum() + 1e-30))


def sources_in(folder):
    return json.loads((folder / "scene.json").read_text())["sources"]


def stems_in(folder):
    return [sf.read(folder / source["file"])[0] for source in sources_in(folder)]


def band(seconds=6):
    """Three mono parts, made otherwise than the songs that the part model was fitted to."""
    t = np.arange(seconds * 44100) / 44100

    def line(keys, length, bend, harmonics, slope, attack):
        hz = 440 * 2 ** ((np.array(keys)[(t / length).astype(int) % len(keys)] - 69 + bend) / 12)
        shape = np.minimum(1, np.minimum(t % length, length - t % length) / attack)
        return shape * sum(np.sin(2 * np.pi * k * np.cumsum(hz) / 44100) / k ** slope for k in range(1, harmonics))

    # Without a scoop into each note, a wide vibrato and some breath, it might as well be a synthesiser.
    singing = 0.6 * np.sin(35 * t) - 2 * np.exp(-12 * (t % 0.7))
    breath = np.random.default_rng(2).normal(0, 0.02, len(t))
    hiss = np.random.default_rng(1).normal(size=len(t))
    kick = np.sin(2 * np.pi * (50 * (t % 1) - 2 * np.exp(-40 * (t % 1)))) * np.exp(-18 * (t % 1))
    parts = {"Lead": line([64, 67, 69, 66, 62, 71, 65], 0.7, singing, 12, 1, 0.08) + breath,
             "Bass": line([36, 43, 41, 38], 0.75, 0, 6, 1.5, 0.025),
             "Percussion": kick + hiss * (0.5 * np.exp(-25 * ((t + 0.5) % 1)) + 0.1 * np.exp(-70 * (t % 0.25)))}
    return {name: 0.05 * sound / sound.std() for name, sound in parts.items()}


def tone_scene(folder, seconds=30, **source):
    sf.write(folder / "tone.wav", 0.3 * np.sin(2 * np.pi * 500 * np.arange(seconds * 44100) / 44100), 44100, "FLOAT")
    (folder / "scene.json").write_text(json.dumps({"version": 1, "sources": [{"file": "tone.wav", **source}]}))
    return folder / "scene.json"


def jack_tool(*command, seconds):
    """JACK's own tools now and then hang for good if another client comes or goes as they close."""
    for _ in range(2):
        with suppress(subprocess.TimeoutExpired):
            return subprocess.run(command, capture_output=True, text=True, timeout=seconds)
    return subprocess.run(command, capture_output=True, text=True, timeout=seconds)


class Jack:
    """A server of our own, named in the environment so that nobody's real one is touched."""

    def __init__(self, folder):
        self.folder = folder
        self.start()

    def start(self):
        # In synchronous mode a slow client delays the server and loses no sound.
        self.server = subprocess.Popen(["jackd", "-n", os.environ["JACK_DEFAULT_SERVER"], "-r", "-S", "-d", "dummy",
                                        "-r", "48000", "-p", "256", "-C", "2", "-P", "16"],
                                       stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.patchbay = subprocess.Popen([sys.executable, Path(__file__).with_name("patchbay.py")], text=True,
                                         stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        wait_for(lambda: self.ports("system:playback"), "the JACK server")

    def stop(self):
        stop(self.server)
        stop(self.patchbay)

    def patch(self, *pairs):
        """Connects each pair of ports, and then lists all ports."""
        print(json.dumps(pairs), file=self.patchbay.stdin, flush=True)
        answer = self.patchbay.stdout.readline()
        assert answer, f"JACK does not answer, or refuses to connect {pairs}"
        return json.loads(answer)

    def ports(self, part):
        return [port for port in self.patch() if part in port]

    def connect(self, source, target):
        self.patch((source, target))

    def record(self, channels, seconds=1):
        ports = wait_for(lambda: len(found := self.ports("Acousma:out")) == channels and found, "the outputs")
        jack_tool("jack_rec", "-f", self.folder / "heard.wav", "-d", str(seconds), "-b", "32", *ports,
                  seconds=seconds + 20).check_returncode()
        return sf.read(self.folder / "heard.wav")[0]

    def wait_for_sound_from(self, channel, channels):
        """Until one channel, from 1, has nine tenths of the power."""
        def there():
            power = (self.record(channels) ** 2).mean(0)
            return power[channel - 1] > 0.9 * power.sum() > 1e-6
        wait_for(there, f"sound from channel {channel}")


def ffmpeg(*words):
    subprocess.run(["ffmpeg", "-v", "error", "-y", *map(str, words)], check=True, timeout=120)


def probed(file):
    """What FFmpeg says of a file: its "format" and its "streams"."""
    words = ["ffprobe", "-v", "error", "-show_format", "-show_streams", "-of", "json", file]
    return json.loads(subprocess.run(words, capture_output=True, text=True, check=True).stdout)


def tags_of(file):
    """As FFmpeg reads them, by names in lower case."""
    told = probed(file)
    return {key.lower(): text for part in (told["streams"][0], told["format"])
            for key, text in part.get("tags", {}).items()}


def sine(hz, seconds=1.0, rate=44100):
    return 0.1 * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate)


def write_song(file, sound=None, rate=44100, **tags):
    """By default a few seconds of `band`. Its loudness follows from its name, so that no two are the same song."""
    file.parent.mkdir(parents=True, exist_ok=True)
    if sound is None:
        sound = np.outer(sum(band(4).values()), [1, 1]) * (1 - zlib.crc32(file.name.encode()) % 1000 / 1e4)
    with sf.SoundFile(file, "w", rate, 2, "FLOAT" if file.suffix == ".wav" else "PCM_24") as song:
        for key, text in tags.items():
            setattr(song, key, text)
        song.write(sound)
    return file
