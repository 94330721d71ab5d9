; A drone flies supplies from its base. Its payload and its charge are numbers.
; An estimator supplies the seconds of a flight, which are its cost and use up the charge.
(define (domain drone)
  (:requirements :typing :equality :numeric-fluents)
  (:types drone parcel place)
  (:predicates (at ?drone - drone ?place - place)
               (base ?place - place)
               (stored ?parcel - parcel)
               (carries ?drone - drone ?parcel - parcel)
               (addressed ?parcel - parcel ?place - place)
               (delivered ?parcel - parcel))
  (:functions (payload ?drone - drone)      ; kilograms on board
              (charge ?drone - drone)       ; seconds of flight left
              (weight ?parcel - parcel)
              (flight-time ?drone - drone ?from ?to - place)  ; estimated, so it needs no values
              (distance ?from ?to - place)  ; kilometres; only the estimator reads it
              (altitude ?place - place)     ; metres; likewise
              (total-cost))

  (:action fly
    :parameters (?drone - drone ?from ?to - place)
    :precondition (and (at ?drone ?from) (not (= ?from ?to))
                       (>= (charge ?drone) (flight-time ?drone ?from ?to)))
    :effect (and (not (at ?drone ?from)) (at ?drone ?to)
                 (decrease (charge ?drone) (flight-time ?drone ?from ?to))
                 (increase (total-cost) (flight-time ?drone ?from ?to))))

  (:action load
    :parameters (?drone - drone ?parcel - parcel ?place - place)
    :precondition (and (at ?drone ?place) (base ?place) (stored ?parcel)
                       (<= (+ (payload ?drone) (weight ?parcel)) 5))
    :effect (and (not (stored ?parcel)) (carries ?drone ?parcel)
                 (increase (payload ?drone) (weight ?parcel)) (increase (total-cost) 20)))

  (:action drop
    :parameters (?drone - drone ?parcel - parcel ?place - place)
    :precondition (and (at ?drone ?place) (carries ?drone ?parcel) (addressed ?parcel ?place))
    :effect (and (not (carries ?drone ?parcel)) (delivered ?parcel)
                 (decrease (payload ?drone) (weight ?parcel)) (increase (total-cost) 20)))

  (:action recharge
    :parameters (?drone - drone ?place - place)
    :precondition (and (at ?drone ?place) (base ?place))
    :effect (and (assign (charge ?drone) 800) (increase (total-cost) 300))))
