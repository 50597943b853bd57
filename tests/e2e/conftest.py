import os
import subprocess

import pytest
from harness import Jack, Window, stop


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test sees the user's settings, screen or JACK server, and each names its device: no sound card plays."""
    home = tmp_path_factory.mktemp("home")
    for name in ("XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME"):
        monkeypatch.setenv(name, str(home))
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    (home / "acousma").mkdir()
    (home / "acousma/settings.json").write_text('{"version": 1, "layout": "ring8", "device": "system"}')
    monkeypatch.setenv("JACK_DEFAULT_SERVER", "acousma-test")
    monkeypatch.setenv("JACK_NO_AUDIO_RESERVATION", "1")
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")
    monkeypatch.setenv("ACOUSMA_SCALE", "1")
    return home


@pytest.fixture
def jack(private_home):
    server = Jack(private_home)
    yield server
    server.stop()


@pytest.fixture
def open_window(private_home, monkeypatch):
    reader, writer = os.pipe()
    screen = subprocess.Popen(["Xvfb", "-displayfd", str(writer), "-noreset", "-screen", "0", "1280x720x24",
                               "-fbdir", private_home], pass_fds=[writer], stderr=subprocess.DEVNULL)
    os.close(writer)
    with os.fdopen(reader) as display:
        monkeypatch.setenv("DISPLAY", ":" + display.readline().strip())
    windows = []

    def open_one(*arguments, **options):
        windows.append(Window(private_home / "Xvfb_screen0", *arguments, **options))
        return windows[-1]

    yield open_one
    for window in windows:
        stop(window.process)
    stop(screen)
