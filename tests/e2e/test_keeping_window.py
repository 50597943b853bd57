"""No accident in the window costs the user their work."""
import json
import socket
import struct
import threading
from contextlib import contextmanager

import numpy as np
from harness import stems_in, stop, tone_scene, wait_for


def asks(window):
    return window.shows("Cancel") and window.shows("changed")


def opened_and_muted(open_window, scene):
    window = open_window(scene)
    window.source(1)
    window.key("Next")
    window.key("m")
    wait_for(lambda: window.title().startswith("*"), "the edit")
    return window


def test_enter_presses_the_button_that_the_arrow_keys_have_reached(open_window, tmp_path):
    before = (scene := tone_scene(tmp_path, 1)).read_text()
    window = opened_and_muted(open_window, scene)
    window.key("ctrl+q")
    wait_for(lambda: asks(window), "the question")
    window.key("Left", "Left", "Right", "Return")
    assert window.process.wait(30) == 0 and scene.read_text() == before


def test_a_save_asks_before_it_replaces_what_something_else_has_written(open_window, tmp_path):
    window = opened_and_muted(open_window, scene := tone_scene(tmp_path, 1))
    scene.write_text("theirs")
    window.key("ctrl+s")
    wait_for(lambda: asks(window), "the question")
    assert scene.read_text() == "theirs"
    window.key("Left", "Left", "Right", "Return")
    wait_for(lambda: '"mute": true' in scene.read_text(), "the save")


def test_sigterm_leaves_a_copy_of_the_last_edit(open_window, private_home, tmp_path):
    window = opened_and_muted(open_window, tone_scene(tmp_path, 1))
    window.key("s")  # sooner than the next copy is due
    stop(window.process)
    (copy,) = private_home.glob("acousma/unsaved/*/scene.json")
    assert json.loads(copy.read_text())["sources"][0]["solo"] and window.process.returncode == -15


def test_edits_of_partials_are_asked_about_and_have_a_safety_copy(open_window, private_home, tmp_path):
    window = open_window(tone_scene(tmp_path, 1))
    window.source(1)
    window.key("Next", "p")
    window.find("spectrogram")
    window.key("ctrl+a", "Up")
    (copy,) = wait_for(lambda: list(private_home.glob("acousma/unsaved/*/scene.json")), "the copy")
    assert np.abs(np.fft.rfft(stems_in(copy.parent)[0])).argmax() == 530  # a semitone above 500 Hz
    for key in ("ctrl+n", "ctrl+q"):
        window.key(key)
        wait_for(lambda: asks(window), f"the question on {key}")
        window.key("Escape")
        wait_for(lambda: not asks(window), "the question to go")


@contextmanager
def head_tracker(port):
    def send():
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            yaw = 0
            while not done.wait(0.02):
                sender.sendto(b"/adm/lis/ypr\0\0\0\0,fff\0\0\0\0" + struct.pack(">3f", yaw := (yaw + 1) % 9, 0, 0),
                              ("127.0.0.1", port))

    done = threading.Event()
    threading.Thread(target=send).start()
    try:
        yield
    finally:
        done.set()


def test_while_osc_streams_edits_are_undone_one_by_one_and_have_a_safety_copy(open_window, private_home, tmp_path):
    def kept():
        return [(source["mute"], source["solo"]) for copy in private_home.glob("acousma/unsaved/*/scene.json")
                for source in json.loads(copy.read_text())["sources"]]

    window = open_window(tone_scene(tmp_path, 1))
    window.source(1)
    window.click("Hall", "Control")
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    window.type_into("address", f"127.0.0.1:{port}")
    window.click("On")
    with head_tracker(port):
        wait_for(lambda: window.title().startswith("*"), "the head to turn")
        for key in ("Next", "m", "s"):
            window.key(key)
        wait_for(lambda: kept() == [(True, True)], "the copy")
        window.key("ctrl+z")
        wait_for(lambda: kept() == [(True, False)], "one step of undo")
