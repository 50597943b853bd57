import json
import re
import subprocess
import time

import numpy as np
import pytest
import soundfile as sf
from harness import ACOUSMA, acousma, running, sine, stalled, tone_scene, wait_for
from scipy.signal import correlate
from sound_server import RATE, STEREO, SURROUND


def playing(*arguments):
    return running(ACOUSMA, "play", *arguments)


def test_sinks_and_sources_are_listed_as_the_desktop_names_them(desktop):
    listed = acousma("devices").stdout
    assert f"Desk Speakers\t{desktop.kind}\t2 out\t0 in\t48000 Hz\tdefault\tdesk\n" in listed
    assert f"Kino Světozor\t{desktop.kind}\t6 out" in listed and "Monitor of Desk Speakers" in listed
    assert "32 out" not in listed


@pytest.mark.parametrize("device", [[], ["--device", "default"], ["--device", "Desk"]])
def test_a_layout_too_large_for_the_sink_is_refused_and_its_preview_offered(pulse, tmp_path, device):
    words = ("play", tone_scene(tmp_path, 1), "--layout", "ring8", *device)
    said = acousma(*words, status=1).stderr
    assert '8 output channels are needed, but "Desk Speakers" has 2' in said and "--preview" in said
    assert "stopped at 1.0 s" in acousma(*words, "--preview").stdout


def test_presets_reach_the_loudspeakers_that_they_name(desktop, tmp_path):
    desktop.add_sink("seven", "Seven", SURROUND + ["side-left", "side-right"])
    desktop.add_sink("sides", "Sides", ["front-left", "front-right", "front-center", "lfe", "side-left", "side-right"])
    for sink, layout, azimuth, *heard in [
            ("cinema", "5.1", 0, "front-center"), ("cinema", "5.1", -110, "rear-right"),
            ("cinema", "quad", 135, "rear-left"), ("cinema", "headphones", 0, *STEREO),
            ("seven", "7.1", 90, "side-left"), ("seven", "7.1", -135, "rear-right"),
            ("sides", "5.1", 110, "side-left")]:
        with playing(tone_scene(tmp_path, azimuth=azimuth), "--layout", layout, "--device", sink):
            desktop.wait_for_sound_from(sink, *heard)


def test_the_users_own_channel_numbers_are_never_remapped(desktop, tmp_path):
    speakers = [{"channel": i + 1, "azimuth": a} for i, a in enumerate([30, -30, 0, 180, 110])]
    (tmp_path / "mine.json").write_text(json.dumps({"version": 1, "speakers": speakers}))
    with playing(tone_scene(tmp_path), "--layout", tmp_path / "mine.json", "--device", "cinema"):
        desktop.wait_for_sound_from("cinema", SURROUND[2])


