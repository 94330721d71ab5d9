"""Robots carry items, one at a time, between the rooms of a hospital. The makespan is minimized."""

from hospital import HANDLING, RIDE, Hospital
from job import Pddl

DOMAIN = f"""(define (domain fleet)
  (:requirements :strips :typing :fluents :durative-actions)
  (:types robot room item)
  (:predicates (robot_at ?r - robot ?a - room) (robot_available ?r - robot) (tray_empty ?r - robot)
    (item_at ?i - item ?a - room) (carrying ?r - robot ?i - item) (destination ?i - item ?a - room)
    (connected ?a ?b - room) (lift_between ?a ?b - room) (lift_free))
  (:functions (travel ?a ?b - room))
  (:durative-action move :parameters (?r - robot ?a ?b - room)
    :duration (= ?duration (travel ?a ?b))
    :condition (and (at start (robot_available ?r)) (at start (robot_at ?r ?a))
      (over all (connected ?a ?b)))
    :effect (and (at start (not (robot_available ?r))) (at start (not (robot_at ?r ?a)))
      (at end (robot_at ?r ?b)) (at end (robot_available ?r))))
  (:durative-action take_lift :parameters (?r - robot ?a ?b - room)
    :duration (= ?duration {RIDE})
    :condition (and (at start (robot_available ?r)) (at start (robot_at ?r ?a))
      (at start (lift_free)) (over all (lift_between ?a ?b)))
    :effect (and (at start (not (robot_available ?r))) (at start (not (robot_at ?r ?a)))
      (at start (not (lift_free))) (at end (robot_at ?r ?b)) (at end (lift_free))
      (at end (robot_available ?r))))
  (:durative-action pick :parameters (?r - robot ?i - item ?a - room)
    :duration (= ?duration {HANDLING})
    :condition (and (at start (robot_available ?r)) (at start (item_at ?i ?a))
      (at start (tray_empty ?r)) (over all (robot_at ?r ?a)))
    :effect (and (at start (not (robot_available ?r))) (at start (not (item_at ?i ?a)))
      (at start (not (tray_empty ?r))) (at end (carrying ?r ?i)) (at end (robot_available ?r))))
  (:durative-action drop :parameters (?r - robot ?i - item ?a - room)
    :duration (= ?duration {HANDLING})
    :condition (and (at start (robot_available ?r)) (at start (carrying ?r ?i))
      (at start (destination ?i ?a)) (over all (robot_at ?r ?a)))
    :effect (and (at start (not (robot_available ?r))) (at start (not (carrying ?r ?i)))
      (at end (item_at ?i ?a)) (at end (tray_empty ?r)) (at end (robot_available ?r)))))
"""


def precomputed(hospital: Hospital) -> Pddl:
    """The task with every route written into its problem."""
    names = {"robot": [*hospital.robots], "room": [*hospital.cell], "item": [*hospital.items]}
    objects = [f"{' '.join(those)} - {kind}" for kind, those in names.items()]
    init = ["(lift_free) (lift_between lobby0 lobby1) (lift_between lobby1 lobby0)"]
    for robot, room in hospital.robots.items():
        init.append(f"(robot_at {robot} {room}) (robot_available {robot}) (tray_empty {robot})")
    init += [f"(item_at {i} {a}) (destination {i} {b})" for i, (a, b) in hospital.items.items()]
    for a, b in hospital.ways():
        init.append(f"(connected {a} {b}) (= (travel {a} {b}) {hospital.route(a, b)})")
    goal = [f"(item_at {item} {b})" for item, (_, b) in hospital.items.items()]
    head = "(define (problem morning) (:domain fleet) (:objects"
    tail = ")) (:metric minimize (total-time)))\n"
    return Pddl(
        DOMAIN, "\n".join([head, *objects, ") (:init", *init, ") (:goal (and", *goal, tail])
    )
