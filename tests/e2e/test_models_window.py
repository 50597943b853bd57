"""The offer of a better model, as a listener meets it."""
import json

import numpy as np
import soundfile as sf
from harness import acousma, band, snr_db, sources_in, stems_in, wait_for
from stand_ins import stand_in


def song_in(folder):
    sf.write(folder / "song.wav", np.outer(sum(band(4).values()), [1, 1]), 44100, "FLOAT")
    return folder / "song.wav"


def remembered(home):
    return json.loads((home / "acousma/settings.json").read_text()).get("song_model")


def offers(window):
    return window.shows("No, thanks")


def test_the_first_song_offers_a_model_once_and_nothing_is_fetched_unasked(open_window, hub, private_home, tmp_path):
    window = open_window(song_in(tmp_path))
    wait_for(lambda: remembered(private_home) == "" and offers(window), "the offer")
    window.click("No, thanks")
    wait_for(lambda: not offers(window), "the offer to go")
    window.quit()
    window = open_window(tmp_path / "song.wav")
    window.source(3)
    assert not offers(window) and hub.asked == []


def test_a_refused_fetch_is_reported_and_the_built_in_model_stays(open_window, hub, private_home, tmp_path):
    hub.status = 403
    window = open_window(song_in(tmp_path))
    wait_for(lambda: remembered(private_home) == "" and offers(window), "the offer")
    window.click("Fetch it")
    window.find("That did not work")
    assert len(hub.asked) == 1 and remembered(private_home) == ""


def test_an_accepted_model_takes_over_the_song_with_its_mix_and_is_remembered(open_window, private_home, tmp_path):
    stand_in(private_home / "huggingface/hub/models--adefossez--HTDemucs/snapshots/any", name="htdemucs")
    acousma("separate", song_in(tmp_path), "-o", tmp_path / "direct", "--model", "htdemucs")
    for run in ("first", "second"):
        window = open_window(tmp_path / "song.wav")
        window.source(3)
        if run == "first":
            window.key("k")
            window.click("Use it")
            wait_for(lambda: remembered(private_home) == "htdemucs", "the choice")
        (saved := tmp_path / run).mkdir()
        window.choose_file("ctrl+shift+s", saved / "scene.json")
        wait_for(lambda: window.title() == "scene.json - Acousma", "the save")
        assert sources_in(saved)[0]["name"] == "Lead" and sources_in(saved)[0]["mute"]
        assert snr_db(stems_in(tmp_path / "direct")[0], stems_in(saved)[0]) > 60
        window.quit()
