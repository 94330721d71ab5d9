; Lifts carry people between the floors of a building. Each lift serves some of
; the floors and has room for a few people. Costs are seconds: stepping in or
; out takes 1, and a trip takes as long down as up.
(define (domain lift)
  (:requirements :typing :action-costs)
  (:types lift person floor count)
  (:predicates
    (lift-at ?l - lift ?f - floor)
    (serves ?l - lift ?f - floor)
    (below ?lower ?upper - floor)
    (waiting ?p - person ?f - floor)
    (riding ?p - person ?l - lift)
    (room ?l - lift ?n - count)
    (one-more ?n ?next - count))
  (:functions (total-cost) (trip-time ?l - lift ?lower ?upper - floor) - number)

  (:action up
    :parameters (?l - lift ?from ?to - floor)
    :precondition (and (lift-at ?l ?from) (below ?from ?to) (serves ?l ?to))
    :effect (and (lift-at ?l ?to) (not (lift-at ?l ?from))
                 (increase (total-cost) (trip-time ?l ?from ?to))))

  (:action down
    :parameters (?l - lift ?from ?to - floor)
    :precondition (and (lift-at ?l ?from) (below ?to ?from) (serves ?l ?to))
    :effect (and (lift-at ?l ?to) (not (lift-at ?l ?from))
                 (increase (total-cost) (trip-time ?l ?to ?from))))

  (:action step-in
    :parameters (?p - person ?l - lift ?f - floor ?old ?new - count)
    :precondition (and (waiting ?p ?f) (lift-at ?l ?f) (room ?l ?old) (one-more ?new ?old))
    :effect (and (riding ?p ?l) (not (waiting ?p ?f))
                 (room ?l ?new) (not (room ?l ?old))
                 (increase (total-cost) 1)))

  (:action step-out
    :parameters (?p - person ?l - lift ?f - floor ?old ?new - count)
    :precondition (and (riding ?p ?l) (lift-at ?l ?f) (room ?l ?old) (one-more ?old ?new))
    :effect (and (waiting ?p ?f) (not (riding ?p ?l))
                 (room ?l ?new) (not (room ?l ?old))
                 (increase (total-cost) 1))))
