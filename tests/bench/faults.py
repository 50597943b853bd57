"""Halls, and what ordinary equipment does to a take of the calibration probe. Only `Trial` uses the product."""
import json
import re
import subprocess
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Callable, Optional

import numpy as np
import soundfile as sf
from image_sources import Head as ImagedHead, Microphones, Receiver, Room
from measures import Sound
from scipy import signal
from takes import SPEED, Head

Filter = Callable[[Sound, int], Sound]  # of [sample, channel] and its rate


def first_probe(speakers: int, rate: int) -> Sound:
    """As the first two releases wrote it: one sweep from each loudspeaker, and another from the first."""
    time = np.arange(round(1.2 * rate)) / rate
    constant = 1.2 / np.log(min(0.475 * rate, 22000) / 40)
    rise, fall = np.clip([time / 0.05, (1.2 - time) / 0.005], 0, 1)
    fade = rise ** 2 * (3 - 2 * rise) * fall ** 2 * (3 - 2 * fall)
    starts = np.rint(rate * np.cumsum([0.5] + [1.8 + 0.2 * (i % 3) for i in range(speakers + 1)])).astype(int)
    sweep = fade * np.sin(80 * np.pi * constant * np.expm1(time / constant))
    probe = np.zeros((starts[-1], speakers))
    for burst, start in enumerate(starts[:-1]):
        probe[start:start + len(time), burst % speakers] = sweep
    return np.asarray(probe * 10 ** (-24 / 20))


@dataclass
class Hall:
    """Like loudspeakers, each where the plan has it. A response is [sample, microphone], without the flight."""
    rate: int
    azimuths: list[int]
    metres: Sound
    responses: list[Sound]
    noise_db: float = -70  # against the take's peak
    drift: float = 0

    def record(self, feeds: Sound) -> Sound:
        draw = np.random.default_rng(len(feeds))
        take = np.zeros((len(feeds) + self.rate + max(map(len, self.responses)), self.responses[0].shape[1]))
        for feed, response, metres in zip(feeds.T, self.responses, self.metres):
            heard = signal.oaconvolve(feed[:, None], response, axes=0) / metres
            take[round((0.7 + metres / SPEED) * self.rate):][:len(heard)] += heard
        hiss, rumble = draw.normal(size=(2, *take.shape))
        noise = hiss + 30 * signal.lfilter(*signal.butter(1, 30, fs=self.rate), rumble, axis=0)
        take = 0.3 * (take / np.abs(take).max() + 10 ** (self.noise_db / 20) * noise)
        return np.asarray(signal.resample_poly(take, round(10000 * (1 + self.drift)), 10000, window=("kaiser", 10)))


def simulated_hall(draw: np.random.Generator, count: int, rate: int, head: Optional[Head] = None) -> Hall:
    """A shoebox of 0.3 to 1.2 s by image sources, heard by one omnidirectional microphone or by a head."""
    receiver: Receiver = Microphones(rate, 0, 0, 0)
    if head:
        known = [azimuth for azimuth in head.azimuths if abs(azimuth) <= 90]
        ears = [signal.resample_poly(head.retimed(azimuth, 0.0875), rate, head.rate).T for azimuth in known]
        receiver = ImagedHead(rate, np.array(known, float), np.array(ears))
    room = Room.drawn(draw.uniform(0.3, 1.2), draw)
    azimuths = [int(a) for a in draw.permutation([-65, -45, -25, 0, 25, 45, 65])[:count]]
    metres = draw.uniform(1.5, 2.1, count)
    places = metres[:, None] * np.column_stack([np.cos(np.radians(azimuths)), np.sin(np.radians(azimuths)), 0 * metres])
    responses = [room.response(receiver, rate, place, draw)[:2 if head else 1].T for place in places]
    return with_loudspeakers(Hall(rate, azimuths, metres, responses), draw)


def direct_level(head: Head, azimuth: int) -> float:
    """The amplitude at both ears together, from 300 to 1700 Hz."""
    response = head.response(azimuth)
    direct = response[:np.abs(response).max(1).argmax() + round(0.004 * head.rate)]
    return float(np.linalg.norm(np.fft.rfft(direct, head.rate, axis=0)[np.geomspace(300, 1700, 30).astype(int)]))


def measured_hall(draw: np.random.Generator, count: int, room: Head, free_field: Head) -> Hall:
    """The room's responses were each scaled to their peak, so they get back the levels of a head in a free field."""
    azimuths = [int(a) for a in draw.permutation([-75, -50, -25, 0, 25, 50, 75])[:count]]
    responses = [room.response(a) * direct_level(free_field, a) / direct_level(room, a) for a in azimuths]
    return with_loudspeakers(Hall(room.rate, azimuths, draw.uniform(1.5, 4, count), responses), draw)


def with_loudspeakers(hall: Hall, draw: np.random.Generator) -> Hall:
    """They roll off at 40 to 160 Hz, closed or vented. The noise and the recorder's clock are drawn too."""
    box = signal.butter(draw.choice([2, 4]), draw.uniform(40, 160), "high", fs=hall.rate, output="sos")
    return replace(hall, responses=[signal.sosfilt(box, response, axis=0) for response in hall.responses],
                   noise_db=draw.uniform(-85, -50), drift=float(draw.choice([0, 1e-4, -1e-4])))


def unchanged(sound: Sound, rate: int) -> Sound:
    return sound


