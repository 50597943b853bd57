"""What a listener expects of a song's entities."""
import struct
import subprocess
import zlib

import numpy as np
import pytest
import soundfile as sf
from harness import BUILD, ROOT, acousma, band, snr_db, sources_in, stems_in, wait_for

MODEL = ROOT / "assets/parts/songs.model"


def separated(folder, mix, *options, rate=44100):
    sf.write(folder / "mix.wav", mix, rate, "FLOAT")
    acousma("separate", folder / "mix.wav", "-o", folder, *options)
    return {source["name"]: (source, stem) for source, stem in zip(sources_in(folder), stems_in(folder))}


def centred(mono):
    return np.outer(mono, [1, 1])


def chords(seconds, keys, seed):
    """Plucked notes, as stereo in which every partial has a place and a phase of its own."""
    t, draw = np.arange(seconds * 44100)[:, None] / 44100, np.random.default_rng(seed)
    sound = sum(np.sin(2 * np.pi * k * 440 * 2 ** ((key - 69) / 12) * t + draw.uniform(0, 7, 2))
                * draw.uniform(0.2, 1, 2) * np.exp(-(1 + k / 2) * ((t + i / 4) % 1)) / k
                for i, key in enumerate(keys) for k in range(1, 9))
    return 0.04 * sound / sound.std()


def test_twelve_seconds_of_singing_in_two_minutes_get_a_lead(tmp_path):
    parts = {name: centred(np.tile(sound, 10)) for name, sound in band(12).items()}
    parts["Lead"][:51 * 44100] = parts["Lead"][63 * 44100:] = 0
    found = separated(tmp_path, sum(parts.values()))
    assert snr_db(parts["Lead"], found["Lead"][1]) > 5


@pytest.mark.parametrize("pause", [2, 4])
def test_music_between_silences_is_separated_as_well_as_amid_music(tmp_path, pause):
    parts = {name: centred(sound) for name, sound in band(12).items()}
    mix = sum(parts.values()) + chords(12, [57, 60, 64, 67], 1)
    middle = slice(2 * 44100, 10 * 44100)
    amid = separated(tmp_path, mix)
    alone = separated(tmp_path, np.pad(mix[middle], [(pause * 44100,) * 2, (0, 0)]))
    losses = [snr_db(truth[middle], amid[name][1][middle])
              - snr_db(truth[middle], alone[name][1][pause * 44100:][:8 * 44100]) for name, truth in parts.items()]
    assert np.mean(losses) < 0.5


def test_an_instrumental_has_no_lead_to_speak_of(tmp_path):
    parts = band()
    mix = centred(parts["Bass"] + parts["Percussion"]) + chords(6, [60, 64, 67, 71], 1)
    found = separated(tmp_path, mix)
    assert {"Bass", "Percussion"} <= set(found)
    assert "Lead" not in found or snr_db(mix, mix - found["Lead"][1]) > 15


def test_a_wide_part_stays_one_entity_and_has_its_width(tmp_path):
    wide = chords(6, [57, 60, 64, 67, 71, 74], 1)
    found = separated(tmp_path, centred(sum(band().values())) + wide)
    assert list(found) == ["Lead", "Bass", "Percussion", "Rest"]
    assert found["Rest"][0]["origin_width"] > 40 and found["Bass"][0].get("origin_width", 0) < 15
    assert snr_db(wide, found["Rest"][1]) > 5


def test_an_instrument_that_stands_apart_from_a_wide_part_gets_an_entity(tmp_path):
    side = np.tan(np.radians(20)) / np.tan(np.radians(30))
    apart = np.outer(chords(6, [62, 69, 77], 2)[:, 0], [1 + side, 1 - side])
    found = separated(tmp_path, centred(sum(band().values())) + chords(6, [57, 60, 64, 67, 71, 74], 1) + apart)
    assert list(found) == ["Lead", "Bass", "Percussion", "Left 20", "Rest"]
    assert snr_db(apart, found["Left 20"][1]) > 5


def test_a_singer_alone_in_a_direction_is_the_lead_and_keeps_the_precision_of_panning(tmp_path):
    parts = [np.outer(sound, gains) for sound, gains in zip(band().values(), [(1, 1), (1, 0.2), (0.2, 1)])]
    found = separated(tmp_path, sum(parts))
    assert list(found) == ["Bass", "Lead", "Percussion"] and snr_db(parts[0], found["Lead"][1]) > 18


def panned(mono, degrees):
    side = np.tan(np.radians(degrees)) / np.tan(np.radians(30))
    return np.outer(mono, [1 + side, 1 - side]) / np.hypot(1, side)


def test_a_singer_doubled_at_both_sides_is_one_lead(tmp_path):
    parts = band()
    lead = panned(parts["Lead"], 14) + panned(np.roll(parts["Lead"], 900), -14)
    left, right = parts["Bass"] + chords(6, [57, 60], 1)[:, 0], parts["Percussion"] + chords(6, [62, 69], 2)[:, 0]
    found = separated(tmp_path, lead + panned(left, 14) + panned(right, -14) + 0.3 * chords(6, [48, 72, 79], 3))
    assert [name for name in found if name.startswith("Lead")] == ["Lead"] and snr_db(lead, found["Lead"][1]) > 5


def test_an_accompaniment_at_one_side_is_the_rest(tmp_path):
    keys = panned(chords(6, [57, 60, 64, 67], 1)[:, 0], 12) * 1.5 + 0.7 * chords(6, [62, 69, 77], 2)
    found = separated(tmp_path, centred(sum(band().values())) + keys)
    assert list(found) == ["Lead", "Bass", "Percussion", "Rest"] and snr_db(keys, found["Rest"][1]) > 5


