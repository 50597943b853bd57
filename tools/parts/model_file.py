"""The file of weights that analysis/songs/song_model.cpp reads."""
import struct
import zlib
from pathlib import Path

import torch

from .network import Network

VERSION = 1


def write_model(network: Network, path: Path) -> None:
    with torch.no_grad():
        weights = torch.cat([layer.flatten() for layer in network.exported()]).numpy().astype("<f2")
    content = b"ACOUPART" + struct.pack("<6I", VERSION, *network.widths, len(weights)) + weights.tobytes()
    pending = path.with_name(path.name + ".pending")
    pending.write_bytes(content + struct.pack("<I", zlib.crc32(content)))
    pending.replace(path)
