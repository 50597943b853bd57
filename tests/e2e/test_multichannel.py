"""Pieces of many channels, and sources that are diffused."""
import json

import jsonschema
import numpy as np
import pytest
import soundfile as sf
from harness import ROOT, acousma, ffmpeg, snr_db

RATE = 48000


def noise(channels, seconds=0.5):
    return np.random.default_rng(channels).uniform(-0.1, 0.1, (int(seconds * RATE), channels))


def rendered(piece, *options):
    done = acousma("render", piece, "-o", piece.parent / "out.wav", *options)
    return sf.read(piece.parent / "out.wav")[0], done.stderr


def scene_with(folder, sound, **keys):
    sf.write(folder / "piece.wav", sound, RATE, "FLOAT")
    scene = {"version": 2, "sources": [{"file": "piece.wav", **keys}]}
    jsonschema.validate(scene, json.loads((ROOT / "assets/schemas/scene.schema.json").read_text()))
    (folder / "scene.json").write_text(json.dumps(scene))
    return folder / "scene.json"


def places(layout):
    return [(s["azimuth"], s.get("elevation", 0)) for s in json.loads(acousma("layout", layout).stdout)["speakers"]]


def test_rings_pairs_and_domes_are_made_to_any_size():
    assert places("ring:3") == [(0, 0), (120, 0), (-120, 0)]
    assert [azimuth for azimuth, _ in places("pairs:8")] == [22.5, -22.5, 67.5, -67.5, 112.5, -112.5, 157.5, -157.5]
    heights = [elevation for _, elevation in places("dome:12,8,4")]
    assert [heights.count(height) for height in sorted(set(heights))] == [12, 8, 4]
    for name in ("ring:0", "pairs:7", "dome:", "ring:9999"):
        assert name in acousma("layout", name, status=1).stderr


@pytest.mark.parametrize("panner", ["vbap", "allrad", "dbap"])
def test_a_surround_file_passes_through_its_own_layout_unchanged(tmp_path, panner):
    sf.write(tmp_path / "plain.wav", sound := noise(6), RATE, "FLOAT")
    ffmpeg("-channel_layout", "5.1", "-i", tmp_path / "plain.wav", "-c:a", "pcm_f32le", tmp_path / "piece.wav")
    out, said = rendered(tmp_path / "piece.wav", "--layout", "5.1", "--panner", panner)
    assert snr_db(sound, out) > 100 and "warning" not in said


def test_eight_channels_that_do_not_tell_are_guessed_aloud_or_told(tmp_path):
    sf.write(tmp_path / "piece.wav", sound := noise(8), RATE, "FLOAT")
    out, said = rendered(tmp_path / "piece.wav", "--layout", "ring8")
    assert snr_db(sound, out) > 100 and said.startswith("warning:") and "--channels" in said
    out, said = rendered(tmp_path / "piece.wav", "--layout", "ring16", "--channels", "pairs:8")
    assert snr_db(sound, out[:, [1, 15, 3, 13, 5, 11, 7, 9]]) > 100 and not said
    said = acousma("render", tmp_path / "piece.wav", "-o", tmp_path / "x.wav", "--channels", "5.1", status=1).stderr
    assert "8 channels, which do not fit 5.1" in said


@pytest.mark.parametrize("names, layout", [("Film.L Film.R Film.C Film.LFE Film.Ls Film.Rs".split(), "5.1"),
                                           ([f"etude {n}" for n in range(1, 13)], "ring:12")])
def test_a_folder_of_mono_feeds_is_one_piece(tmp_path, names, layout):
    (tmp_path / "feeds").mkdir()
    for name, channel in zip(names, (sound := noise(len(names))).T):
        sf.write(tmp_path / f"feeds/{name}.wav", channel, RATE, "FLOAT")
    assert snr_db(sound, rendered(tmp_path / "feeds", "--layout", layout)[0]) > 100


def test_a_bed_turns_as_one_and_is_delivered_as_objects(tmp_path):
    scene = scene_with(tmp_path, sound := noise(8), channels="ring8", azimuth=90)
    assert snr_db(np.roll(sound, 2, 1), rendered(scene, "--layout", "ring8")[0]) > 80
    assert snr_db(np.roll(sound, 2, 1), rendered(scene, "--layout", "adm")[0]) > 80


def plane_wave(sound, order, azimuth, elevation):
    """ACN and SN3D, by SciPy's Legendre functions."""
    from scipy.special import factorial, lpmv
    a, e = np.radians([azimuth, elevation])
    return np.outer(sound, [np.sqrt((2 - (m == 0)) * factorial(n - abs(m)) / factorial(n + abs(m)))
                            * (-1) ** m * lpmv(abs(m), n, np.sin(e)) * (np.cos(m * a) if m >= 0 else np.sin(-m * a))
                            for n in range(order + 1) for m in range(-n, n + 1)])


@pytest.mark.parametrize("order", [1, 3, 7])
def test_a_field_turns(tmp_path, order):
    scene = scene_with(tmp_path, plane_wave(sound := noise(1), order, 40, 20), channels="ambix", azimuth=95)
    assert snr_db(plane_wave(sound, order, 135, 20), rendered(scene, "--layout", f"ambix{order}")[0]) > 80
    assert rendered(scene, "--layout", "ring8")[0].std(0).argmax() == 3
    left, right = rendered(scene)[0].std(0)
    assert left > 1.5 * right


def test_furse_malham_is_the_same_field(tmp_path):
    w, y, z, x = (field := plane_wave(noise(1), 1, -70, 30)).T
    scene = scene_with(tmp_path, np.c_[w / np.sqrt(2), x, y, z], channels="fuma")
    assert snr_db(field, rendered(scene, "--layout", "ambix1")[0]) > 80


def test_a_source_feeds_groups_on_faders_or_one_output(tmp_path):
    hall = {"version": 1, "speakers": [
        {"azimuth": 20, "groups": ["Mains"]}, {"azimuth": -20, "groups": ["Mains"]},
        {"azimuth": 120, "groups": ["Far"]}, {"azimuth": -120, "groups": ["Far"]},
        {"azimuth": 0, "name": "Soloist", "direct_out": True}]}
    jsonschema.validate(hall, json.loads((ROOT / "assets/schemas/layout.schema.json").read_text()))
    (tmp_path / "hall.json").write_text(json.dumps(hall))
    groups = [{"name": "Mains", "gain_db": 0}, {"name": "Far", "gain_db": -20}, {"name": "Roof"}]
    out, said = rendered(scene_with(tmp_path, sound := noise(2), groups=groups), "--layout", tmp_path / "hall.json")
    assert snr_db(np.c_[sound, sound / 10, np.zeros(len(sound))], out) > 100 and '"Roof"' in said
    out, _ = rendered(scene_with(tmp_path, sound := noise(1), output=5), "--layout", tmp_path / "hall.json")
    assert snr_db(np.outer(sound, [0, 0, 0, 0, 1]), out) > 100


def test_the_window_asks_what_the_channels_are(open_window, tmp_path):
    sf.write(tmp_path / "piece.wav", noise(4), RATE, "FLOAT")
    window = open_window(tmp_path / "piece.wav")
    window.click("Ambisonics, AmbiX")
    assert window.saved(tmp_path / "saved.json")["sources"][0]["channels"] == "ambix"