def test_a_stream_gives_the_parts_half_a_second_late(tmp_path):
    parts = {name: centred(sound) for name, sound in band().items()}
    mix = (sum(parts.values()) + chords(6, [57, 60, 64, 67], 1)).astype("<f4")
    command = [BUILD / "acousma", "separate", "-", "-o", "-", "--method", "stream"]
    out = tmp_path / "streamed.wav"
    with out.open("wb") as file, subprocess.Popen(command, stdin=subprocess.PIPE, stdout=file) as program:
        program.stdin.write(b"RIFF\xff\xff\xff\xffWAVEfmt " + struct.pack("<IHHIIHH", 16, 3, 2, 44100, 352800, 8, 32)
                            + b"data\xff\xff\xff\xff")
        for end in range(8820, len(mix) + 1, 8820):
            program.stdin.write(mix[end - 8820:end].tobytes())
            program.stdin.flush()
            wait_for(lambda: out.stat().st_size >= 32 * (end - 44100 // 2), "all but the last half second")
    assert program.returncode == 0
    streamed = sf.read(out)[0].reshape(len(mix), 4, 2).swapaxes(0, 1)
    assert snr_db(mix, streamed.sum(0)) > 100
    best = separated(tmp_path, mix)
    for (name, truth), stem in zip(parts.items(), streamed):
        assert snr_db(truth, stem) > snr_db(truth, best[name][1]) - 1.5
    assert snr_db(streamed[0], separated(tmp_path, mix, "--method", "stream")["Lead"][1]) > 100


def test_a_stream_that_is_no_sound_is_refused():
    ended = subprocess.run([BUILD / "acousma", "separate", "-", "-o", "-", "--method", "stream"], input=b"ID3" * 999,
                           capture_output=True)
    assert ended.returncode == 1 and b"must be WAV" in ended.stderr and not ended.stdout


@pytest.mark.parametrize("rate", [8000, 22050, 96000])
def test_parts_are_found_at_any_rate_and_add_up_over_the_whole_band(tmp_path, rate):
    def at_rate(sound):
        return np.fft.irfft(np.fft.rfft(sound)[:2 * rate + 1], 4 * rate) * rate / 44100

    parts = {name: centred(at_rate(sound)) for name, sound in band(4).items()}
    mix = sum(parts.values()) + np.random.default_rng(1).normal(0, 0.001, (4 * rate, 2))
    found = separated(tmp_path, mix, rate=rate)
    assert all(snr_db(truth, found[name][1]) > 5 for name, truth in parts.items())
    assert snr_db(mix, sum(stem for _, stem in found.values())) > 90


def test_parts_do_not_depend_on_the_level_or_the_thread_count(tmp_path):
    mix = centred(sum(band(4).values())) + chords(4, [60, 64, 67], 1)
    lead = separated(tmp_path, mix, "--threads", 1)["Lead"][1]
    assert np.array_equal(lead, separated(tmp_path, mix, "--threads", 3)["Lead"][1])
    assert snr_db(lead, 1e5 * separated(tmp_path, mix / 1e5)["Lead"][1]) > 60


def signed(content):
    return content + struct.pack("<I", zlib.crc32(content))


@pytest.mark.parametrize("complaint, spoil", [
    ("not a model", lambda model: b"RIFF" + model),
    ("empty", lambda model: b""),
    ("cut short", lambda model: model[:10]),
    ("cut short", lambda model: model[:-1]),
    ("damaged", lambda model: model[:999] + bytes([model[999] ^ 1]) + model[1000:]),
    ("damaged", lambda model: model + b"\n"),
    ("newer", lambda model: signed(model[:8] + b"\2" + model[9:-4])),
    ("cannot be run", lambda model: signed(model[:12] + b"\x21" + model[13:-4])),
    ("too few", lambda model: signed(model[:12] + b"\x40" + model[13:-4])),
    ("too many", lambda model: signed(model[:12] + b"\x10" + model[13:-4])),
    ("not numbers", lambda model: signed(model[:32] + b"\0\x7e" + model[34:-4]))])
def test_a_wrong_or_cut_model_is_refused(tmp_path, complaint, spoil):
    (tmp_path / "mine.model").write_bytes(spoil(MODEL.read_bytes()))
    demo = ROOT / "assets/demo/demo.ogg"
    for command in (["separate", demo, "-o", tmp_path / "out"], ["play", demo], [demo]):
        said = acousma(*command, "--model", tmp_path / "mine.model", status=1).stderr
        assert "mine.model" in said and complaint in said
    assert not (tmp_path / "out").exists()


def test_karaoke_is_heard_long_before_the_song_is_separated(jack, open_window, tmp_path):
    # Twenty minutes take any machine a while to separate.
    sf.write(tmp_path / "bars.wav", centred(sum(band(12).values())), 44100, "FLOAT")
    subprocess.run(["ffmpeg", "-v", "error", "-stream_loop", "99", "-i", tmp_path / "bars.wav", "-ar", "16000",
                    tmp_path / "song.wav"], check=True)
    window = open_window(tmp_path / "song.wav")
    window.source(3)

    def voice_to_bass_db():
        powers = np.abs(np.fft.rfft(jack.record(8, 2)[:96000].sum(1))) ** 2  # two to a hertz
        return 10 * np.log10(powers[2 * 310:2 * 520].sum() / powers[2 * 60:2 * 110].sum())

    jack.wait_for_sound_from(1, 8)
    sung = voice_to_bass_db()
    window.key("k")
    assert voice_to_bass_db() < sung - 10
    window.click(window.at_time(1100))
    jack.wait_for_sound_from(1, 8)
    wait_for(lambda: voice_to_bass_db() < sung - 10, "the block at the playhead")  # until then the whole song plays
    assert window.shows("Separating the parts")
