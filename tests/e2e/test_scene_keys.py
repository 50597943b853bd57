"""What a scene says of time, level and key, as `render` plays it."""
import json

import numpy as np
import pytest
import soundfile as sf
from harness import acousma, band, snr_db, tone_scene
from scipy.signal import istft, stft

RATE = 44100


def rendered(scene, *options, **keys):
    (changed := scene.with_name("changed.json")).write_text(json.dumps(json.loads(scene.read_text()) | keys))
    acousma("render", changed, "-o", scene.with_name("out.wav"), *options)
    return sf.read(scene.with_name("out.wav"))[0]


def decibels(sound):
    return 10 * np.log10((sound ** 2).sum(1).mean() + 1e-30)


@pytest.mark.parametrize("stretch", [1, 2])
def test_a_source_enters_and_fades_at_times_before_any_stretch(tmp_path, stretch):
    fade = [{"time": 1.5, "gain_db": 0}, {"time": 2.5, "gain_db": -20}]
    sound = rendered(tone_scene(tmp_path, 2, start=1, gains=fade, gain_db=-2), layout="ring8", gain_db=-3,
                     stretch=stretch)
    assert sound.shape == (3 * stretch * RATE, 8) and not sound[:int(0.99 * stretch * RATE)].any()
    levels = [decibels(sound[int(t * stretch * RATE) - 441:][:882]) for t in (1.3, 2, 2.7)]
    assert levels == pytest.approx(20 * np.log10(0.3 / np.sqrt(2)) - 5 + np.array([0, -10, -20]), abs=0.3)


@pytest.mark.parametrize("part, hz", [("rest", 500 * 2 ** (-1 / 12)), ("percussion", 500 * 2 ** (1 / 12))])
def test_the_scenes_pitch_is_added_to_all_but_percussion(tmp_path, part, hz):
    sound = rendered(tone_scene(tmp_path, 1, part=part, pitch=1), pitch=-2)
    assert np.abs(np.fft.rfft(sound[:, 0])).argmax() == pytest.approx(hz, abs=1)


def test_a_range_is_that_part_of_the_whole(tmp_path):
    scene = tone_scene(tmp_path, 4, path=[{"time": 0, "azimuth": 0}, {"time": 4, "azimuth": 300}])
    assert snr_db(rendered(scene)[2 * RATE:3 * RATE], rendered(scene, "--from", 2, "--to", 3)) > 100
    assert "nothing to render" in acousma("render", scene, "-o", tmp_path / "x.wav", "--from", 9, status=1).stderr


@pytest.mark.parametrize("name, rate", [("out.mp3", 44100), ("out.opus", 48000)])
def test_a_mix_is_written_compressed_but_not_for_an_array(tmp_path, name, rate):
    acousma("render", tone_scene(tmp_path, 2), "-o", tmp_path / name, "--layout", "stereo")
    sound, read_rate = sf.read(tmp_path / name)
    assert read_rate == rate and len(sound) / rate == pytest.approx(2, abs=0.06)
    assert decibels(sound[9000:-9000]) == pytest.approx(20 * np.log10(0.3 / np.sqrt(2)), abs=0.5)
    said = acousma("render", tmp_path / "scene.json", "-o", tmp_path / name, "--layout", "5.1", status=1).stderr
    assert "two channels" in said


@pytest.mark.parametrize("keys", [{"stretch": 1.001}, {"stretch": 1.3}, {"pitch": -2}])
def test_stems_that_change_alike_keep_the_level_of_the_whole(tmp_path, keys):
    # Each stem has a quarter of every other part, as errors of separation would leave it.
    parts = np.array(list(band(3).values()))
    stems = (0.25 + 0.25 * np.eye(3)) @ parts
    for name, sound in [*enumerate(stems), ("whole", stems.sum(0))]:
        sf.write(tmp_path / f"{name}.wav", np.outer(sound, [1, 1]), RATE, "FLOAT")
    (scene := tmp_path / "scene.json").write_text('{"version": 1}')
    apart, whole = (decibels(rendered(scene, sources=[{"file": f"{name}.wav", "origin_azimuth": 0} for name in names],
                                      **keys)) for names in (range(3), ["whole"]))
    assert apart == pytest.approx(whole, abs=0.3)


def test_stems_cut_by_soft_masks_are_as_loud_as_their_record_when_stretched(tmp_path):
    draw = np.random.default_rng(1)
    spectrum = stft(draw.normal(0, 0.05, 4 * RATE), nperseg=4096)[2]
    stems = istft(draw.dirichlet([0.3] * 4, spectrum.shape).transpose(2, 0, 1) * spectrum)[1]
    for name, sound in [*enumerate(stems), ("whole", stems.sum(0))]:
        sf.write(tmp_path / f"{name}.wav", np.outer(sound, [1, 1]), RATE, "FLOAT")
    (scene := tmp_path / "scene.json").write_text('{"version": 1}')
    apart, whole = (decibels(rendered(scene, sources=[{"file": f"{name}.wav", "origin_azimuth": 0} for name in names],
                                      stretch=1.25)) for names in (range(4), ["whole"]))
    assert apart == pytest.approx(whole, abs=0.3)


def test_a_loudspeaker_in_solo_is_the_only_one_heard(tmp_path):
    speakers = [{"azimuth": 30, "solo": True}, {"azimuth": -30}]
    left, right = np.abs(rendered(tone_scene(tmp_path, 1), layout={"speakers": speakers})).max(0)
    assert left > 0.2 and right == 0
