"""A JACK client that stays for a whole test. jack_lsp and jack_connect would come and go, and one that closes just as
another client arrives can hang, and the server with it.

Each line read is a JSON list of pairs of ports to connect. The answer is the list of all ports.
"""
import ctypes
import errno
import itertools
import json
import sys
import time

NO_START_SERVER = 1

jack = ctypes.CDLL("libjack.so.0")
jack.jack_client_open.restype = ctypes.c_void_p
jack.jack_get_ports.restype = ctypes.POINTER(ctypes.c_char_p)

deadline = time.monotonic() + 60
while not (client := ctypes.c_void_p(jack.jack_client_open(b"patchbay", NO_START_SERVER, None))):
    assert time.monotonic() < deadline
    time.sleep(0.1)

for line in sys.stdin:
    for source, target in json.loads(line):
        deadline = time.monotonic() + 10  # a client's ports are listed before it is active, and are refused until then
        while jack.jack_connect(client, source.encode(), target.encode()) not in (0, errno.EEXIST):
            assert time.monotonic() < deadline
            time.sleep(0.02)
    names = jack.jack_get_ports(client, None, None, ctypes.c_ulong(0))
    print(json.dumps([name.decode() for name in itertools.takewhile(bool, names or [])]), flush=True)
    jack.jack_free(names)
