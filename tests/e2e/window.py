"""The real window on a virtual screen, worked with the pointer and the keys. Its controls are found by name."""
import json
import os
import struct
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile as sf
from harness import ACOUSMA, wait_for


class Control(NamedTuple):
    name: str
    left: int
    top: int
    right: int
    bottom: int
    state: str

    @property
    def middle(self):
        return np.array([self.left + self.right, self.top + self.bottom]) / 2


class Window:
    def __init__(self, screen, *arguments, program=ACOUSMA):
        self.screen = screen
        self.map = Path(tempfile.mkdtemp(dir=screen.parent)) / "controls"
        self.process = subprocess.Popen([program, *arguments], cwd=screen.parent,
                                        env=os.environ | {"ACOUSMA_CONTROL_MAP": str(self.map)})
        wait_for(lambda: self.title() and self.map.exists(), "the window")
        self.act("mousemove", 5, 300)

    # What it shows

    def title(self):
        assert self.process.poll() is None, "the program has ended"
        return self.xdotool("search", "--onlyvisible", "--name", "Acousma", "getwindowname")

    def controls(self):
        rows = [line.split("\t") for line in self.map.read_text().split("\n")[1:-1]]
        return [Control(name, *map(int, box), state) for name, *box, state in rows]

    def shows(self, part):
        """The names and texts that have this in them."""
        return [control.name for control in self.controls() if part in control.name]

    def find(self, name, index=None):
        """Once it is there. Of several, a control comes before a text, and the one drawn last before the others."""
        def found():
            named = [control for control in self.controls() if control.name == name]
            named = [control for control in named if control.state != "text"] or named
            return len(named) > (index or 0) and named[-1 if index is None else index]
        return wait_for(found, f'"{name}"')

    def wait_for_separation(self):
        self.source(1)
        self.act("mousemove_relative", 1, 0)
        wait_for(lambda: not self.shows("Separating") and not self.shows("Refining"), "the final stems")

    def state(self, name, index=None):
        return self.find(name, index).state

    def pixels(self):
        """The virtual screen, which Xvfb keeps in a file in the XWD format."""
        dump = self.screen.read_bytes()
        header = struct.unpack(">25I", dump[:100])
        picture = np.frombuffer(dump, np.uint8, header[5] * header[12], header[0] + 12 * header[19])
        return picture.reshape(header[5], -1, 4)[:, :, 2::-1]

    def source(self, number):
        """The middle of a source's disc on the stage, once it is there."""
        return self.find(f"source {number}").middle

    @property
    def listener(self):
        return self.find("floor").middle

    @property
    def floor_radius(self):
        return self.find("floor").right - self.listener[0]

    def spot(self, azimuth, radius):
        return self.listener - radius * np.array([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))])

    def at_time(self, seconds, lane=None, down=20):
        """On the timeline, or so many pixels down one of its lanes. The ruler is at -8."""
        timeline = self.find("timeline")
        start, span = map(float, timeline.state.split())
        top = self.find(f"lane {lane}").top if lane else timeline.top
        return np.array([timeline.left + (timeline.right - timeline.left) * (seconds - start) / span, top + down])

    # What the user does

    def xdotool(self, *words):
        return subprocess.run(["xdotool", *map(str, words)], capture_output=True, text=True, timeout=60).stdout.strip()

    def act(self, *words, frames=3):
        """Waits until the window has drawn what came of it. The first frame may have begun before."""
        def frame():
            return int(self.map.read_text().split("\n", 1)[0])
        self.xdotool(*words)
        last = frame() + frames
        wait_for(lambda: self.process.poll() is not None or frame() >= last, "the next frames", pause=0.01)

    def point_at(self, place):
        self.act("mousemove", *np.rint(self.find(place).middle if isinstance(place, str) else place).astype(int))

    @contextmanager
    def holding(self, start, end, button=1):
        self.point_at(start)
        self.act("mousedown", button)
        if end is not start:
            self.point_at(end)
        yield
        self.act("mouseup", button)

    def drag(self, start, end):
        with self.holding(start, end):
            pass

    def click(self, *places, button=1):
        """On each in turn, by its name or its pixel."""
        for place in places:
            with self.holding(place, place, button):
                pass

    def double_click(self, place, done):
        """A stalled machine can make two clicks of it, so it is repeated until `done`."""
        def attempt():
            self.point_at(place)
            self.act("click", "--repeat", 2, "--delay", 120, 1)
            return done()
        wait_for(attempt, "a double click", pause=0.5)

    def with_key(self, key, place):
        self.act("keydown", key)
        self.click(place)
        self.act("keyup", key)

    def type(self, text):
        self.act("type", "--delay", 2, "--", text)

    def type_into(self, place, text):
        self.with_key("ctrl", place)
        self.type(text)
        self.key("Return")

    def key(self, *names):
        for name in names:
            self.act("key", name, frames=5)

    def choose_file(self, key, path):
        self.key(key)
        self.type(path)
        self.key("Return")

    def exported(self, file):
        self.choose_file("ctrl+e", file)
        wait_for(file.exists, "the export")
        return sf.read(file)[0]

    def saved(self, file):
        self.choose_file("ctrl+shift+s", file)
        wait_for(lambda: self.title() == f"{file.name} - Acousma", "the save")
        return json.loads(file.read_text())

    def quit(self):
        self.key("ctrl+q")
        assert self.process.wait(30) == 0
