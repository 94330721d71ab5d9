"""Writes a Solomon or CVRPLIB routing instance as numeric PDDL.

The model `fleet` has vans that drive, wait and serve. `routes` makes one route after
another, as many as it likes, and a visit is one step.
"""

import argparse
import dataclasses
import json
import math
from dataclasses import dataclass
from pathlib import Path

from files import save

VERSION = 1


@dataclass(frozen=True)
class Place:
    x: int
    y: int
    demand: int
    ready: int = 0
    due: int = 0
    service: int = 0


@dataclass(frozen=True)
class Instance:
    """The first place is the depot."""

    places: list[Place]
    capacity: int
    has_windows: bool
    vans: int
    model: str

    def tenths(self, a: Place, b: Place) -> int:
        """A distance as the published optima take it: Solomon's cut to tenths, others rounded."""
        exact = math.hypot(a.x - b.x, a.y - b.y)
        return math.floor(10 * exact) if self.has_windows else 10 * math.floor(exact + 0.5)

    def timed(self, text: str) -> str:
        return text if self.has_windows else ""


def name_of(place: int) -> str:
    return f"c{place}" if place else "depot"


def read(text: str, customers: int | None, vans: int, model: str) -> Instance:
    lines = [line.replace(":", " ").split() for line in text.splitlines()]
    rows = [[int(word) for word in line] for line in lines if line and line[0].isdigit()]
    has_windows = ["VEHICLE"] in lines
    if has_windows:
        capacity = rows[0][1]
        places = [Place(*row[1:]) for row in rows[1:]]
    elif ["EDGE_WEIGHT_TYPE", "EUC_2D"] in lines:
        capacity = next(int(line[1]) for line in lines if line[:1] == ["CAPACITY"])
        demands = {row[0]: row[1] for row in rows if len(row) == 2}
        places = [Place(row[1], row[2], demands[row[0]]) for row in rows if len(row) == 3]
    else:
        raise ValueError("the instance is neither Solomon's nor CVRPLIB's with EUC_2D")
    if customers is not None:
        if not 0 < customers < len(places):
            raise ValueError(f"the instance has {len(places) - 1} customers, not {customers}")
        places = places[: customers + 1]
    return Instance(places, capacity, has_windows, vans, model)


def load(folder: Path) -> Instance:
    saved = json.loads((folder / "instance.json").read_text())
    if saved.pop("version") != VERSION:
        raise ValueError(f"{folder} has no instance of version {VERSION}: generate it again")
    places = [Place(**place) for place in saved.pop("places")]
    return Instance(places, **saved)


def fleet_actions(instance: Instance) -> str:
    timed = instance.timed
    wait = """
  (:action wait :parameters (?v - van ?c - customer)
    :precondition (and (at ?v ?c) (< (clock ?v) (ready ?c)))
    :effect (assign (clock ?v) (ready ?c)))"""
    return f"""
  (:action drive :parameters (?v - van ?a ?b - place)
    :precondition (and (at ?v ?a) (not (= ?a ?b))
      {timed("(<= (+ (clock ?v) (distance ?a ?b)) (due ?b))")})
    :effect (and (not (at ?v ?a)) (at ?v ?b) (increase (total-cost) (distance ?a ?b))
      {timed("(increase (clock ?v) (distance ?a ?b))")})){timed(wait)}
  (:action serve :parameters (?v - van ?c - customer)
    :precondition (and (at ?v ?c) (not (served ?c)) (<= (+ (load ?v) (demand ?c)) (capacity))
      {timed("(>= (clock ?v) (ready ?c)) (<= (clock ?v) (due ?c))")})
    :effect (and (served ?c) (increase (load ?v) (demand ?c))
      {timed("(increase (clock ?v) (service ?c))")}))"""


