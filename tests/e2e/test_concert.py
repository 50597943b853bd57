"""Inputs, the transport, remote control and recording, among real clients of a JACK server."""
import json
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import soundfile as sf
from harness import ACOUSMA, acousma, jack_tool, running, snr_db, tone_scene, wait_for
from scipy.signal import correlate

RATE = 48000
NOISE_DB = 10 * np.log10(0.2 ** 2 / 3)


@contextmanager
def daw():
    process = subprocess.Popen([sys.executable, Path(__file__).with_name("jack_peer.py")], text=True,
                               stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    process.stdout.readline()
    try:
        yield lambda *words: print(json.dumps(words), file=process.stdin, flush=True)
    finally:
        process.stdin.close()
        process.wait(20)


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as taken:
        taken.bind(("127.0.0.1", 0))
        return taken.getsockname()[1]


def osc(port, message):
    subprocess.run(["oscsend", "127.0.0.1", str(port), *message.split()], check=True)


def heard(jack, *ports, seconds=1):
    jack_tool("jack_rec", "-f", jack.folder / "ports.wav", "-d", str(seconds), "-b", "32", *ports,
              seconds=seconds + 20).check_returncode()
    return sf.read(jack.folder / "ports.wav", always_2d=True)[0]


def feed(jack, number):
    wait_for(lambda: f"Acousma:in_{number}" in jack.ports("Acousma:in"), "the inputs")

    def connected():  # a port is listed a moment before its client is active
        return jack_tool("jack_connect", "peer:noise", f"Acousma:in_{number}", seconds=10).returncode == 0
    wait_for(connected, "the connection")


def lag_of(later, earlier):
    return correlate(later, earlier).argmax() - len(earlier) + 1


def decibels(sound):
    return 10 * np.log10((sound ** 2).mean(0) + 1e-30)


def test_the_last_of_128_inputs_comes_out_as_it_is_in_the_same_period_beside_a_file(jack, tmp_path):
    port = free_port()
    with daw(), running(ACOUSMA, "play", "--inputs", 128, "--layout", "ring8", "--osc", port):
        feed(jack, 128)
        osc(port, "/spat/serv sifffff deg 128 90 0 0.6 0 0")
        jack.wait_for_sound_from(7, 8)
        sent, played = heard(jack, "peer:noise", "Acousma:out_7").T
    lag = lag_of(played, sent)
    assert 0 <= lag <= 128 and snr_db(sent[:-lag or None], played[lag:]) > 80

    with daw(), running(ACOUSMA, "play", tone_scene(tmp_path, azimuth=90), "--inputs", 2, "--layout", "ring8",
                        "--master", -6, "--osc", port, "--osc-distance", "adm"):
        feed(jack, 2)
        osc(port, "/adm/obj/2/aed fff 180 0 0.5")
        wanted = [20 * np.log10(0.3 / np.sqrt(2)) - 6, NOISE_DB - 6]
        wait_for(lambda: decibels(jack.record(8))[[2, 4]] == pytest.approx(wanted, abs=0.2), "the file and the input")


def test_a_card_with_brackets_in_its_name_is_reached(jack, tmp_path):
    name = "Scarlett 18i20 (3rd Gen)"
    with running("jack_thru", name):
        wait_for(lambda: len(jack.ports(name)) == 4, "the card")
        with running(ACOUSMA, "play", tone_scene(tmp_path, azimuth=-30), "--device", name, "--layout", "stereo"):
            wait_for(lambda: heard(jack, name + ":output_2").std() > 0.2, "sound through the card")


@pytest.mark.skipif(not shutil.which("pw-jack"), reason="PipeWire's JACK library is not installed")
@pytest.mark.parametrize("desktop", ["PipeWire"], indirect=True)
def test_pipewire_gets_the_same_ports(desktop, tmp_path):
    with running("pw-jack", ACOUSMA, "play", tone_scene(tmp_path, azimuth=30), "--inputs", 3, "--layout", "stereo"):
        wait_for(lambda: "Acousma:in_3" in jack_tool("pw-jack", "jack_lsp", seconds=10).stdout, "the inputs")
        wait_for(lambda: any(desktop.recorder(sink)(0.5)[:, 0].std() > 0.2 for sink in desktop.channels), "the tone")


def test_files_follow_the_transport_to_the_sample(jack, tmp_path):
    sound = np.random.default_rng(3).uniform(-0.2, 0.2, 200 * RATE).astype("f")
    sf.write(tmp_path / "tape.wav", sound, RATE, "FLOAT")
    (tmp_path / "tape.json").write_text('{"version": 2, "sources": [{"file": "tape.wav"}]}')

    def in_step(earliest):
        frame, played = heard(jack, "peer:frame", "Acousma:out_1").T
        first = round(frame[0] * 2 ** 24)
        tape = sound[first:first + len(played)]
        lag = lag_of(played, tape)
        return first >= earliest and 0 < lag <= 128 and snr_db(tape[:-lag], played[lag:]) > 80 and lag

    with daw() as transport, running(ACOUSMA, "play", tmp_path / "tape.json", "--device", "jack", "--layout", "ring8",
                                     "--follow-transport"):
        assert not jack.record(8).any()
        transport("start")
        lag = wait_for(lambda: in_step(0), "the start")
        transport("locate", 100 * RATE + 37)
        assert wait_for(lambda: in_step(100 * RATE), "the jump") == lag
        transport("stop")
        wait_for(lambda: not jack.record(8).any(), "silence")


@pytest.mark.alone
def test_a_recorded_performance_renders_as_it_was_heard(jack, tmp_path):
    port = free_port()
    (tmp_path / "show.json").write_text(json.dumps({
        "version": 2, "cues": [{"key": 1, "name": "far", "glide": 0.8}],
        "sources": [{"input": 1, "midi": [{"sets": "gain_db", "channel": 1, "controller": 7}],
                     "snapshots": [{"key": 1, "azimuth": -135, "distance": 3, "gain_db": 0}]}]}))
    with daw() as controller, running(ACOUSMA, "play", tmp_path / "show.json", "--inputs", 1, "--layout", "ring8",
                                      "--osc", port, "--midi", "peer", "--record", tmp_path / "kept.json") as play:
        feed(jack, 1)
        jack.wait_for_sound_from(1, 8)
        with running("jack_rec", "-f", tmp_path / "hall.wav", "-d", 5, "-b", 32, *jack.ports("Acousma:out")) as hall:
            for step in ("/adm/obj/1/azim f 90", "/spat/serv sifffff car 1 1 0 0 0.5 0", 64, "/adm/obj/1/mute i 1",
                         "/adm/obj/1/mute i 0", "/adm/env/change s far"):
                time.sleep(0.5)
                osc(port, step) if isinstance(step, str) else controller("midi", 0xB0, 7, step)
            hall.wait(60)
        play.send_signal(signal.SIGINT)
        play.wait(30)
    acousma("render", tmp_path / "kept.json", "-o", tmp_path / "again.wav")
    live, again = sf.read(tmp_path / "hall.wav")[0], sf.read(tmp_path / "again.wav")[0]
    again = again[lag_of(again.sum(1), live.sum(1)):][:len(live)]
    tenths = [decibels(sound.reshape(-1, RATE // 10, 8).swapaxes(0, 1)).clip(-60) for sound in (live, again)]
    assert len(set(tenths[0].argmax(1))) >= 4 and tenths[0].max(1).min() == -60
    # All but the tenths of a second in which something jumped.
    assert (np.abs(tenths[0] - tenths[1]).max(1) < 0.5).sum() >= len(tenths[0]) - 10
    assert snr_db(live, again) > 15


def test_an_encoder_turns_a_source_by_steps_and_its_loss_is_told(jack, tmp_path):
    scene = tone_scene(tmp_path, midi=[{"sets": "azimuth", "channel": 2, "controller": 16, "encoding": "relative"}])
    with daw() as controller:
        assert acousma("devices", "--midi").stdout == "peer:midi\n"
        play = subprocess.Popen([ACOUSMA, "play", scene, "--device", "jack", "--layout", "ring8", "--midi", "peer",
                                 "--loop"], stderr=subprocess.PIPE, text=True)
        jack.wait_for_sound_from(1, 8)
        for _ in range(32):
            controller("midi", 0xB1, 16, 1)
        jack.wait_for_sound_from(8, 8)
    try:
        assert "playing on" in play.stderr.readline()
        assert 'warning: the MIDI port "peer:midi" has gone' in play.stderr.readline()
        with daw() as controller:
            assert "is back" in play.stderr.readline()
            for _ in range(32):
                controller("midi", 0xB1, 16, 126)
            jack.wait_for_sound_from(2, 8)
    finally:
        play.kill()


def test_the_speaker_test_steps_through_all_with_bass_for_a_subwoofer_and_obeys_the_master(jack, tmp_path):
    (tmp_path / "hall.json").write_text(json.dumps({"version": 1, "speakers": [
        {"azimuth": 30, "name": "Stage left"}, {"azimuth": -30}, {"azimuth": 0, "subwoofer": True}]}))
    with running(ACOUSMA, "play", "--speaker-test", "--loop", "--layout", tmp_path / "hall.json", "--device", "jack",
                 "--master", -20) as play:
        sound = jack.record(3, 5)
    assert "loudspeaker 1, Stage left" in play.stderr.read()
    assert np.abs(sound).max() < 0.05 and (np.abs(sound).max(0) > 0.002).all()
    power = np.abs(np.fft.rfft(sound, axis=0)) ** 2
    low = power[:200 * len(sound) // RATE].sum(0) / power.sum(0)
    assert low[2] > 0.9 > 0.6 > low[0]


def test_the_calibrations_probe_obeys_the_halls_master_and_mute(jack, open_window, private_home, tmp_path):
    (private_home / "acousma/settings.json").write_text(
        '{"version": 1, "layout": "ring8", "device": "system", "hall_gain_db": -20}')
    window = open_window(tone_scene(tmp_path, 1))
    window.source(1)
    window.click("Hall", "Calibrate", "Measure, facing ahead")
    wait_for(lambda: jack.ports("Acousma:in"), "the measurement")
    assert -62 < 20 * np.log10(np.abs(jack.record(8, 5)).max()) < -59.9  # its own level is -40 dB
    window.key("shift+m")
    wait_for(lambda: not jack.ports("Acousma:in"), "it to stop", 10)


def test_a_concert_in_the_window(jack, open_window, tmp_path):
    with daw() as controller:
        window = open_window("--inputs", "1")
        feed(jack, 1)
        jack.wait_for_sound_from(1, 8)
        window.key("shift+m")
        window.find("The hall is muted")
        assert not jack.record(8).any()
        window.click("Mute all", "Cues", "Add a cue")
        radius = np.hypot(*(window.source(1) - window.listener))
        window.drag(window.source(1), window.spot(90, radius))
        window.click("Add a cue", "Control", "midi", "peer:midi", "Record")
        window.key("space", "g")
        jack.wait_for_sound_from(1, 8)
        window.key("g")
        jack.wait_for_sound_from(3, 8)
        source, = window.saved(tmp_path / "concert.json")["sources"]
        assert [round(source["path"][i]["azimuth"]) for i in (0, -1)] == [90, 90]
        assert min(key["azimuth"] for key in source["path"]) == pytest.approx(0, abs=0.25)  # as it is thinned
        window.key("space")
        window.click("Sources", "On groups", "MIDI…", "To Front")
        controller("midi", 0xB0, 7, 0)
        wait_for(lambda: not jack.record(8).any(), "the knob to close the fader")
    wait_for(lambda: window.shows("No MIDI: peer:midi has gone"), "the loss of the port")
    assert json.loads((jack.folder / "acousma/settings.json").read_text())["midi_port"] == "peer:midi"
    acousma("render", tmp_path / "concert.json", "-o", tmp_path / "again.wav")
    assert decibels(sf.read(tmp_path / "again.wav")[0][-RATE // 2:])[2] == pytest.approx(NOISE_DB, abs=0.5)
