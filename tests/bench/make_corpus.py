#!/usr/bin/python3
"""Draws new mixes from a corpus's stems, heads and rooms, so that a change is judged on many cases.

    make_corpus.py CORPUS OUT [--seed N] [--cases N] [--other-half]

OUT is a corpus of links to the old one, with simulated rooms and a new cases.json: give it to score.py as --corpus.
"""
import argparse
import json
import random
from pathlib import Path
from typing import Any, Optional

import numpy as np
import rooms
import soundfile as sf
from measures import RATE

# The widest azimuth, the least angle between two sources, and the source counts of each family.
FAMILIES = {"panned": (30, 9, (2, 3, 3, 4, 4)), "binaural": (65, 20, (2, 3, 3, 4, 4)), "room": (65, 25, (2, 3))}


def spaced(choices: list[int], count: int, gap: int, draw: random.Random) -> list[int]:
    while True:
        azimuths = draw.sample(choices, count)
        ordered = sorted(azimuths)
        if all(b - a >= gap for a, b in zip(ordered, ordered[1:])):
            return azimuths


def draw_case(corpus: Path, family: str, index: int, draw: random.Random, other_half: bool = False) -> dict[str, Any]:
    widest, gap, counts = FAMILIES[family]
    measured = json.loads((corpus / "azimuths.json").read_text())
    pieces = sorted((corpus / "stems").iterdir())
    piece = pieces[index % len(pieces)]
    stems = draw.sample(sorted(piece.iterdir()), draw.choice(counts))
    response: Optional[str] = None
    choices = list(range(-widest, widest + 1))
    if family != "panned":
        kind = "rooms/surrey" if family == "room" else "heads"
        fitted = [name for name in measured if "cipic" in name and other_half][::2]
        response = draw.choice([name for name in measured if name.startswith(kind) and name not in fitted])
        choices = [azimuth for azimuth in measured[response] if abs(azimuth) <= widest]
    return {"name": f"{family}-{piece.name}-{len(stems)}-{index}", "family": family,
            "stems": [str(stem.relative_to(corpus)) for stem in stems],
            "azimuths": spaced(choices, len(stems), gap, draw),
            "gains_db": [draw.randint(-3, 3) for _ in stems], "response": response}


def draw_simulated(corpus: Path, out: Path, family: str, index: int, draw: random.Random) -> dict[str, Any]:
    """Writes its responses too."""
    case = draw_case(corpus, "panned", index, draw)
    noise, count = np.random.default_rng(draw.getrandbits(32)), len(case["stems"])
    if family == "studio":
        kind, responses = "desk", rooms.studio(case["azimuths"], noise)
    elif index % 7 == 6:
        kind, responses = "tape", rooms.tape(case["azimuths"], noise)
    else:
        count = min(count, 3)
        case["azimuths"] = spaced(list(range(-55, 56)), count, 25, draw)
        kind, responses = rooms.microphones(index % 7, case["azimuths"], noise)
    name = f"{family}-{kind}-{Path(case['stems'][0]).parent.name}-{count}-{index}"
    sf.write(out / "simulated" / f"{name}.wav", np.hstack(responses), RATE, "FLOAT")
    return case | {"name": name, "family": family, "stems": case["stems"][:count], "response": f"simulated/{name}"}


def draw_song(corpus: Path, index: int, draw: random.Random) -> dict[str, Any]:
    """Stereo stems as they were mixed, each from any song, so their balance and their notes are new."""
    roles = [("vocals", "horns"), ("bass", "rhythm"), ("drums",), ("guitar", "keys", "other")]
    stems = [draw.choice([file for file in sorted(corpus.glob("stems/band*/*")) if file.stem in role])
             for role in roles]
    if stems[1].stem == "rhythm":  # which has its own drums
        del stems[2]
    return {"name": f"produced-{index}", "family": "produced",
            "stems": [str(stem.relative_to(corpus)) for stem in stems]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cases", type=int, default=24, help="for each family")
    parser.add_argument("--other-half", action="store_true", help="only heads that fit_head_model.py --half leaves out")
    args = parser.parse_args()
    (args.out / "simulated").mkdir(parents=True)
    for name in ("stems", "heads", "rooms"):
        (args.out / name).symlink_to((args.corpus / name).resolve())
    draw = random.Random(args.seed)
    cases = [draw_case(args.corpus, family, i, draw, args.other_half) for family in FAMILIES for i in range(args.cases)]
    cases += [draw_song(args.corpus, i, draw) for i in range(args.cases)]
    simulated = [draw_simulated(args.corpus, args.out, family, i, draw)
                 for family in ("studio", "spaced") for i in range(args.cases)]
    azimuths = json.loads((args.corpus / "azimuths.json").read_text())
    azimuths |= {case["response"]: case["azimuths"] for case in simulated}
    (args.out / "azimuths.json").write_text(json.dumps(azimuths))
    (args.out / "cases.json").write_text(json.dumps(cases + simulated, indent=1))


if __name__ == "__main__":
    main()
