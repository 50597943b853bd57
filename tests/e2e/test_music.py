"""Beats, bars, keys and notes on the command line, and the rhythm as `render` plays it."""
import json

import mido
import numpy as np
import pytest
import soundfile as sf
from harness import acousma
from scipy import signal

RATE = 44100


def place(track, seconds, sound):
    start = round(seconds * RATE)
    track[start:start + len(sound)] += sound[:max(len(track) - start, 0)]


def played(note, seconds, vibrato=0.0):
    t = np.arange(round(seconds * RATE)) / RATE
    phase = 2 * np.pi * np.cumsum(440 * 2 ** ((note - 69 + vibrato * np.sin(35 * t)) / 12)) / RATE
    return sum(np.sin(k * phase) / k ** 1.5 for k in range(1, 9)) * np.minimum(1, np.minimum(t, seconds - t) / 0.015)


def combo(beats, metre=4, first=0, tonic=57, minor=True):
    """Drums, a bass and chords on those beats. The bar begins at beat `first`, with the kick and a new chord."""
    track, draw, t = np.zeros(round((beats[-1] + 0.6) * RATE)), np.random.default_rng(1), np.arange(6000) / RATE
    third = 3 if minor else 4
    for b, (start, end) in enumerate(zip(beats, [*beats[1:], beats[-1] + 0.5])):
        bar, beat = divmod(b - first, metre)
        root, middle = [(0, third), (5, third), (0, third), (7, 4)][bar % 4]
        kick = np.sin(2 * np.pi * (50 * t - 2 * np.exp(-40 * t))) * np.exp(-25 * t)
        snare = draw.normal(0, 0.3, len(t)) * np.exp(-35 * t)
        place(track, start, 0.3 * (kick if beat == 0 or (metre == 4 and beat == 2) else snare))
        place(track, start, 0.08 * played(tonic - 24 + root, end - start))
        for step in (0, middle, 7):
            place(track, start, 0.03 * played(tonic + root + step, end - start))
    return track


def found_in(folder, sound):
    sf.write(folder / "in.wav", sound, RATE, "FLOAT")
    acousma("beats", folder / "in.wav", "-o", folder / "beats.json")
    return json.loads((folder / "beats.json").read_text())


@pytest.mark.parametrize("tempi, metre, first, tonic, minor, key", [
    ((104, 104), 4, 1, 54, True, "F# minor"), ((120, 138), 3, 2, 58, False, "Bb major")])
def test_beats_bars_and_key_are_found_also_when_the_tempo_drifts(tmp_path, tempi, metre, first, tonic, minor, key):
    beats = 1.3 + np.cumsum(60 / np.linspace(*tempi, 26))
    found = found_in(tmp_path, combo(beats, metre, first, tonic, minor))
    assert found["beats"][:26] == pytest.approx(beats, abs=0.015) and len(found["beats"]) <= 27
    assert found["downbeats"][:6] == pytest.approx(beats[first::metre][:6], abs=0.015)
    assert found["tempo"] == pytest.approx(np.mean(tempi), rel=0.02) and found["key"] == key


@pytest.mark.parametrize("kind", ["noise", "drone", "silence", "a moment"])
def test_what_has_no_pulse_gets_no_grid(tmp_path, kind):
    sound = {"noise": np.random.default_rng(1).normal(0, 0.1, 10 * RATE), "drone": 0.1 * played(50, 10),
             "silence": np.zeros(3 * RATE), "a moment": np.ones(30)}[kind]
    found = found_in(tmp_path, sound)
    assert (found["beats"], found["downbeats"], found["tempo"]) == ([], [], None)
    assert found["key"] is None or kind == "drone"


def midi_notes(file):
    """As start, end and number."""
    now, begun, notes = 0, {}, []
    for message in mido.MidiFile(file):
        now += message.time
        if message.type == "note_on":
            begun[message.note] = now
        elif message.type == "note_off":
            notes.append((begun.pop(message.note), now, message.note))
    return notes


def test_a_midi_file_has_the_notes_in_the_heard_key_on_the_scenes_beats(tmp_path):
    beats = 0.7 + np.cumsum(np.linspace(0.45, 0.6, 9))
    tune = [62, 64, 64, 65, 57, 69, 70, 69]
    sound = np.zeros(7 * RATE)
    for note, start, end in zip(tune, beats, beats[1:]):
        place(sound, start, 0.1 * played(note + 0.3, end - start - 0.02, vibrato=0.5))
    sf.write(tmp_path / "tune.wav", sound, RATE)
    (tmp_path / "scene.json").write_text(json.dumps({
        "version": 2, "pitch": -2, "stretch": 1.5, "beats": list(beats), "downbeats": list(beats[1::3]),
        "key": "D minor", "sources": [{"file": "tune.wav"}]}))
    acousma("notes", tmp_path / "scene.json", "-o", tmp_path / "tune.mid")
    starts, ends, numbers = zip(*midi_notes(tmp_path / "tune.mid"))
    assert list(numbers) == [note - 2 for note in tune]
    assert starts == pytest.approx(beats[:-1], abs=0.06) and ends == pytest.approx(beats[1:], abs=0.06)
    conductor, notes = (song := mido.MidiFile(tmp_path / "tune.mid")).tracks
    ticks = np.cumsum([message.time for message in notes])[[message.type == "note_on" for message in notes]]
    assert np.diff(ticks) / song.ticks_per_beat == pytest.approx(1, abs=0.15)
    assert [message.key for message in conductor if message.type == "key_signature"] == ["Cm"]
    assert [message.numerator for message in conductor if message.type == "time_signature"][-1] == 3


