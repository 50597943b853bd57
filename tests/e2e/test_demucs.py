"""HT Demucs in our engine, against what its makers' package gave for the same weights."""
import json
import os
import struct

import numpy as np
import pytest
import soundfile as sf
from harness import acousma, snr_db, sources_in, stems_in
from scipy.signal import resample_poly
from stand_ins import ANSWERS, RATE, STEP, song, stand_in

SOURCES = dict(lead="vocals", bass="bass", percussion="drums", guitar="guitar", piano="piano")


def parts_of(folder, mix, model, *options, rate=RATE):
    sf.write(folder / "mix.wav", mix, rate, "FLOAT")
    acousma("separate", folder / "mix.wav", "-o", folder / "out", "--model", model, *options)
    stems = stems_in(folder / "out")
    assert snr_db(mix, sum(stems)) > 90
    return {source["part"]: stem for source, stem in zip(sources_in(folder / "out"), stems) if "part" in source}


@pytest.mark.parametrize("precision, least_db", [("full", 80), ("auto", 30)])
@pytest.mark.parametrize("kind, seconds, count", [("four", 5.1, 3), ("six", 1.3, 5)])
def test_it_gives_what_the_makers_package_gives(tmp_path, kind, seconds, count, precision, least_db):
    parts = parts_of(tmp_path, song(seconds), stand_in(tmp_path / "model", kind), "--precision", precision)
    assert len(parts) == count
    for part, stem in parts.items():
        assert snr_db(np.load(ANSWERS)[f"{kind} {SOURCES[part]}"], stem[::STEP]) > least_db, part


def test_the_stems_do_not_depend_on_the_thread_count(tmp_path):
    model = stand_in(tmp_path / "model")
    one, three = (parts_of(tmp_path, song(5), model, "--threads", count)["lead"] for count in (1, 3))
    assert np.array_equal(one, three)


def test_another_rate_is_resampled_and_what_lies_above_the_models_band_stays_in_the_rest(tmp_path):
    model = stand_in(tmp_path / "model")
    shape = np.sin(np.linspace(0, np.pi, 5 * 3 * RATE))[:, None] ** 2
    high = 0.1 * np.sin(2 * np.pi * 9000 * np.arange(len(shape)) / (3 * RATE))[:, None] * shape
    sound = song(5, 3 * RATE) * shape
    lead = parts_of(tmp_path, sound, model, "--precision", "full", rate=3 * RATE)["lead"]
    assert snr_db(lead, parts_of(tmp_path, sound + high, model, "--precision", "full", rate=3 * RATE)["lead"]) > 60
    lows = [np.fft.rfft(stem, axis=0)[:5 * 3000] / len(stem)
            for stem in (lead, parts_of(tmp_path, resample_poly(sound, 1, 3), model, "--precision", "full")["lead"])]
    assert snr_db(*(low.view(float) for low in map(np.ascontiguousarray, lows))) > 25


@pytest.mark.parametrize("sound", [np.zeros((RATE, 2)), song(1)[:1], song(1)[:, 0]], ids=["silent", "a frame", "mono"])
def test_odd_recordings_are_separated_whole(tmp_path, sound):
    sf.write(tmp_path / "odd.wav", sound, 44100, "FLOAT")
    acousma("separate", tmp_path / "odd.wav", "-o", tmp_path / "out", "--model", stand_in(tmp_path / "model"))
    stereo = sound if sound.ndim == 2 else np.outer(sound, [1, 1]) / np.sqrt(2)
    assert sum(stems_in(tmp_path / "out")) == pytest.approx(stereo, abs=1e-5)


def test_a_guitar_can_be_asked_for_and_is_kept_in_a_scene(tmp_path):
    six = stand_in(tmp_path / "six", "six")
    guitar = parts_of(tmp_path, song(1.3), six, "--two-stems", "guitar")["guitar"]
    assert snr_db(np.load(ANSWERS)["six guitar"], guitar[::STEP]) > 30
    for given in ([tmp_path / "out/scene.json"], [tmp_path / "mix.wav", "--model", six]):
        acousma("render", *given, "-o", tmp_path / "again.wav", "--layout", "stereo")
        assert snr_db(song(1.3), sf.read(tmp_path / "again.wav")[0]) > 60
    assert "finds no guitar" in acousma("separate", tmp_path / "mix.wav", "-o", tmp_path, "--two-stems", "guitar",
                                        status=1).stderr


