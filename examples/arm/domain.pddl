; An arm moves bottles on a low shelf, where it cannot lift one over another.
; Which moves are possible, and how long they take, only the simulator knows.
(define (domain arm)
  (:requirements :typing)
  (:types bottle spot route)
  (:predicates (at ?b - bottle ?s - spot) (free ?s - spot))
  (:action move
    :parameters (?b - bottle ?from ?to - spot ?route - route)
    :precondition (and (at ?b ?from) (free ?to))
    :effect (and (not (at ?b ?from)) (free ?from) (at ?b ?to) (not (free ?to)))))
