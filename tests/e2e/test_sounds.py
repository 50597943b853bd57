"""The commands that analyse, change and mix sounds."""
import csv
import json
import os
import subprocess

import numpy as np
import pytest
import soundfile as sf
from harness import ROOT, acousma, band, snr_db, sources_in, stems_in
from informed_reader import read_stems

CORPUS = ROOT.parent / "shared/corpus"
TIME = np.arange(3 * 44100) / 44100
NOTE = sum(0.2 / k * np.sin(2 * np.pi * 330 * k * TIME) for k in range(1, 6)) * np.sin(np.pi * TIME / 3) ** 0.5


def written(file, sound, subtype="FLOAT"):
    sf.write(file, sound, 44100, subtype)
    return file


@pytest.mark.parametrize("channels", [1, 2])
def test_a_band_in_one_place_is_split_into_named_parts(tmp_path, channels):
    parts = band()
    mix = written(tmp_path / "mix.wav", np.tile(sum(parts.values())[:, None], channels))
    acousma("separate", mix, "-o", tmp_path)
    found = {source["name"]: stem for source, stem in zip(sources_in(tmp_path), stems_in(tmp_path))}
    for name, truth in parts.items():
        assert snr_db(truth, found[name][:, 0] * np.sqrt(2 / channels)) > 5, name
    assert {source["origin_azimuth"] for source in sources_in(tmp_path)} == {0}
    assert snr_db(sum(parts.values()), sum(found.values())[:, 0] * np.sqrt(2 / channels)) > 90


@pytest.mark.parametrize("name", ["Lead", "Bass", "Percussion"])
def test_one_instrument_is_not_split(tmp_path, name):
    acousma("separate", written(tmp_path / "solo.wav", band()[name]), "-o", tmp_path)
    assert len(sources_in(tmp_path)) == 1


@pytest.mark.skipif(not CORPUS.exists(), reason="the corpus of real recordings is not beside the checkout")
def test_a_real_singer_is_found_as_the_lead(tmp_path):
    stems = {file.stem: sf.read(file)[0] for file in (CORPUS / "stems/band2").iterdir()}
    acousma("separate", written(tmp_path / "mix.wav", sum(stems.values())), "-o", tmp_path)
    assert sources_in(tmp_path)[0]["part"] == "lead" and snr_db(stems["vocals"], stems_in(tmp_path)[0]) > 8


ODD = {"opposite": np.stack([NOTE, -NOTE], 1), "one side": np.stack([NOTE, 0 * NOTE], 1),
       "silence": np.zeros((9999, 2)), "dc": np.full((9999, 2), 0.5), "short": np.array([[0.1, 0.2]] * 5)}


@pytest.mark.parametrize("name, rate", [*[(name, 44100) for name in ODD], ("one side", 8000), ("one side", 192000)])
def test_odd_recordings_give_stems_that_add_up(tmp_path, name, rate):
    sf.write(tmp_path / "odd.wav", ODD[name], rate, "FLOAT")
    acousma("separate", tmp_path / "odd.wav", "-o", tmp_path)
    assert np.abs(sum(stems_in(tmp_path)) - ODD[name]).max() < 1e-5


def test_partials_play_back_transposed_and_with_a_label(tmp_path):
    acousma("partials", written(tmp_path / "in.wav", NOTE), "-o", tmp_path / "a.sdif", "--residual", tmp_path / "r.wav")
    acousma("synth", tmp_path / "a.sdif", "-o", tmp_path / "back.wav")
    back = sf.read(tmp_path / "back.wav")[0]
    assert snr_db(NOTE, back) > 40 and snr_db(NOTE, back + sf.read(tmp_path / "r.wav")[0]) > 80
    acousma("synth", tmp_path / "a.sdif", "-o", tmp_path / "up.flac", "--pitch", 12, "--stretch", 2,
            "--label", "Opus 1")
    up = sf.read(tmp_path / "up.flac")[0]
    assert len(up) == 2 * len(NOTE) and np.argmax(np.abs(np.fft.rfft(up))) / 6 == pytest.approx(660, abs=1)
    assert acousma("label", tmp_path / "up.flac").stdout == "Opus 1\n"
    assert "no label" in acousma("label", tmp_path / "back.wav", status=1).stderr


def test_side_information_for_partials_goes_through_a_file(tmp_path):
    noisy = written(tmp_path / "noisy.wav", NOTE + np.random.default_rng(1).normal(0, 0.05, len(NOTE)))
    acousma("partials", noisy, "-o", tmp_path / "a.sdif", "--inform", written(tmp_path / "clean.wav", NOTE),
            "--side", tmp_path / "side")
    acousma("partials", noisy, "-o", tmp_path / "b.sdif", "--side", tmp_path / "side")
    acousma("synth", tmp_path / "b.sdif", "-o", tmp_path / "back.wav")
    assert snr_db(NOTE, sf.read(tmp_path / "back.wav")[0]) > 30


