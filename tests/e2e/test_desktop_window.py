import json
import os
import subprocess
from urllib.parse import quote

import jeepney
import numpy as np
import pytest
import soundfile as sf
from harness import tone_scene, wait_for
from jeepney.io.blocking import open_dbus_connection
from sound_server import RATE

SONG = "Dvořák – Let’s go.mp3"


def use_settings(home, **settings):
    (home / "acousma/settings.json").write_text(json.dumps({"version": 1, **settings}))


@pytest.mark.alone
def test_a_song_is_dragged_round_a_surround_set_without_a_gap(pulse, open_window, private_home, tmp_path):
    t = np.arange(60 * RATE)[:, None] / RATE
    song = 0.2 * np.sin(2 * np.pi * 500 * t) * [1, 0.3] + 0.2 * np.sin(2 * np.pi * 1300 * t) * [0.3, 1]
    sf.write(tmp_path / "song.wav", song, RATE)
    subprocess.run(["ffmpeg", "-v", "error", "-i", tmp_path / "song.wav", "-b:a", "320k", tmp_path / SONG], check=True)
    pulse.make_default("cinema")
    use_settings(private_home, layout="5.1")
    window = open_window(tmp_path / SONG)
    window.wait_for_separation()
    radius = np.hypot(*(window.source(1) - window.listener))
    assert window.title() == f"{SONG} - Acousma"
    window.key("l")
    window.drag(window.source(1), window.spot(110, radius))
    window.drag(window.source(2), window.spot(0, radius))
    pulse.wait_for_sound_from("cinema", "rear-left", "front-center")
    pulse.check_unbroken(6, ("cinema", 2, 500), ("cinema", 4, 1300))


def test_a_layout_that_does_not_fit_offers_its_preview(pulse, open_window, private_home, tmp_path):
    use_settings(private_home, layout="ring8")
    window = open_window(tone_scene(tmp_path))
    window.click("Preview on headphones")
    window.key("space")
    pulse.wait_for_sound_from("desk", "front-left", "front-right")


def test_a_refused_live_input_leaves_the_piece_open_and_its_device_playing(pulse, open_window, private_home, tmp_path):
    def listen_to(row):
        window.click("File", "Live input")
        window.click(window.shows("Monitor")[row])

    use_settings(private_home, layout="stereo")
    window = open_window(tone_scene(tmp_path))
    window.source(1)
    listen_to(0)  # the monitor of the sink that it plays to
    window.find("That did not work")
    window.key("Return", "space")
    pulse.wait_for_sound_from("desk", "front-left", "front-right")
    assert window.title() == "scene.json - Acousma"
    listen_to(1)
    wait_for(lambda: window.title().startswith("Live input"), "the other input")


def test_an_edited_preset_still_finds_its_loudspeakers_in_the_next_run(pulse, open_window, private_home, tmp_path):
    use_settings(private_home, layout="5.1", device="cinema")
    window = open_window(tone_scene(tmp_path))
    window.source(1)
    window.click("Hall")
    window.type_into(window.find("gain", 0).middle, "-1.5")
    window.quit()
    assert json.loads((private_home / "acousma/layout.json").read_text())["speakers"][0]["gain_db"] < 0
    window = open_window(tone_scene(tmp_path))
    window.source(1)
    window.key("space")
    pulse.wait_for_sound_from("cinema", "front-center")


def test_names_in_any_script_show_when_they_arrive(open_window, tmp_path):
    window = open_window(tone_scene(tmp_path, 1))
    window.source(1)
    pictures = []
    for i, name in enumerate(["????", "řůčě", "Щука", "ωδηλ", "春夏秋冬", "봄여름밤"]):
        tone_scene(tmp_path, 1, name=name).rename(tmp_path / f"{i}.json")
        window.choose_file("ctrl+o", tmp_path / f"{i}.json")
        wait_for(lambda: window.title().startswith(f"{i}.json"), "the scene")
        window.act("mousemove_relative", 1, 1)
        text = window.find(name)
        pictures.append(window.pixels()[text.top:text.bottom, text.left:text.left + 60].copy())
        assert pictures[-1].max() > 150
    # A character that no font has is drawn as a question mark, or all alike as a box.
    assert len({picture.tobytes() for picture in pictures}) == len(pictures)


@pytest.mark.parametrize("program", ["zenity", "kdialog"])
def test_the_desktops_dialog_program_chooses_while_the_window_goes_on(open_window, monkeypatch, tmp_path, program):
    (tmp_path / program).write_text(f'#!/bin/sh\necho "$@" >{tmp_path}/asked\n'
                                    f'until [ -e {tmp_path}/answer ]; do sleep 0.1; done\ncat {tmp_path}/answer\n')
    (tmp_path / program).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.setenv("XDG_CURRENT_DESKTOP", "KDE" if program == "kdialog" else "XFCE")
    monkeypatch.delenv("ACOUSMA_FILE_CHOOSER")
    window = open_window(tone_scene(tmp_path, 1))
    window.click(window.source(1))
    window.key("ctrl+shift+s")
    wait_for((tmp_path / "asked").exists, "the chooser")
    window.key("Left")
    wait_for(lambda: window.title().startswith("*"), "an edit beside the chooser")
    (tmp_path / "answer").write_text(f"{tmp_path}/Let’s\n")
    wait_for(lambda: window.title() == "Let’s.json - Acousma", "the save")
    assert "save" in (asked := (tmp_path / "asked").read_text()) and "*.json" in asked


def test_the_desktops_portal_chooses_a_file(bus, open_window, monkeypatch, tmp_path):
    scene = tone_scene(tmp_path, 1).rename(tmp_path / "Dvořák 100%.json")
    monkeypatch.delenv("ACOUSMA_FILE_CHOOSER")
    with open_dbus_connection() as portal:
        portal.send_and_get_reply(jeepney.message_bus.RequestName("org.freedesktop.portal.Desktop"))
        window = open_window()
        window.source(1)
        window.key("ctrl+o")
        while (call := portal.receive(timeout=30)).header.fields[jeepney.HeaderFields.member] != "OpenFile":
            pass
        assert (0, "*.mp3") in call.body[2]["filters"][1][0][1]
        request = jeepney.DBusAddress("/request/1", interface="org.freedesktop.portal.Request")
        portal.send(jeepney.new_method_return(call, "o", (request.object_path,)))
        results = {"choices": ("a(ss)", []), "uris": ("as", ["file://" + quote(str(scene))])}
        portal.send(jeepney.new_signal(request, "Response", "ua{sv}", (0, results)))
        wait_for(lambda: window.title() == f"{scene.name} - Acousma", "the scene")


def test_without_a_chooser_on_the_desktop_our_own_appears(open_window, monkeypatch, tmp_path):
    for program in ("zenity", "kdialog"):
        (tmp_path / program).write_text("#!/bin/sh\nexit 127\n")
        (tmp_path / program).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.delenv("ACOUSMA_FILE_CHOOSER")
    window = open_window()
    window.source(1)
    window.choose_file("ctrl+o", tone_scene(tmp_path, 1))
    wait_for(lambda: window.title().startswith("scene.json"), "the scene")
