"""The Listen view: its queue, the mix that follows from song to song, and the desktop's remote control."""
import itertools
import json
import subprocess

import numpy as np
import pytest
import soundfile as sf
from harness import ACOUSMA, QUARTET, acousma, band, ffmpeg, sine, tone_scene, wait_for, write_song


@pytest.fixture(autouse=True)
def no_device(private_home):
    (private_home / "acousma/settings.json").write_text('{"version": 1, "device": "none", "song_model": ""}')


def album(folder, seconds=40):
    sound = np.tile(np.outer(sum(band(4).values()), [1, 1]), (seconds // 4, 1))
    return [write_song(folder / "album" / f"{name}.flac", sound * (1 - k / 50), title=name, artist="The Sines",
                       album="Waves", tracknumber=str(k + 1)) for k, name in enumerate(("One", "Two", "Three"))]


def wait_for_song(window, name):
    wait_for(lambda: window.title().startswith(name), f"the song {name}")
    window.act("mousemove_relative", 0, 1)


def gains(window):
    return [round(float(control.state)) for control in window.controls() if control.name == "gain"]


def test_the_first_screen_invites_a_song_and_no_disc_or_label_covers_another(open_window, tmp_path):
    def check_apart(count):
        window.source(count)
        window.key("F2", "F2")
        marks = [c for c in window.controls() if c.name.startswith(("source ", "label ")) and c.state != "text"]
        assert len(marks) == 2 * count
        assert not [(a.name, b.name) for a, b in itertools.combinations(marks, 2)
                    if a.left < b.right and b.left < a.right and a.top < b.bottom and b.top < a.bottom]

    window = open_window()
    check_apart(4)
    assert window.find("Open a song…") and window.find("cover") and window.state("label 1") == "Lead"
    assert not [word for word in ("Panned", "Dome", "Calibrate", "Snapshots", "glide") if window.shows(word)]
    assert window.state("The next song (Ctrl+Right)") == "disabled: No song comes after this"
    scene = tone_scene(tmp_path, 1)
    crowd = [{"file": "tone.wav", "name": "Left 5", "origin_azimuth": 5}] * 16
    scene.write_text(json.dumps({"version": 2, "sources": crowd}))
    window.choose_file("ctrl+o", scene)
    check_apart(16)
    assert window.state("label 3") == "Source 3"


def test_the_mix_holds_across_songs_and_restarts_unless_a_song_has_its_own(open_window, tmp_path):
    songs = album(tmp_path)
    window = open_window(songs[0].parent)
    wait_for_song(window, "One")
    window.type_into(window.find("gain", 0).middle, "-6")
    window.drag(window.source(3), behind := window.spot(180, 150))
    assert not window.title().startswith("*")
    window.key("ctrl+Right")
    wait_for_song(window, "Two")
    assert gains(window)[0] == -6 and window.source(3) == pytest.approx(behind, abs=5)
    window.click("This song")
    window.type_into(window.find("gain", 0).middle, "3")
    window.click("song 3")
    wait_for_song(window, "Three")
    assert gains(window)[0] == -6
    window.click("Mixes…", "mix name")
    window.type("Evening")
    window.key("Return", "space")
    window.click(window.at_time(20))
    window.quit()

    window = open_window()
    wait_for_song(window, "Three")
    assert float(window.state("clock")) == pytest.approx(20, abs=0.2)
    assert gains(window)[0] == -6 and window.source(3) == pytest.approx(behind, abs=5)
    window.click("song 2")
    wait_for_song(window, "Two")
    assert gains(window)[0] == 3 and window.state("This song") == "on"
    window.click("All songs", "Reset")
    assert gains(window)[0] == 0
    window.click("Mixes…", "Evening")
    assert gains(window)[0] == -6
    assert sorted(songs[0].parent.iterdir()) == sorted(songs)


def test_settings_of_a_recording_without_parts_are_remembered_but_a_cut_is_asked_about(open_window):
    window = open_window(QUARTET)
    window.wait_for_separation()
    window.type_into(window.find("gain", 1).middle, "-9")
    window.quit()
    window = open_window(QUARTET)
    window.source(4)
    assert gains(window) == [0, -9, 0, 0]
    window.click(window.source(1), window.at_time(10))
    window.key("ctrl+t", "ctrl+q")
    window.find("Save your changes?")


def test_a_queue_is_reordered_and_passes_over_a_bad_file(open_window, tmp_path):
    def titles():
        return [control.state for control in window.controls() if control.name.startswith("song ")]

    songs = album(tmp_path)
    (bad := tmp_path / "Broken.mp3").write_text("no sound")
    window = open_window(bad, *songs)
    wait_for_song(window, "One")
    wait_for(lambda: titles() == ["Broken", "playing One", "Two", "Three"] and window.shows("Skipped"), "the list")
    window.drag(window.find("song 4").middle, window.find("song 3").middle - [0, 8])
    assert titles() == ["Broken", "playing One", "Three", "Two"]
    window.click(window.at_time(39))
    wait_for_song(window, "Three")
    window.point_at("song 4")
    window.click("Take it out of the queue", "Repeat the queue, or one song", "The next song (Ctrl+Right)")
    wait_for_song(window, "One")
    assert titles() == ["Broken", "playing One", "Three"]


def test_an_unclear_folder_is_asked_about_and_a_thousand_songs_open(open_window, tmp_path):
    for name, seconds in (("wind", 1), ("rain", 2)):
        write_song(tmp_path / f"sounds/{name}.wav", np.outer(sine(300 * seconds, seconds), [1, 0.2]))
    window = open_window(tmp_path / "sounds")
    window.click("Play them together")
    assert window.state("label 2") == "wind"
    (tmp_path / "many").mkdir()
    for k in range(1000):
        (tmp_path / f"many/{k}.ogg").symlink_to(QUARTET)
    window.choose_file("ctrl+o", tmp_path / "many")
    window.key("Escape")
    window.click("An album…")
    window.type(tmp_path / "many")
    window.key("Return")
    window.find("1000 songs")
    assert window.state("song 3") == "2"


def test_the_cache_is_emptied_from_the_window(open_window, private_home, tmp_path):
    window = open_window(write_song(tmp_path / "song.wav"))
    wait_for(lambda: list(private_home.glob("acousma/stems/*/scene.json")), "the stems to be kept")
    window.click("Edit", "Preferences…", "Empty", "Close")
    assert not list(private_home.glob("acousma/stems/*"))
    assert np.abs(window.exported(tmp_path / "still.wav") - sf.read(tmp_path / "song.wav")[0]).max() < 1e-5


def test_playerctl_drives_it_and_a_second_start_hands_over(bus, open_window, tmp_path):
    def playerctl(*words):
        return subprocess.run(["playerctl", "-p", "acousma", *words],
                              capture_output=True, text=True, timeout=20).stdout.strip()

    songs = album(tmp_path)
    window = open_window(songs[0], songs[1])
    wait_for(lambda: playerctl("status") == "Playing", "it to play at once")
    said = playerctl("metadata", "-f", "{{title}} {{artist}} {{album}} {{mpris:length}}")
    assert said == "One The Sines Waves 40000000"
    playerctl("play-pause")
    assert playerctl("status") == "Paused"
    playerctl("position", "12")
    playerctl("position", "5+")
    assert float(playerctl("position")) == pytest.approx(17, abs=0.05)
    for words, answer in ((("shuffle", "On"), "On"), (("loop", "Track"), "Track"), (("volume", "0.5"), "0.500000")):
        playerctl(*words)
        assert playerctl(words[0])[:5] == answer[:5]
    playerctl("next")
    wait_for(lambda: playerctl("metadata", "title") == "Two", "the next song")

    ffmpeg("-f", "lavfi", "-i", "color=red:s=32x32", "-frames:v", 1, cover := songs[0].parent / "cover.png")
    acousma(songs[2].name, cwd=songs[2].parent)
    wait_for_song(window, "Three")
    art = wait_for(lambda: playerctl("metadata", "mpris:artUrl"), "the cover")
    assert open(art.removeprefix("file://"), "rb").read() == cover.read_bytes()
    assert "no such file" in acousma(tmp_path / "absent.mp3", status=1).stderr
    other = subprocess.Popen([ACOUSMA, "--new-window"])
    try:
        wait_for(lambda: "instance" in subprocess.run(["playerctl", "-l"], capture_output=True, text=True).stdout,
                 "a second player")
    finally:
        other.kill()
        other.wait()
