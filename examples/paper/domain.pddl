; A walk along a digraph. The costs of its edges are in estimates.csv.
(define (domain digraph)
  (:requirements :strips :typing :disjunctive-preconditions)
  (:types vertex)
  (:predicates (at ?v - vertex) (edge ?from ?to - vertex))

  (:action move
    :parameters (?from ?to - vertex)
    :precondition (and (at ?from) (edge ?from ?to))
    :effect (and (not (at ?from)) (at ?to))))