def complaint_about(model):
    sf.write(model.parent / "mix.wav", song(1), RATE, "FLOAT")
    said = acousma("separate", model.parent / "mix.wav", "-o", model.parent / "out", "--model", model, status=1).stderr
    assert not (model.parent / "out").exists()
    return said


@pytest.mark.parametrize("key, value", [
    ("cac", False), ("t_emb", "cape"), ("t_sparse_self_attn", True), ("multi_freqs", [0.1]), ("norm_starts", 1),
    ("t_sin_random_shift", 3), ("new_trick", 1), ("channels", 1e12), ("depth", 2.5), ("t_heads", 5), ("nfft", 300),
    ("segment", dict(_type="fraction", numerator=1, denominator=0)), ("sources", "vocals"), ("context", [[1]])])
def test_a_setting_that_is_not_implemented_is_refused_by_name(tmp_path, key, value):
    assert f'"{key}"' in complaint_about(stand_in(tmp_path / "model", **{key: value}))


@pytest.mark.parametrize("complaint, changes", [
    ("only HT Demucs", dict(metadata=dict(klass="demucs.hdemucs.HDemucs"))),
    ("quantised", dict(metadata=dict(structure="{}"))),
    ("damaged", dict(metadata=dict(kwargs="{"))),
    ("settings call for", dict(channels=24)),
    ("lacks the tensor", dict(t_layers=4)),
    ("no place for its tensor", dict(dconv_mode=1))])
def test_weights_that_do_not_fit_their_description_are_refused(tmp_path, complaint, changes):
    assert complaint in complaint_about(stand_in(tmp_path / "model", **changes))


def with_header(tensor):
    text = json.dumps({"a": dict(dtype="F16", shape=[2], data_offsets=[0, 4]) | tensor}).encode()
    return lambda _: struct.pack("<Q", len(text)) + text + bytes(4)


@pytest.mark.parametrize("complaint, spoil", [
    ("empty", lambda whole: b""),
    ("cut short", lambda whole: whole[:999]),
    ("cut short", lambda whole: whole[:-1]),
    ("not a safetensors", lambda whole: b"PK\3\4" + whole),
    ("not a safetensors", lambda whole: struct.pack("<Q", 2 ** 62) + whole[8:]),
    ("git lfs pull", lambda whole: b"version https://git-lfs.github.com/spec/v1\n"),
    ("not numbers", lambda whole: whole[:-2] + b"\0\x7e"),
    ("damaged", with_header(dict(shape=[2 ** 63 + 1, 2]))),
    ("damaged", with_header(dict(data_offsets="all"))),
    ("not a model of Demucs", with_header({}))])
def test_a_cut_or_foreign_file_is_refused(tmp_path, complaint, spoil):
    file = stand_in(tmp_path / "model") / "955717e8.safetensors"
    file.write_bytes(spoil(file.read_bytes()))
    said = complaint_about(file.parent)
    assert complaint in said and file.name in said


def test_an_absurdly_large_file_is_not_read(tmp_path):
    os.truncate(stand_in(tmp_path / "model") / "955717e8.safetensors", 2 ** 36)
    assert "over 1 GB" in complaint_about(tmp_path / "model")


@pytest.mark.parametrize("complaint, text", [
    ("not a model's list", "models: {"), ("not a model's list", "- 1"), ("must list", "models: []"),
    ("must list", "models: [../other]"), ("other.safetensors", "models: [other]"),
    ("a row for each", "models: [955717e8]\nweights: [[1], [1]]"),
    ("a column for each", "models: [955717e8]\nweights: [[1]]"),
    ("bass to no network", "models: [955717e8]\nweights: [[1, 0, 1, 1]]"),
    ('"shifts"', "models: [955717e8]\nshifts: 2")])
def test_a_wrong_list_of_networks_is_refused(tmp_path, complaint, text):
    (stand_in(tmp_path / "model") / "tiny.yaml").write_text(text)
    assert complaint in complaint_about(tmp_path / "model")
