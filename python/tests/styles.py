"""Ways in which ordinary Python tells the bike from other vans, and ways to read a state."""

import contextlib
import copy
import enum
import functools
import json
import os
import pickle
import re
import sqlite3
import types
import urllib.parse
import zlib

import numpy


class Van(str, enum.Enum):
    BIKE = "bike"


def by_match(van):
    match van:
        case "bike":
            return True
    return False


def by_query(van):
    with contextlib.closing(sqlite3.connect(":memory:")) as database:
        return database.execute("select ? = 'bike'", [van]).fetchone()[0]


def by_caught_error(van):
    try:
        return "".join([van]) == "bike"
    except Exception:
        return False


def by_wrapped_error(van):
    try:
        return van in "a bike"
    except TypeError as error:
        raise RuntimeError("the model failed") from error


def by_missing_key(van):
    try:
        return {"bike": True}[van]
    except KeyError:
        return False


IS_BIKE = {
    "==": lambda van: van == "bike",
    "reflected !=": lambda van: not "bike" != van,  # noqa: SIM202, SIM300
    "list": lambda van: van in ["bike"],
    "set": lambda van: van in {"bike"},
    "dict.get": lambda van: {"bike": True}.get(van, False),
    "missing key": by_missing_key,
    "str": lambda van: str(van) == "bike",
    "f-string": lambda van: f"{van:>5}" == " bike",
    "%": lambda van: "%s!" % van == "bike!",  # noqa: UP031
    "repr": lambda van: repr((van,)) == "('bike',)",
    "enum": lambda van: van == Van.BIKE,
    "reflected enum": lambda van: Van.BIKE == van,  # noqa: SIM300
    "match": by_match,
    "method": lambda van: van.upper().startswith("BI"),
    "unbound method": lambda van: str.upper(van) == "BIKE",
    "slice": lambda van: van[:2] == "bi",
    "letters": lambda van: "b" in van and "k" in set(van),
    "len": lambda van: len(van) == 4,
    "order": lambda van: sorted(["c", van])[0] != "c",
    "+": lambda van: "<" + van == "<bike" and van + ">" == "bike>",
    "encode": lambda van: zlib.crc32(van.encode()) == zlib.crc32(b"bike"),
    "join": lambda van: "-".join([van, "x"]) == "bike-x",
    "substring": lambda van: van in "a bike",
    "replace": lambda van: "bike".replace(van, "") == "",
    "re": lambda van: re.match("bi", van),
    "json": lambda van: json.dumps({"van": van}) == '{"van": "bike"}',
    "url": lambda van: urllib.parse.urlencode({"van": van}) == "van=bike",
    "path": lambda van: os.path.basename(van) == "bike",
    "attribute": lambda van: hasattr(types.SimpleNamespace(bike=1), van),
    "isinstance": lambda van: isinstance(van, str) and van == "bike",
    "copy": lambda van: copy.deepcopy([van]) == ["bike"],
    "pickle": lambda van: pickle.loads(pickle.dumps(van)) == "bike",
    "functools.cache": functools.cache(lambda van: van == "bike"),
    "numpy": lambda van: (numpy.array(["bike"]) == van).any(),
    "sqlite": by_query,
    "caught error": by_caught_error,
    "wrapped error": by_wrapped_error,
}


def toll_or_nothing(van, a, b, state):
    try:
        return state.value("toll", a, b)
    except KeyError:
        return 0


# Each gives a number of at least 0.
READS = {
    "in": lambda van, a, b, state: ("loaded", van) in state,
    "text": lambda van, a, b, state: f"(loaded {van})" in state,
    "static": lambda van, a, b, state: ("near", a, b) in state,
    "static of the van": lambda van, a, b, state: ("heavy", van) in state,
    "any": lambda van, a, b, state: ("at", ..., b) in state,
    "find": lambda van, a, b, state: len(state.find("near", b, ...)),
    "others": lambda van, a, b, state: sum(one != van for (one,) in state.find("at", ..., a)),
    "found set": lambda van, a, b, state: (van,) in set(state.find("loaded", ...)),
    "set": lambda van, a, b, state: ("heavy", van) in set(state),
    "list": lambda van, a, b, state: ("loaded", van) in list(state),
    "len": lambda van, a, b, state: len(state) % 3,
    "default": lambda van, a, b, state: state.value("toll", a, b, default=0),
    "KeyError": toll_or_nothing,
    "assigned": lambda van, a, b, state: state.value("weight", van, default=1),
    "compare": lambda van, a, b, state: state.compare(("weight", van), ">", 2),
    "enum object": lambda van, a, b, state: ("heavy", Van.BIKE) in state,
    "later object": lambda van, a, b, state: ("at", "scooter", b) in state,
    "later number": lambda van, a, b, state: state.value("toll", "d", "a", default=0),
    "later name": lambda van, a, b, state: van != "scooter",
}