def of_channel(channel: int, change: Filter) -> Filter:
    def changed(sound: Sound, rate: int) -> Sound:
        sound = sound.copy()
        sound[:, [channel]] = change(sound[:, [channel]], rate)
        return sound
    return changed


def gain(db: float, sign: int = 1) -> Filter:
    return lambda sound, rate: sign * 10 ** (db / 20) * sound


def delay(seconds: float, db: float = 0) -> Filter:
    return lambda sound, rate: 10 ** (db / 20) * np.roll(sound, round(seconds * rate), 0)


def standby(seconds: float, idle: float = 1e9) -> Filter:
    """It swallows so long of its first sound, and of any after it has been `idle`."""
    def woken(sound: Sound, rate: int) -> Sound:
        sounding = np.flatnonzero(np.abs(sound).max(1) > 1e-4)
        sound = sound.copy()
        for start in sounding[np.diff(sounding, prepend=-np.inf) > idle * rate]:
            sound[start:start + round(seconds * rate)] = 0
        return sound
    return woken


def second_harmonic(share: float) -> Filter:
    def bent(sound: Sound, rate: int) -> Sound:
        fine = signal.resample_poly(sound, 2, 1)
        return np.asarray(sound + signal.resample_poly(2 * share / np.abs(sound).max() * fine ** 2, 1, 2))
    return bent


def saturation(drive: float) -> Filter:
    return lambda sound, rate: np.asarray(np.tanh(drive * sound / np.abs(sound).max()) * np.abs(sound).max() / drive)


def gain_step(db: float) -> Filter:
    """Someone turns a knob half-way through."""
    return lambda sound, rate: sound * 10 ** (db / 20 * (np.arange(len(sound)) > 0.45 * len(sound)))[:, None]


def lost_samples(seconds: float) -> Filter:
    return lambda sound, rate: np.delete(sound, round(0.45 * len(sound)) + np.arange(round(seconds * rate)), 0)


def by_ffmpeg(graph: str) -> Filter:
    def filtered(sound: Sound, rate: int) -> Sound:
        raw = ["-f", "f64le", "-ar", str(rate), "-ac", str(sound.shape[1])]
        done = subprocess.run(["ffmpeg", "-v", "error", *raw, "-i", "-", "-af", graph, *raw, "-"],
                              input=sound.tobytes(), capture_output=True, check=True)
        return np.frombuffer(done.stdout).reshape(-1, sound.shape[1])
    return filtered


def compressor(threshold: float, ratio: float) -> Filter:
    return by_ffmpeg(f"acompressor=threshold={threshold}:ratio={ratio}:attack=10:release=300")


def automatic_gain(frame_ms: int) -> Filter:
    return by_ffmpeg(f"dynaudnorm=f={frame_ms}:g=11:p=0.5:m=20")


@dataclass
class Outcome:
    refusal: str = ""
    warnings: list[str] = field(default_factory=list)
    said: str = ""
    gains: Sound = field(default_factory=lambda: np.zeros(0))  # against their mean
    delays: Sound = field(default_factory=lambda: np.zeros(0))  # likewise, in milliseconds

    @property
    def findings(self) -> list[str]:
        """What the verdict says of single loudspeakers."""
        return re.findall(r"(?m)^Loudspeaker .*", self.said.partition("Verdict:")[2])


class Trial:
    """Measures a hall into its plan."""

    def __init__(self, binary: object, folder: Path, hall: Hall, first_version: bool = False) -> None:
        self.binary, self.folder, self.hall = str(binary), folder, hall
        speakers = [{"channel": i + 1, "azimuth": azimuth, "distance": metres}
                    for i, (azimuth, metres) in enumerate(zip(hall.azimuths, hall.metres))]
        (folder / "plan.json").write_text(json.dumps({"version": 1, "speakers": speakers}))
        if first_version:
            sf.write(folder / "probe.wav", first_probe(len(speakers), hall.rate), hall.rate, "FLOAT")
        else:
            self.calibrate("signal", "--layout", "plan.json", "--rate", hall.rate, "-o", "probe.wav").check_returncode()
        self.probe: Sound = sf.read(folder / "probe.wav", always_2d=True)[0]

    def calibrate(self, *words: object) -> subprocess.CompletedProcess[str]:
        return subprocess.run([self.binary, "calibrate", *map(str, words)], cwd=self.folder,
                              capture_output=True, text=True)

    def outcome(self, playing: Filter = unchanged, recording: Filter = unchanged) -> Outcome:
        rate = self.hall.rate
        sf.write(self.folder / "take.wav", recording(self.hall.record(playing(self.probe, rate)), rate), rate, "FLOAT")
        done = self.calibrate("analyse", "--probe", "probe.wav", "take.wav", "--into", "plan.json", "-o", "hall.json",
                              "--no-own-ears")
        warnings = re.findall(r"(?m)^warning: (.*)", done.stderr)
        if done.returncode == 1:
            return Outcome(done.stderr, warnings)
        done.check_returncode()
        for take in (self.folder / "hall-session-takes").iterdir():
            take.unlink()
        speakers = json.loads((self.folder / "hall.json").read_text())["speakers"]
        gains, delays = (np.array([speaker.get(key, 0) for speaker in speakers]) for key in ("gain_db", "delay_ms"))
        return Outcome("", warnings, done.stdout, gains - gains.mean(), delays - delays.mean())