def test_side_and_compact_files_that_were_saved_still_play(tmp_path):
    saved = ROOT / "tests/fixtures/partials-1"
    clean = NOTE[44100:44100 + 13230]
    acousma("partials", saved / "noisy.flac", "-o", tmp_path / "a.sdif", "--side", saved / "noisy.side")
    acousma("synth", tmp_path / "a.sdif", "-o", tmp_path / "a.wav")
    assert snr_db(clean[2000:-2000], sf.read(tmp_path / "a.wav")[0][2000:-2000]) > 30
    acousma("synth", saved / "note.partials", "-o", tmp_path / "b.wav")
    heard, truth = (np.abs(np.fft.rfft(sound[2000:10820] * np.hanning(8820)))[66:331:66]
                    for sound in (sf.read(tmp_path / "b.wav")[0], clean))
    assert 20 * np.log10(heard / truth) == pytest.approx([0] * 5, abs=1.5)


def test_two_voices_in_mono_come_apart(tmp_path):
    def line(keys, slope):
        hz = 440 * 2 ** ((np.array(keys)[(TIME * len(keys) / 3).astype(int)] - 69 + 0.1 * np.sin(33 * TIME)) / 12)
        return sum(0.1 * np.sin(2 * np.pi * k * np.cumsum(hz) / 44100) / k ** slope for k in range(1, 9))

    lines = [line([72, 74, 71, 69], 1), line([56, 53, 58], 0.7)]
    acousma("separate", written(tmp_path / "duet.wav", sum(lines)), "--voices", "-o", tmp_path)
    assert [source["name"] for source in sources_in(tmp_path)] == ["Higher voice", "Lower voice"]
    for truth, stem in zip(lines, stems_in(tmp_path)):
        assert snr_db(truth, stem[:, 0] * (sum(lines).std() / sum(stems_in(tmp_path))[:, 0].std())) > 10


def test_resynth_transposes_a_note(tmp_path):
    acousma("resynth", written(tmp_path / "in.wav", NOTE[:44100]), "-o", tmp_path / "up.flac", "--method", "fm",
            "--pitch", 7)
    assert np.argmax(np.abs(np.fft.rfft(sf.read(tmp_path / "up.flac")[0]))) == pytest.approx(494.4, abs=1)


def test_a_picture_goes_through_a_flac_file(tmp_path):
    pixels = np.add.outer(5 * np.arange(24), 8 * np.arange(16)).astype(np.uint8)
    (tmp_path / "in.pgm").write_bytes(b"P5 16 24 255\n" + pixels.tobytes())
    sound = written(tmp_path / "in.wav", NOTE + np.random.default_rng(1).normal(0, 0.02, len(NOTE)))
    acousma("picture", sound, "--hide", tmp_path / "in.pgm", "-o", tmp_path / "marked.flac")
    assert "16 by 24" in acousma("picture", tmp_path / "marked.flac", "-o", tmp_path / "out.png").stdout
    read = subprocess.check_output(["ffmpeg", "-v", "error", "-i", tmp_path / "out.png", "-f", "rawvideo", "-"])
    assert np.abs(np.frombuffer(read, np.uint8).astype(int) - pixels.ravel()).mean() < 5
    assert "no picture" in acousma("picture", sound, "-o", tmp_path / "x.png", status=1).stderr
    assert "not a whole PNG" in acousma("picture", sound, "--hide", sound, "-o", tmp_path / "x.wav", status=1).stderr


def test_modes_and_noise_list_what_is_there(tmp_path):
    hiss = np.random.default_rng(1).normal(0, 0.001, len(TIME))
    bell = written(tmp_path / "bell.wav", 0.5 * np.cos(2 * np.pi * 900 * TIME) * 10 ** (-100 * TIME / 20) + hiss)
    mode = np.loadtxt(acousma("modes", bell, "--count", 1).stdout.splitlines()[1:], delimiter=",")
    assert mode == pytest.approx([900, -6.02, 0, 100], abs=0.5)
    levels = np.loadtxt(acousma("noise", bell, "--method", "welch").stdout.splitlines()[1:], delimiter=",")
    assert np.median(levels[:, 1]) == pytest.approx(-60, abs=0.3)