def routes_actions(instance: Instance) -> str:
    timed = instance.timed
    arrival = "(+ (clock) (distance ?a ?c))"
    clock = f"""(when (< {arrival} (ready ?c)) (assign (clock) (+ (ready ?c) (service ?c))))
      (when (>= {arrival} (ready ?c)) (increase (clock) (+ (distance ?a ?c) (service ?c))))"""
    return f"""
  (:action visit :parameters (?a - place ?c - customer)
    :precondition (and (at ?a) (not (served ?c)) (<= (+ (load) (demand ?c)) (capacity))
      {timed(f"(<= {arrival} (due ?c))")})
    :effect (and (not (at ?a)) (at ?c) (served ?c) (increase (load) (demand ?c))
      {timed(clock)} (increase (total-cost) (distance ?a ?c))))
  (:action end-route :parameters (?c - customer)
    :precondition (and (at ?c) {timed("(<= (+ (clock) (distance ?c depot)) (due depot))")})
    :effect (and (not (at ?c)) (at depot) (assign (load) 0) {timed("(assign (clock) 0)")}
      (increase (total-cost) (distance ?c depot))))"""


def domain(instance: Instance) -> str:
    is_fleet = instance.model == "fleet"
    van = " ?v - van" if is_fleet else ""
    times = f"(clock{van}) (ready ?p - place) (due ?p - place) (service ?c - customer)"
    actions = fleet_actions(instance) if is_fleet else routes_actions(instance)
    return f"""(define (domain vrp-{instance.model})
  (:requirements :typing :numeric-fluents :negative-preconditions :equality
    :conditional-effects :action-costs)
  (:types van place - object customer - place)
  (:constants depot - place)
  (:predicates (at{van} ?p - place) (served ?c - customer))
  (:functions (total-cost) (distance ?a ?b - place) (load{van}) (capacity) (demand ?c - customer)
    {instance.timed(times)}){actions})
"""


def problem(instance: Instance) -> str:
    customers = [name_of(place) for place in range(1, len(instance.places))]
    objects = " ".join(customers) + " - customer"
    vans = [""]
    if instance.model == "fleet":
        vans = [f" v{van + 1}" for van in range(instance.vans)]
        objects += "".join(vans) + " - van"
    init = [f"(= (total-cost) 0) (= (capacity) {instance.capacity})"]
    for van in vans:
        init.append(f"(at{van} depot) (= (load{van}) 0)" + instance.timed(f" (= (clock{van}) 0)"))
    for index, place in enumerate(instance.places):
        name = name_of(index)
        if index:
            init.append(f"(= (demand {name}) {place.demand})")
            init.append(instance.timed(f"(= (service {name}) {place.service})"))
        init.append(
            instance.timed(f"(= (ready {name}) {place.ready}) (= (due {name}) {place.due})")
        )
        for to, other in enumerate(instance.places):
            init.append(
                f"(= (distance {name} {name_of(to)}) {instance.tenths(place, other) / 10:g})"
            )
    goal = [f"(served {name})" for name in customers] + [f"(at{van} depot)" for van in vans]
    head = f"(define (problem routing) (:domain vrp-{instance.model}) (:objects {objects}) (:init"
    tail = f") (:goal (and {' '.join(goal)})) (:metric minimize (total-cost)))\n"
    return "\n".join([head, *filter(None, init), tail])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("source", type=Path)
    parser.add_argument("model", choices=["fleet", "routes"])
    parser.add_argument("--customers", type=int, help="take only the first so many")
    parser.add_argument("--vans", type=int, default=8)
    options = parser.parse_args()
    try:
        text = options.source.read_text("utf-8-sig")
        instance = read(text, options.customers, options.vans, options.model)
        files = {
            "domain.pddl": domain(instance),
            "problem.pddl": problem(instance),
            "instance.json": json.dumps({"version": VERSION, **dataclasses.asdict(instance)}),
        }
        save(options.out, files)
    except (OSError, ValueError) as fault:
        parser.exit(1, f"vrp.py: {fault}\n")


if __name__ == "__main__":
    main()
