#!/usr/bin/env python3
"""Bounds the seconds that a drive takes, for plandem-go --estimator exec:..."""
import argparse
import json
import math
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypedDict

FASTEST, SLOWEST = 14, 5  # metres a second
LONGEST_RED = 30          # seconds
LONGEST_DETOUR = 2        # no road is longer than this many straight lines

DESCRIPTION = {"protocol": 1, "name": "delivery", "version": "2", "actions": ["drive"],
               "levels": ["action", "action", "edge"], "nested": True,
               "ignores": {"drive": ["?van"]},  # all vans are alike
               # What the calls would take and cost if the router and the simulator were real.
               "latency": [0, 0.02, 1], "price": [0, 0.001, 0.05]}

MAP = json.loads(Path(__file__).with_name("map.json").read_text())
ROADS = {frozenset((road["from"], road["to"])): road for road in MAP["roads"]}


class Request(TypedDict, total=False):
    id: int
    level: int
    args: list[str]
    state: list[str]


def metres(a: list[int], b: list[int]) -> int:
    return math.ceil(math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2))


def answer(request: Request) -> dict[str, object]:
    van, start, end = request["args"]
    here, there = MAP["places"][start], MAP["places"][end]
    if request["level"] == 1:  # the straight line
        line = metres(here, there)
        return {"lower": line // FASTEST, "upper": math.ceil(LONGEST_DETOUR * line / SLOWEST) + LONGEST_RED}

    road = ROADS[frozenset((start, end))]
    length = metres(here, road["light"]) + metres(road["light"], there)
    if request["level"] == 2:  # the route, which bends at a traffic light
        return {"lower": length // FASTEST, "upper": math.ceil(length / SLOWEST) + LONGEST_RED}

    # The simulation: traffic and every parcel on board slow the van down.
    parcels = [atom.split()[1] for atom in request["state"] if atom.startswith("(in ") and atom.endswith(f" {van})")]
    speed = max(SLOWEST, FASTEST - road["traffic"] - len(parcels))
    light = metres(here, road["light"])
    return {"lower": simulate(length, speed, light, 0), "upper": simulate(length, speed, light, road["red"]),
            # The same goes for any van with these parcels and no others, wherever the rest are.
            "given": [f"(in {parcel} ?van)" for parcel in parcels] + ["(not (in * ?van))"]}


def simulate(length: int, speed: int, light: int, wait: int) -> int:
    """Drives second by second, waiting at the light, and returns the time taken."""
    seconds = position = 0
    while position < length:
        if position >= light and wait > 0:
            wait -= 1
        else:
            position += speed
        seconds += 1
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--latency", type=float, default=0, help="seconds to add to every request")
    latency = parser.parse_args().latency
    printing = threading.Lock()

    def serve(request: Request) -> None:
        time.sleep(latency)
        try:
            reply = {"id": request["id"], **answer(request)}
        except Exception as error:  # or the pool would swallow it, and the planner wait
            reply = {"id": request["id"], "error": repr(error)}
        with printing:
            print(json.dumps(reply), flush=True)

    print(json.dumps(DESCRIPTION), flush=True)
    with ThreadPoolExecutor(max_workers=64) as pool:
        for line in sys.stdin:
            pool.submit(serve, json.loads(line))


if __name__ == "__main__":
    main()