def clicks(times, seconds):
    """Those at even places are the beats, and louder."""
    track, t = np.zeros(round(seconds * RATE)), np.arange(900) / RATE
    for k, time in enumerate(times):
        place(track, time, (0.2 if k % 2 else 0.5) * np.random.default_rng(k).uniform(-1, 1, 900) * np.exp(-300 * t))
    return track


def attacks(sound, times):
    """When a tenth of the energy near each time has come, and how long it takes to nine tenths."""
    rises = [np.cumsum(sound[round((time - 0.05) * RATE):][:4410] ** 2) for time in times]
    tenth, most = np.transpose([np.searchsorted(rise / rise[-1], [0.1, 0.9]) for rise in rises]) / RATE
    return np.asarray(times) - 0.05 + tenth, most - tenth


def eighths(beats, swing=0.5):
    return np.interp(np.add.outer(np.arange(len(beats) - 1), [0, swing]).ravel(), np.arange(len(beats)), beats)


def rendered(folder, sound, *options, sources=({"azimuth": 30},), **keys):
    sf.write(folder / "clicks.wav", sound, RATE, "FLOAT")
    listed = [{"file": "clicks.wav"} | source for source in sources]
    (folder / "scene.json").write_text(json.dumps({"version": 2, "sources": listed} | keys))
    acousma("render", folder / "scene.json", "--layout", "stereo", "-o", folder / "out.wav", *options)
    return sf.read(folder / "out.wav")[0]


@pytest.mark.parametrize("keys", [{"swing": 0.667}, {"swing": 0.75, "pitch": 3}, {"swing": 0.6, "stretch": 1.25}])
def test_swing_moves_the_second_eighths_and_finds_the_beats_itself(tmp_path, keys):
    beats = 0.5 + 0.55 * np.arange(15)
    heard = rendered(tmp_path, clicks([*eighths(beats), beats[-1]], 9), version=1, **keys)[:, 0]
    wanted = eighths(beats, keys["swing"]) * keys.get("stretch", 1)
    starts, lengths = attacks(heard, wanted)
    assert starts == pytest.approx(wanted, abs=0.008) and np.median(lengths) < 0.008


def test_steady_evens_the_beats_out_and_sources_stay_in_step(tmp_path):
    beats = 0.5 + np.cumsum(np.random.default_rng(3).uniform(0.46, 0.54, 14))
    sources = [{"azimuth": 30}, {"azimuth": -30, "pitch": -4}]
    heard = rendered(tmp_path, clicks(eighths(beats), 9), sources=sources, beats=list(beats), steady=True)
    wanted = eighths(np.linspace(beats[0], beats[-1], 14))
    for channel in heard.T:
        assert attacks(channel, wanted)[0] == pytest.approx(wanted, abs=0.008)
    excerpt = rendered(tmp_path, clicks(eighths(beats), 9), "--from", beats[6], beats=list(beats), steady=True)
    later = wanted[13:] - wanted[12]
    assert attacks(excerpt[:, 0], later)[0] == pytest.approx(later, abs=0.008)


def test_a_held_note_keeps_its_pitch_and_level_through_swing(tmp_path):
    heard = rendered(tmp_path, 0.1 * np.sin(2 * np.pi * 440 * np.arange(4 * RATE) / RATE), swing=0.75,
                     beats=list(np.arange(9) / 2))[RATE // 2:-RATE // 2, 0]
    analytic = signal.hilbert(heard)[4000:-4000]
    hz = np.diff(np.unwrap(np.angle(analytic))[::882]) * 50 / (2 * np.pi)
    assert hz == pytest.approx(440, rel=0.005) and np.abs(analytic) == pytest.approx(0.1, rel=0.15)


@pytest.mark.parametrize("keys, complaint", [({"beats": [2, 1]}, "in order"), ({"beats": [1]}, "two"),
                                             ({"beats": ["1"]}, "numbers"), ({"swing": 0.9}, "swing"),
                                             ({"beats": [], "key": "H dur"}, "F# minor")])
def test_a_wrong_grid_is_named(tmp_path, keys, complaint):
    (tmp_path / "scene.json").write_text(json.dumps({"version": 2} | keys))
    assert complaint in acousma("render", tmp_path / "scene.json", "-o", tmp_path / "x.wav", status=1).stderr
