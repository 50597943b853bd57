import os
import shutil
import subprocess

import pytest
from harness import Jack, running, stop, wait_for
from hub import serving_hub
from sound_server import SoundServer
from window import Window


def pytest_configure(config):
    config.addinivalue_line("markers", "alone: it needs the machine to itself, to play without a gap or to keep time")
    config.addinivalue_line("markers", "long: it begins first, so that the others run beside it")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.get_closest_marker("long"))


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test sees the user's settings, screen, bus or servers, and each names its device: no sound card plays."""
    home = tmp_path_factory.mktemp("home")
    for name in ("HOME", "XDG_RUNTIME_DIR", "PIPEWIRE_RUNTIME_DIR", "XDG_CONFIG_HOME", "XDG_CACHE_HOME",
                 "XDG_STATE_HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(name, str(home))
    proxies = [name for name in os.environ if name.lower().endswith("_proxy")]
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "HF_HOME", "HF_HUB_CACHE", *proxies):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HF_ENDPOINT", "none://hub")
    (home / "acousma").mkdir()
    (home / "acousma/settings.json").write_text('{"version": 1, "layout": "ring8", "device": "system"}')
    monkeypatch.setenv("JACK_DEFAULT_SERVER", "acousma-" + os.environ.get("ACOUSMA_TEST_GROUP", "test")
                       + os.environ.get("PYTEST_XDIST_WORKER", ""))
    monkeypatch.setenv("JACK_NO_AUDIO_RESERVATION", "1")
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")
    monkeypatch.setenv("PULSE_SERVER", f"unix:{home}/none")
    for name in ("DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"):
        monkeypatch.setenv(name, f"unix:path={home}/none")
    monkeypatch.setenv("ACOUSMA_FILE_CHOOSER", "own")
    monkeypatch.setenv("ACOUSMA_SCALE", "1")
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    return home


@pytest.fixture
def jack(private_home):
    server = Jack(private_home)
    yield server
    server.stop()


@pytest.fixture
def hub(private_home, monkeypatch):
    with serving_hub() as server:
        monkeypatch.setenv("HF_ENDPOINT", server.address)
        yield server


@pytest.fixture
def bus(private_home, monkeypatch):
    """A session bus that starts no services."""
    (private_home / "bus.conf").write_text(
        f'<busconfig><listen>unix:path={private_home}/bus</listen><policy context="default"><allow own="*"/>'
        '<allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>')
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", f"unix:path={private_home}/bus")
    with running("dbus-daemon", "--nofork", "--config-file", private_home / "bus.conf"):
        wait_for((private_home / "bus").exists, "the bus")
        yield


def serving(kind, monkeypatch):
    if not shutil.which("pulseaudio" if kind == "PulseAudio" else "pipewire-pulse"):
        pytest.skip(f"{kind} is not installed")
    server = SoundServer(kind, monkeypatch)
    try:
        server.start()
        yield server
    finally:
        server.stop()


@pytest.fixture
def pulse(private_home, monkeypatch):
    yield from serving("PulseAudio", monkeypatch)


@pytest.fixture(params=["PulseAudio", "PipeWire"])
def desktop(request, bus, monkeypatch):
    yield from serving(request.param, monkeypatch)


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
