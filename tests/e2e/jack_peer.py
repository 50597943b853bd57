"""A JACK client in the place of a DAW and its controller. Its ports are "noise", "midi", and "frame", which is the
transport's frame over 2 ** 24.

Each line read is a JSON list: ["midi", BYTES...], ["locate", FRAME], ["start"] or ["stop"].
"""
import collections
import ctypes
import json
import os
import sys

import numpy as np

NO_START_SERVER, OUTPUT, ROLLING = 1, 2, 1
FRAME_OFFSET = 20  # in a jack_position_t

jack = ctypes.CDLL("libjack.so.0")
for function in (jack.jack_client_open, jack.jack_port_register, jack.jack_port_get_buffer):
    function.restype = ctypes.c_void_p
client = ctypes.c_void_p(jack.jack_client_open(b"peer", NO_START_SERVER, None))
ports = {name: ctypes.c_void_p(jack.jack_port_register(client, name.encode(), kind, ctypes.c_ulong(OUTPUT),
                                                       ctypes.c_ulong(0)))
         for name, kind in (("noise", b"32 bit float mono audio"), ("frame", b"32 bit float mono audio"),
                            ("midi", b"8 bit raw midi"))}
messages = collections.deque()
random = np.random.default_rng(1)
position = ctypes.create_string_buffer(256)


@ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_uint32, ctypes.c_void_p)
def process(frames, _):
    noise, frame, midi = (ctypes.c_void_p(jack.jack_port_get_buffer(port, frames)) for port in ports.values())

    def samples(buffer):
        return np.ctypeslib.as_array(ctypes.cast(buffer, ctypes.POINTER(ctypes.c_float)), (frames,))
    samples(noise)[:] = random.uniform(-0.2, 0.2, frames)
    rolling = jack.jack_transport_query(client, position) == ROLLING
    first = ctypes.c_uint32.from_buffer(position, FRAME_OFFSET).value
    samples(frame)[:] = (first + np.arange(frames) * rolling) / 2 ** 24
    jack.jack_midi_clear_buffer(midi)
    while messages:
        jack.jack_midi_event_write(midi, 0, messages.popleft(), ctypes.c_size_t(3))
    return 0


jack.jack_set_process_callback(client, process, None)
jack.jack_activate(client)
print(flush=True)
for line in sys.stdin:
    word, *numbers = json.loads(line)
    if word == "midi":
        messages.append(bytes(numbers))
    else:
        getattr(jack, "jack_transport_" + word)(client, *numbers)
jack.jack_client_close(client)
os._exit(0)