@pytest.mark.parametrize("chmap, centre", [("", 4), ('chmap [ "FL,FR" "FL,FR,FC,LFE,RL,RR" ]', 2)])
def test_plain_alsa_gets_its_usual_order_unless_the_driver_names_another(pulse, private_home, tmp_path, chmap, centre):
    # ALSA's null device takes sound as fast as it comes, so a pipe to a sink sets the pace.
    pipe = f"|tee {tmp_path}/card.raw | pacat -d cinema --format=float32le --channels=6 --rate=44100"
    (private_home / ".asoundrc").write_text(
        f'pcm.card {{ type file; file "{pipe}"; format raw; slave.pcm {{ type null; {chmap} }} }}\n')
    with playing(tone_scene(tmp_path), "--layout", "5.1", "--device", "card", "--loop"):
        def power():
            raw = np.fromfile(tmp_path / "card.raw", np.float32) if (tmp_path / "card.raw").exists() else np.zeros(6)
            return list(sums) if (sums := (raw[:len(raw) // 6 * 6].reshape(-1, 6) ** 2).sum(0)).sum() > 100 else None
        heard = wait_for(power, "sound on the card")
    assert heard[centre] > 0.999 * sum(heard)


@pytest.mark.long
def test_a_minute_of_playing_and_of_live_input_has_no_gap(desktop, tmp_path):
    desktop.add_sink("browser", "Browser", STEREO)
    desktop.pactl("set-default-source", "browser.monitor")
    with playing(tone_scene(tmp_path, 220, azimuth=10), "--layout", "stereo", "--device", "browser"), \
            playing("--input", "default", "--layout", "stereo") as live:
        desktop.wait_for_sound_from("desk", *STEREO)
        time.sleep(3)  # while it finds where the source is
        desktop.check_unbroken(60, ("browser", 0, 500), ("desk", 0, 500))
        assert live.poll() is None


@pytest.mark.parametrize("method", ["live", "stream"])
@pytest.mark.alone
def test_the_delay_of_a_live_input_is_what_it_says(pulse, tmp_path, method):
    # The noise goes to the sink's rear pair directly, and to its front pair through us.
    noise = np.random.default_rng(1).normal(0, 0.05, (30 * RATE, 1)) * [1, 1]
    sf.write(tmp_path / "noise.wav", noise, RATE, "FLOAT")
    pulse.pactl("load-module", "module-remap-sink", "sink_name=front", "master=cinema", "channels=2", "remix=no",
                "master_channel_map=front-left,front-right", "channel_map=front-left,front-right")
    pulse.pactl("load-module", "module-remap-source", "source_name=rear", "master=cinema.monitor", "channels=2",
                "remix=no", "master_channel_map=rear-left,rear-right", "channel_map=front-left,front-right")
    with playing("--input", "rear", "--device", "front", "--layout", "stereo", "--method", method) as live, running(
            "paplay", "-d", "cinema", "--channel-map=rear-left,rear-right", "--no-remix", tmp_path / "noise.wav"):
        pulse.wait_for_sound_from("cinema", *SURROUND[:4])
        takes = [pulse.recorder("cinema")(3)]
        with stalled(live):  # a dropout must not leave it late
            time.sleep(0.6)
        takes.append(pulse.recorder("cinema")(4)[RATE:])
    delays_ms = [(np.argmax(correlate(heard[:, 0], heard[:, 2])) - len(heard) + 1) * 1000 / RATE for heard in takes]
    said_ms = int(re.search(r"heard (\d+) ms late", live.stderr.read())[1])
    assert said_ms == pytest.approx(delays_ms[0], abs=30)
    assert delays_ms[1] < said_ms + 100
    assert method == "live" or delays_ms[0] < 1000


def test_the_monitor_of_the_sink_in_use_is_refused(desktop):
    said = acousma("play", "--input", "Monitor of Desk", status=1).stderr
    assert '"Monitor of Desk Speakers" hears all that is played to "Desk Speakers"' in said


@pytest.mark.alone
def test_latency_is_as_asked_or_grows_after_dropouts(pulse, tmp_path):
    def latencies_ms(*options):
        with playing(tone_scene(tmp_path), "--layout", "stereo", *options) as play:
            pulse.wait_for_sound_from("desk", *STEREO)
            for _ in range(3):
                with stalled(play):
                    time.sleep(0.4)
                time.sleep(0.6)
            pulse.wait_for_sound_from("desk", *STEREO)
        return [int(ms) for ms in re.findall(r"latency (?:of|grew to) (\d+) ms", play.stderr.read())]
    first, grown = latencies_ms()
    assert first < 60 < grown < 130
    assert latencies_ms("--latency", 150) == [pytest.approx(140, abs=30)]
    acousma("play", tone_scene(tmp_path), "--latency", 0, status=2)


@pytest.mark.alone
def test_a_calibration_runs_through_a_loop(desktop, tmp_path):
    # Each ear hears both loudspeakers, the far one late and soft; the second is 2 ms further away.
    desktop.add_sink("ears", "Ears", STEREO)
    room = "pan=stereo|c0=c0|c1=c1,asplit[a][b];[a]adelay=0S|96S[near];" \
           "[b]pan=stereo|c0=0.6*c1|c1=0.6*c0,adelay=108S|12S[far];[near][far]amix"
    raw = f"--format=float32le --channels=2 --rate={RATE}"
    loop = subprocess.Popen(
        f"parec -d desk.monitor {raw} --latency-msec=20 | ffmpeg -v error -probesize 32 -f f32le -ac 2 -ar {RATE} -i - "
        f"-filter_complex '{room}' -flush_packets 1 -f f32le - | pacat -d ears {raw} --latency-msec=200",
        shell=True)
    try:
        wait_for(lambda: desktop.pactl("list", "short", "sink-inputs"), "the loop")
        acousma("calibrate", "run", "--speakers", 2, "--input", "ears.monitor", "--latency", 250, "-o",
                tmp_path / "room.json")
    finally:
        desktop.remove_sink("ears")
        subprocess.run(["pkill", "-P", str(loop.pid)])
        loop.wait()
    left, right = json.loads((tmp_path / "room.json").read_text())["speakers"]
    assert 20 < left["azimuth"] < 40 and right["azimuth"] == pytest.approx(-left["azimuth"], abs=2)
    assert right["distance"] - left["distance"] == pytest.approx(0.002 * 343, abs=0.02)


@pytest.mark.parametrize("how", ["by name", "with an input"])
def test_when_its_sink_goes_playback_stops_and_does_not_move(desktop, tmp_path, how):
    desktop.add_sink("browser", "Browser", STEREO)
    tone = (tone_scene(tmp_path), "--layout", "stereo", "--device")
    with playing(*tone, "browser"), playing(*(
            [*tone, "Desk Speakers"] if how == "by name" else ["--input", "browser.monitor"])) as play:
        desktop.wait_for_sound_from("desk", *STEREO)
        desktop.pactl("set-default-sink", "cinema")
        finish = desktop.recorder("cinema")
        desktop.remove_sink("desk")
        assert play.wait(20) == 1
        assert not finish(1).any()
    assert re.search('"Desk Speakers".* has stopped', play.stderr.read())


def test_the_default_is_followed_to_another_sink(desktop, tmp_path):
    desktop.add_sink("phones", "Headphones", STEREO)
    with playing(tone_scene(tmp_path)):
        desktop.wait_for_sound_from("desk", *STEREO)
        desktop.make_default("phones")
        desktop.remove_sink("desk")
        desktop.wait_for_sound_from("phones", *STEREO)


def treble_scene(folder):
    sf.write(folder / "treble.wav", sine(12000, 60, RATE), RATE)
    (folder / "scene.json").write_text(json.dumps({"version": 2, "sources": [{"file": "treble.wav"}]}))
    return folder / "scene.json"


@pytest.mark.parametrize("channels, rate, then", [(["mono"], 16000, "desk"), (STEREO, RATE, "cinema"),
                                                  ([f"aux{k}" for k in range(8)], RATE, "desk")])
def test_a_stream_that_is_moved_is_opened_anew_for_its_sink(desktop, tmp_path, channels, rate, then):
    desktop.add_sink("first", "First", channels, rate)
    desktop.make_default("first")
    with playing(treble_scene(tmp_path)) as player:
        assert '"First"' in player.stderr.readline()
        if then == "desk":
            desktop.make_default(then)
        else:  # as the desktop's mixer does for one program; PipeWire 0.3.65 drops some such requests

            def moved():
                stream = desktop.pactl("list", "short", "sink-inputs").split()
                if stream and "2ch" in stream:
                    subprocess.run(["pactl", "move-sink-input", stream[0], then], capture_output=True)
                return "6ch" in stream
            wait_for(moved, "a stream for six channels", pause=1)
        desktop.wait_for_sound_from(then, *STEREO)


def test_the_sink_of_the_environment_is_the_default(desktop, monkeypatch, tmp_path):
    monkeypatch.setenv("PULSE_SINK", "cinema")
    with playing(tone_scene(tmp_path), "--layout", "5.1"):
        desktop.wait_for_sound_from("cinema", "front-center")


@pytest.mark.parametrize("modules, heard", [
    (["module-remap-sink sink_name=inner master=desk", "module-remap-sink sink_name=effects master=inner"],
     "desk.monitor"),
    (["module-combine-sink sink_name=effects slaves=desk,cinema"], "desk.monitor"),
    (["module-null-sink sink_name=effects", "module-loopback source=effects.monitor sink=desk"], "desk.monitor"),
    (["module-null-sink sink_name=effects", "module-remap-source source_name=tap master=effects.monitor"], "tap")])
def test_feedback_through_filters_is_refused(desktop, modules, heard):
    desktop.add_sink("browser", "Browser", STEREO)
    for module in modules:
        desktop.pactl("load-module", *module.split())
    with playing("--input", "browser.monitor", "--device", "effects") as player:
        assert "playing on" in player.stderr.readline()
    assert "would feed back" in acousma("play", "--input", heard, "--device", "effects", status=1).stderr


def test_playback_outlasts_a_suspended_sink(pulse, tmp_path):
    with playing(tone_scene(tmp_path), "--layout", "stereo") as player:
        pulse.wait_for_sound_from("desk", *STEREO)
        pulse.pactl("suspend-sink", "desk", "1")
        time.sleep(7)  # longer than a silent device is trusted
        pulse.pactl("suspend-sink", "desk", "0")
        pulse.wait_for_sound_from("desk", *STEREO)
        assert player.poll() is None
