"""Speaks the protocol as the releases knew it. It must never need a change.

With "shares" it uses what 30ad0ec added. With "mute" it has no answers beyond a cache's.
"""

import json
import sys

shares = "shares" in sys.argv
description = {"protocol": 1, "name": "vans", "version": "1", "levels": ["action", "edge"]}
if shares:
    description |= {"ignores": {"drive": ["?v"]}, "task": True, "batch": 4, "price": [0, 0.5]}


def answer(request):
    van, start, end = request["args"]
    assert request["action"] == "drive" and request["cost"] == 2
    if "mute" in sys.argv:
        return {"id": request["id"], "error": "the cache should have had this"}
    if request["level"] == 1:
        return {"id": request["id"], "lower": 1, "upper": 20}
    assert f"(at {van} {start})" in request["state"]
    cost = (9 if (start, end) == ("a", "c") else 3) + (van == "u")
    reply = {"id": request["id"], "lower": cost, "upper": cost}
    if shares:
        reply["given"] = ["(heavy ?v)" if van == "u" else "(not (heavy ?v))"]
    return reply


print(json.dumps(description), flush=True)
for line in sys.stdin:
    message = json.loads(line)
    if isinstance(message, list):
        print(json.dumps([answer(request) for request in message]), flush=True)
    elif "task" in message:
        task = message["task"]
        assert task["actions"] == {"drive": ["?v", "?a", "?b"]} and "(heavy u)" in task["atoms"]
        assert task["types"]["van"] == ["u", "v"] and task["predicates"]["at"] == 2
        assert {"id", "objects", "functions", "values"} <= task.keys()
        print(json.dumps(description), flush=True)
    else:
        print(json.dumps(answer(message)), flush=True)
