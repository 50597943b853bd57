"""Cutting, fading and moving sounds in the lanes, and editing partials, checked by the sound that comes out."""
import json

import numpy as np
import pytest
import soundfile as sf
from harness import snr_db, wait_for
from test_daily_use import RATE, level_at, tone


def lanes_with(open_window, folder, sound, **source):
    """On two loudspeakers a stereo sound plays as it is."""
    sf.write(folder / "sound.wav", np.outer(sound, [1, 1]), RATE, "FLOAT")
    (folder / "piece.json").write_text(json.dumps({"version": 2, "layout": "stereo", "view": {"timeline": "lanes"},
                                                   "sources": [{"file": "sound.wav", **source}]}))
    window = open_window(folder / "piece.json")
    window.find("lane 1")
    return window


def test_a_sound_is_trimmed_faded_split_copied_and_looped(open_window, tmp_path):
    noise = np.random.default_rng(1).normal(0, 0.1, 4 * RATE)
    window = lanes_with(open_window, tmp_path, noise)
    window.drag(window.at_time(0.01, 1), window.at_time(1.01, 1))
    window.drag(window.at_time(3.99, 1), window.at_time(2.99, 1))
    with window.holding(window.at_time(1.02, 1, 4), window.at_time(1.52, 1, 4)):
        assert window.shows("Fade in 0.5")
    window.click(window.at_time(2, down=-8))
    window.key("ctrl+t")
    window.click(window.at_time(2.5, 1))
    window.key("ctrl+c", "Delete")
    window.click(window.at_time(4, down=-8))
    window.key("ctrl+v", "ctrl+l")

    heard = window.exported(tmp_path / "out.wav")[:, 0]
    first, second = window.saved(tmp_path / "saved.json")["sources"][0]["regions"]
    times = [first["start"], first["offset"], first["fade_in"], second["start"], second["offset"], second["length"]]
    assert times == pytest.approx([1, 1, 0.5, 4, 2, 2], abs=0.02)
    assert not heard[:int(0.98 * RATE)].any() and not heard[int(2.02 * RATE):int(3.98 * RATE)].any()
    assert heard[int(1.2 * RATE):int(1.3 * RATE)].std() == pytest.approx(0.05, rel=0.1)
    assert snr_db(noise[70000:85000], heard[70000:85000]) > 100
    period = round((second["loop"]["end"] - second["loop"]["start"]) * RATE)
    again = round(second["start"] * RATE) + period
    assert snr_db(noise[round(second["offset"] * RATE):][:30000], heard[again:again + 30000]) > 100


def test_a_new_sound_enters_at_the_playhead_and_the_stems_line_up(open_window, tmp_path):
    window = lanes_with(open_window, tmp_path, tone(300, 2))
    sf.write(tmp_path / "late.wav", tone(700, 1), RATE, "FLOAT")
    window.click(window.at_time(2.5, down=-8))
    window.choose_file("ctrl+i", tmp_path / "late.wav")
    window.find("lane 2")
    window.click("File", "Export the stems…")
    window.type(tmp_path / "stems")
    window.key("Return")
    wait_for((tmp_path / "stems/late.wav").exists, "the stems")
    early, late = (sf.read(tmp_path / f"stems/{name}.wav")[0] for name in ("sound", "late"))
    assert len(early) == len(late) and np.flatnonzero(late)[0] / RATE == pytest.approx(2.5, abs=0.01)


def test_points_show_their_value_and_can_be_typed_and_an_orbit_has_ends(open_window, tmp_path):
    window = lanes_with(open_window, tmp_path, tone(300, 4), gains=[{"time": 1, "gain_db": -24}])
    with window.holding(window.at_time(1, 1, 19), window.at_time(2, 1, 19)):
        assert window.shows("2.00 s   -24.0 dB")
    window.double_click(window.at_time(2, 1, 19), lambda: window.shows("Gain, dB"))
    window.type("-7.5")
    window.key("Return", "Escape")
    window.click("Left")
    window.type_into("orbit from", "1")
    window.type_into("orbit to", "3")
    source = window.saved(tmp_path / "saved.json")["sources"][0]
    assert source["gains"][0]["gain_db"] == -7.5
    assert [(key["time"], round(key["azimuth"])) for key in source["path"]] == [(1, 0), (3, 90)]
    window.click("Straight")
    assert window.saved(tmp_path / "straight.json")["sources"][0]["straight_path"]


def test_the_loop_stays_on_its_music_when_a_stretch_is_undone_and_comes_back_with_the_view(open_window, tmp_path):
    window = lanes_with(open_window, tmp_path, tone(300, 4))
    window.type_into("speed", "50")
    window.drag(window.at_time(1, down=-8), window.at_time(2, down=-8))
    window.key("ctrl+z")
    window.click("+")
    shown = window.find("timeline").state
    window.saved(tmp_path / "saved.json")
    window.quit()

    window = open_window(tmp_path / "saved.json")
    window.find("lane 1")
    assert [float(window.find(name).state) for name in ("from", "to", "speed")] == pytest.approx([1, 2, 100], abs=0.01)
    assert window.find("timeline").state == shown and window.find("Loop").state == "on"


def test_a_click_on_a_zoomed_line_selects_that_partial_and_it_becomes_a_source(open_window, tmp_path):
    window = lanes_with(open_window, tmp_path, tone(440, 1) + tone(1320, 1))
    window.key("Next", "p")
    box = window.find("spectrogram")
    line = np.array([box.middle[0], box.bottom - (box.bottom - box.top) * np.log2(1320 / 40) / 9])
    window.point_at(line)
    window.act("keydown", "ctrl")
    window.act("click", "--repeat", 20, "--delay", 20, 4)  # until its breakpoints lie far apart
    window.act("keyup", "ctrl")
    for step in range(8):
        window.click(line + (37 * step, 0))
        assert window.shows(": 1 of ") and window.shows("1320.0 Hz   -26 dB")
        window.click((box.middle[0], box.bottom - 20))
        assert window.shows(": 0 of ")

    window.click(line)
    window.type_into("gain", "-6")
    window.type_into("cents", "50")
    window.click("Make a source")
    window.source(2)
    heard = window.exported(tmp_path / "out.wav")[RATE // 10:-RATE // 10]
    assert level_at(heard, 1320)[0] < -40
    assert [level_at(heard, hz)[0] for hz in (440, 1320 * 2 ** (1 / 24))] == pytest.approx([0, -6], abs=0.3)
    window.key("ctrl+z", "ctrl+z", "ctrl+z")
    assert window.title() == "piece.json - Acousma"


def test_a_width_is_dragged_on_the_stage_and_drawn_in_the_lane(open_window, tmp_path):
    window = lanes_with(open_window, tmp_path, tone(300, 4))
    window.click("source 1")
    radius = np.linalg.norm(window.find("left edge").middle - window.listener)
    window.drag("left edge", window.spot(75, radius))
    assert window.saved(tmp_path / "wide.json")["sources"][0]["width"] == pytest.approx(150, abs=4)
    window.click(window.at_time(1, 1), button=3)
    window.click("Width")
    window.double_click(window.at_time(2, 1, 12), lambda: window.state("lane 1") != "0 0")
    source = window.saved(tmp_path / "drawn.json")["sources"][0]
    assert source["widths"][-1]["time"] == pytest.approx(2, abs=0.03) and "gains" not in source
