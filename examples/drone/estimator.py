#!/usr/bin/env python3
"""The function flight-time, in seconds with the payload, for plandem-go --estimator exec:..."""
import hashlib
import json
import math
import sys
from typing import TypedDict

# The flight modes: up to so many kilograms, the speed in metres a second, and the highest climb in metres.
MODES = [(1, 20, 1000), (3, 16, 700), (math.inf, 11, 300)]
CLIMB_RATE = 4  # metres a second

DESCRIPTION = {"protocol": 1, "name": "drone", "functions": ["flight-time"], "levels": ["action", "edge"],
               "ignores": {"flight-time": ["?drone"]}, "nested": True, "latency": [0, 0.5], "task": True}


class Request(TypedDict, total=False):
    id: int
    level: int
    args: list[str]
    values: dict[str, float]


def answer(request: Request, terrain: dict[str, float]) -> dict[str, object]:
    drone, start, end = request["args"]
    if f"(distance {start} {end})" not in terrain:  # no flight is allowed, so the value is undefined
        return {"infeasible": True}
    metres = 1000 * terrain[f"(distance {start} {end})"]
    if request["level"] == 1:  # as if empty, and on the flat
        return {"lower": metres // MODES[0][1]}

    # Only the mode matters, so the answer holds for its whole range of payloads.
    payload = request["values"][f"(payload {drone})"]
    mode = next(i for i, (heaviest, _, _) in enumerate(MODES) if payload <= heaviest)
    heaviest, speed, highest = MODES[mode]
    given = [f"(> (payload ?drone) {MODES[mode - 1][0]})"] if mode > 0 else []
    climb = max(0, terrain[f"(altitude {end})"] - terrain[f"(altitude {start})"])
    if climb > highest:  # and with any heavier payload too
        return {"infeasible": True, "given": given}
    if heaviest < math.inf:
        given.append(f"(<= (payload ?drone) {heaviest})")
    seconds = math.ceil(metres / speed + climb / CLIMB_RATE)
    return {"lower": seconds, "upper": seconds, "given": given}


def main() -> None:
    print(json.dumps(DESCRIPTION), flush=True)
    terrain = json.loads(sys.stdin.readline())["task"]["values"]
    terrain = {name: value for name, value in terrain.items() if name.startswith(("(distance ", "(altitude "))}
    # A cache must not carry answers over to another terrain.
    version = "1-" + hashlib.sha256(json.dumps(terrain, sort_keys=True).encode()).hexdigest()[:16]
    print(json.dumps({**DESCRIPTION, "version": version}), flush=True)
    for line in sys.stdin:
        request = json.loads(line)
        print(json.dumps({"id": request["id"], **answer(request, terrain)}), flush=True)


if __name__ == "__main__":
    main()
