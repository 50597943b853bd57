import socket
import struct
import subprocess

import numpy as np
from harness import ACOUSMA, acousma, running, tone_scene, wait_for

PLAY = (ACOUSMA, "play", "--device", "system")


def test_devices_are_listed_and_one_too_small_is_refused_with_the_numbers(jack, tmp_path):
    assert "system\tJACK Audio Connection Kit\t16 out" in acousma("devices").stdout
    (tmp_path / "big.json").write_text('{"version": 1, "speakers": [{"channel": 20, "azimuth": 0}]}')
    scene = tone_scene(tmp_path, 1)
    message = acousma("play", scene, "--device", "system", "--layout", tmp_path / "big.json", status=1).stderr
    assert '20 output channels are needed, but "system" has 16' in message
    assert "stopped at 1.0 s" in acousma("play", scene, "--device", "system").stdout


def test_osc_moves_a_playing_source_and_answers_queries(jack, tmp_path):
    with socket.socket(type=socket.SOCK_DGRAM) as answers:
        answers.bind(("127.0.0.1", 0))
        answers.settimeout(20)
        port = answers.getsockname()[1] - 1
        with running(*PLAY, tone_scene(tmp_path), "--layout", "ring8", "--loop", "--osc", port):
            jack.wait_for_sound_from(1, 8)
            assert not jack.ports("Acousma:in")
            for message in ("/adm/obj/1/azim f -90", "/adm/obj/1/azim f nan", "/adm/obj/1/azim s left"):
                subprocess.run(["oscsend", "127.0.0.1", str(port), *message.split()], check=True)
            answers.sendto(b"\xff" * 33, ("127.0.0.1", port))
            jack.wait_for_sound_from(7, 8)
            subprocess.run(["oscsend", "127.0.0.1", str(port), "/adm/obj/1/azim"], check=True)
            assert answers.recv(99) == b"/adm/obj/1/azim\0,f\0\0" + struct.pack(">f", -90)
            with open("/proc/net/udp") as sockets:
                assert f"0100007F:{port:04X}" in sockets.read()  # loopback alone


def test_a_live_input_is_found_where_it_is(jack):
    with running("jack_simple_client"), running(*PLAY, "--input", "system", "--layout", "5.1") as play:
        inputs = wait_for(lambda: len(found := jack.ports("Acousma:in")) == 2 and found, "the inputs")
        jack.connect(wait_for(lambda: jack.ports("jack_simple_client:output1"), "a tone")[0], inputs[1])
        jack.wait_for_sound_from(2, 6)
        assert np.abs(jack.record(6)).max() > 0.1
    assert "ms late" in play.stderr.read()


def test_when_the_device_vanishes_play_stops_and_says_so(jack, tmp_path):
    with running(*PLAY, tone_scene(tmp_path), "--layout", "ring8", "--loop") as play:
        jack.wait_for_sound_from(1, 8)
        jack.stop()
        assert play.wait(30) == 1
    assert '"system" has stopped' in play.stderr.read()
