; A drone flies supplies from its base. Its payload and its charge are numbers.
; Costs are seconds, and an estimator replaces that of a flight.
(define (domain drone)
  (:requirements :typing :numeric-fluents)
  (:types drone parcel place)
  (:predicates (at ?drone - drone ?place - place)
               (base ?place - place)
               (stored ?parcel - parcel)
               (carries ?drone - drone ?parcel - parcel)
               (addressed ?parcel - parcel ?place - place)
               (delivered ?parcel - parcel))
  (:functions (payload ?drone - drone)      ; kilograms on board
              (charge ?drone - drone)       ; kilometres left
              (weight ?parcel - parcel)
              (distance ?from ?to - place)  ; undefined where no flight is allowed
              (altitude ?place - place)     ; metres; only the estimator reads it
              (total-cost))

  (:action fly
    :parameters (?drone - drone ?from ?to - place)
    :precondition (and (at ?drone ?from) (>= (charge ?drone) (distance ?from ?to)))
    :effect (and (not (at ?drone ?from)) (at ?drone ?to)
                 (decrease (charge ?drone) (distance ?from ?to)) (increase (total-cost) 200)))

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
    :effect (and (assign (charge ?drone) 12) (increase (total-cost) 300))))