def test_a_repaired_integer_file_keeps_every_other_sample(tmp_path):
    damaged = np.stack([NOTE, NOTE / 2, -NOTE], 1)
    damaged[44100:48510] = 0
    given = written(tmp_path / "in.flac", damaged, "PCM_16")
    acousma("repair", "--gap", "1:1.1", given, "-o", tmp_path / "out.flac")
    mended = sf.read(tmp_path / "out.flac")[0]
    assert snr_db(-NOTE[44100:48510], mended[44100:48510, 2]) > 30
    mended[44100:48510] = 0
    assert np.array_equal(mended, sf.read(given)[0])
    acousma("repair", given, "--gap", "2:1", "-o", tmp_path / "x.wav", status=2)
    assert "lasts 3.000 s" in acousma("repair", given, "--gap", "2:4", "-o", tmp_path / "x.wav", status=1).stderr


def test_integer_output_that_would_clip_gets_one_reported_gain(tmp_path):
    done = acousma("repair", written(tmp_path / "in.wav", 8 * NOTE), "--gap", "1:1.01", "-o", tmp_path / "out.flac")
    assert "gain of -8." in done.stderr
    assert snr_db(NOTE / np.abs(NOTE).max(), sf.read(tmp_path / "out.flac")[0]) > 60


def test_notes_are_csv_in_which_a_name_stays_text(tmp_path):
    written(tmp_path / "a.wav", NOTE)
    (tmp_path / "s.json").write_text(json.dumps({"version": 1, "sources": [{"file": "a.wav", "name": '=A1,"é"'}]}))
    acousma("notes", tmp_path / "s.json", "-o", tmp_path / "notes.csv")
    rows = list(csv.DictReader((tmp_path / "notes.csv").read_text("utf-8").splitlines()))
    assert rows[100]["source"] == '\'=A1,"é"' and float(rows[100]["hz"]) == pytest.approx(330, abs=1)


def test_an_informed_mix_survives_conversion_and_says_when_it_has_not(tmp_path):
    parts = {name: 5 * np.stack([sound, sound], 1) for name, sound in band().items()}
    stems = [written(tmp_path / f"{name}.wav", sound) for name, sound in parts.items()]
    assert "would clip" in acousma("mix", *stems, "-o", tmp_path / "mix.flac", "--side", tmp_path / "key").stdout
    assert sf.info(tmp_path / "mix.flac").subtype == "PCM_16"
    gain = 0.99 / np.abs(sum(parts.values())).max()

    def separated(name, *conversion, side=()):
        subprocess.run(["ffmpeg", "-y", "-v", "error", "-i", tmp_path / "mix.flac", *conversion, tmp_path / name],
                       check=True)
        return acousma("separate", tmp_path / name, "-o", tmp_path / "out", "--method", "live", *side).stderr

    def worst(scale=gain, late=0):
        assert [source["name"] for source in sources_in(tmp_path / "out")] == list(parts)
        found = stems_in(tmp_path / "out")
        return min(snr_db(scale * truth, stem[late:]) for truth, stem in zip(parts.values(), found))

    assert separated("plain.wav", "-map_metadata", "-1", "-c:a", "pcm_s24le") == "" and worst() > 20
    assert "mark is gone" in separated("lossy.mp3")
    separated("lossy.mp3", "-af", "volume=0.5,adelay=300S:all=1", "-b:a", "320k", side=("--side", tmp_path / "key"))
    assert worst(gain / 2, 300) > 15
    assert "another recording" in acousma("separate", stems[0], "-o", tmp_path, "--side", tmp_path / "key",
                                          status=1).stderr


def test_the_documented_format_is_enough_to_read_an_informed_mix(tmp_path):
    parts = {name: np.stack([sound, pan * sound], 1) for (name, sound), pan in zip(band(2).items(), (1, 0.5, -0.8))}
    acousma("mix", *(written(tmp_path / f"{name}.wav", sound) for name, sound in parts.items()),
            "-o", tmp_path / "mix.flac")
    acousma("separate", tmp_path / "mix.flac", "-o", tmp_path / "out")
    found = read_stems(*sf.read(tmp_path / "mix.flac", dtype="int16"))
    for (name, truth), ours in zip(parts.items(), stems_in(tmp_path / "out"), strict=True):
        assert snr_db(truth, found[name]) > 20 and snr_db(ours, found[name]) > 80


def test_the_cache_has_a_limit(tmp_path):
    done = acousma("separate", written(tmp_path / "in.flac", NOTE, "PCM_16"), "-o", tmp_path / "out", status=1,
                   env=os.environ | {"ACOUSMA_CACHE_GB": "0.0001"})
    assert "limit" in done.stderr and not (tmp_path / "out").exists()
