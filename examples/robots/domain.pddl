(define (domain robots)
  (:requirements :typing :equality :durative-actions :numeric-fluents)
  (:types robot place item)
  (:predicates
    (at ?r - robot ?p - place) (free ?r - robot) (carries ?r - robot ?i - item)
    (waits ?i - item ?p - place) (wanted ?i - item ?p - place) (delivered ?i - item))
  ; The problem has no values for this: plan.py finds them with a path planner.
  (:functions (travel ?from ?to - place))

  (:durative-action move
    :parameters (?r - robot ?from ?to - place)
    :duration (= ?duration (travel ?from ?to))
    :condition (and (at start (at ?r ?from)) (at start (not (= ?from ?to))))
    :effect (and (at start (not (at ?r ?from))) (at end (at ?r ?to))))

  (:durative-action pick
    :parameters (?r - robot ?i - item ?p - place)
    :duration (= ?duration 5)
    :condition (and (at start (free ?r)) (at start (waits ?i ?p)) (over all (at ?r ?p)))
    :effect (and (at start (not (free ?r))) (at start (not (waits ?i ?p))) (at end (carries ?r ?i))))

  (:durative-action drop
    :parameters (?r - robot ?i - item ?p - place)
    :duration (= ?duration 5)
    :condition (and (at start (carries ?r ?i)) (at start (wanted ?i ?p)) (over all (at ?r ?p)))
    :effect (and (at start (not (carries ?r ?i))) (at end (delivered ?i)) (at end (free ?r)))))
