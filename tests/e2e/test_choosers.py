"""Choosing files and folders, and how the window presents itself to a desktop."""
import configparser
import os
import shutil
import socket
import struct
import subprocess
import time
from contextlib import suppress
from urllib.parse import quote

import jeepney
import pytest
import soundfile as sf
from harness import ACOUSMA, BUILD, ROOT, ffmpeg, running, sine, snr_db, tone_scene, wait_for
from jeepney.io.blocking import open_dbus_connection


def sounds(folder, count=4):
    (folder := folder / "my sounds").mkdir()
    for k in range(count):
        sf.write(folder / f"{k}.wav", sine(300 + 100 * k), 44100)
    return sorted(folder.iterdir())


def test_the_portal_is_asked_for_a_folder_or_for_several_files(bus, open_window, monkeypatch, tmp_path):
    def answer(paths):
        while (call := portal.receive(timeout=30)).header.fields[jeepney.HeaderFields.member] != "OpenFile":
            pass
        request = jeepney.DBusAddress("/request/1", interface="org.freedesktop.portal.Request")
        portal.send(jeepney.new_method_return(call, "o", (request.object_path,)))
        uris = ["file://" + quote(str(path)) for path in paths]
        portal.send(jeepney.new_signal(request, "Response", "ua{sv}", (0, {"uris": ("as", uris)})))
        return call.body[2]

    files = sounds(tmp_path, 2)
    monkeypatch.delenv("ACOUSMA_FILE_CHOOSER")
    with open_dbus_connection() as portal:
        portal.send_and_get_reply(jeepney.message_bus.RequestName("org.freedesktop.portal.Desktop"))
        window = open_window(tone_scene(tmp_path, 1))
        window.source(1)
        window.key("ctrl+shift+i")
        assert answer([files[0].parent])["directory"] == ("b", True)
        window.source(3)
        window.key("ctrl+i")
        assert answer(files)["multiple"] == ("b", True)
        window.source(5)


@pytest.mark.parametrize("program, for_folder", [("zenity", "--directory"), ("kdialog", "--getexistingdirectory")])
def test_a_dialog_program_is_asked_for_a_folder_or_for_several_files(open_window, monkeypatch, tmp_path, program,
                                                                     for_folder):
    folder = sounds(tmp_path, 2)[0].parent
    (tmp_path / program).write_text(f'#!/bin/sh\ncase "$*" in *{for_folder}*) echo "{folder}";; '
                                    f'*--multiple*) ls "{folder}"/*;; *) exit 1;; esac\n')
    (tmp_path / program).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.setenv("XDG_CURRENT_DESKTOP", "KDE" if program == "kdialog" else "XFCE")
    monkeypatch.delenv("ACOUSMA_FILE_CHOOSER")
    window = open_window(tone_scene(tmp_path, 1))
    window.source(1)
    window.key("ctrl+shift+i")
    window.source(3)
    window.key("ctrl+i")
    window.source(5)


def test_our_own_dialog_picks_several_files_and_refuses_a_foreign_ending(open_window, tmp_path):
    folder = sounds(tmp_path, 5)[0].parent
    window = open_window(tone_scene(tmp_path, 1))
    window.source(1)
    window.choose_file("ctrl+i", folder)
    window.click("0.wav")
    window.with_key("shift", "2.wav")
    window.with_key("ctrl", "4.wav")
    window.with_key("ctrl", "1.wav")
    window.click("Open")
    window.source(4)
    assert [source["name"] for source in window.saved(tmp_path / "a.json")["sources"][1:]] == ["0", "2", "4"]
    window.choose_file("ctrl+e", tmp_path / "tv.wma")
    assert window.shows("cannot be written as .wma") and not list(tmp_path.glob("tv*"))


def test_a_films_other_sound_track_is_opened_from_the_menu_and_saved(open_window, tmp_path):
    first, second = sounds(tmp_path, 2)
    ffmpeg("-i", first, "-i", second, "-map", 0, "-map", 1, "-c:a", "flac", "-metadata:s:a:1", "title=Commentary",
           tmp_path / "film.mkv")
    window = open_window(tmp_path / "film.mkv")
    wait_for(lambda: window.shows("track 2"), "the notice")
    window.click("File", "Sound track", "2: Commentary, mono")
    wait_for(lambda: not window.shows("track 2"), "the other track")
    scene = window.saved(tmp_path / "film.json")
    assert snr_db(sine(400), sf.read(tmp_path / scene["sources"][0]["file"])[0]) > 60


def test_the_window_has_the_class_that_the_desktop_entry_names(open_window):
    (entry := configparser.RawConfigParser()).read(ROOT / "assets/desktop/acousma.desktop")
    assert open_window().xdotool("search", "--class", f"^{entry['Desktop Entry']['StartupWMClass']}$")
    found = subprocess.run(["xprop", "-name", open_window().title(), "WM_CLASS"], capture_output=True, text=True)
    assert found.stdout.split("= ")[1].strip() == '"acousma", "acousma"'
    assert "video/x-matroska;" in entry["Desktop Entry"]["MimeType"]


def test_a_hidden_window_on_wayland_still_answers_osc(private_home, monkeypatch, tmp_path):
    if not shutil.which("weston") or not (glfw := list(BUILD.glob("wayland/**/libglfw.so.3"))):
        pytest.skip("this needs Weston, and the GLFW for Wayland that ./run test fetches")
    monkeypatch.setenv("LD_LIBRARY_PATH", str(glfw[0].parent))
    private_home.chmod(0o700)

    def answers():
        asker.sendto(b"/adm/obj/1/azim\0,\0\0\0", ("127.0.0.1", port))
        with suppress(TimeoutError):
            return asker.recv(100).endswith(struct.pack(">f", 40))

    def frames():
        return int((tmp_path / "map").read_text().split("\n")[0])

    scene = tone_scene(tmp_path, 1, azimuth=40)
    asker = socket.socket(type=socket.SOCK_DGRAM)
    asker.bind(("127.0.0.1", 0))
    asker.settimeout(1)
    port = asker.getsockname()[1] - 1  # answers go to the next port
    # With no input for a second, Weston locks the screen, which hides every window.
    with running("weston", "--backend=headless-backend.so", "--use-pixman", "--idle-time=1", "--socket=test"):
        wait_for((private_home / "test").exists, "Weston")
        monkeypatch.setenv("WAYLAND_DISPLAY", "test")
        with running("env", f"ACOUSMA_CONTROL_MAP={tmp_path}/map", ACOUSMA, scene, "--osc", port):
            wait_for(answers, "an answer")
            time.sleep(3)
            hidden_at = frames()
            wait_for(lambda: frames() > hidden_at + 2, "the hidden window to go on", 20)
            assert answers()
