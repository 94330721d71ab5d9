; Vans deliver parcels along roads. Costs are seconds. The cost of a drive is
; only a rule of thumb here: an estimator replaces it.
(define (domain delivery)
  (:requirements :strips :typing :action-costs)
  (:types van parcel - thing
          thing place - object)
  (:predicates (at ?thing - thing ?place - place)
               (in ?parcel - parcel ?van - van)
               (addressed ?parcel - parcel ?place - place)
               (delivered ?parcel - parcel)
               (road ?from ?to - place))
  (:functions (total-cost) - number)

  (:action drive
    :parameters (?van - van ?from ?to - place)
    :precondition (and (at ?van ?from) (road ?from ?to))
    :effect (and (not (at ?van ?from)) (at ?van ?to) (increase (total-cost) 120)))

  (:action load
    :parameters (?parcel - parcel ?van - van ?place - place)
    :precondition (and (at ?van ?place) (at ?parcel ?place))
    :effect (and (not (at ?parcel ?place)) (in ?parcel ?van) (increase (total-cost) 30)))

  (:action unload
    :parameters (?parcel - parcel ?van - van ?place - place)
    :precondition (and (at ?van ?place) (in ?parcel ?van) (addressed ?parcel ?place))
    :effect (and (not (in ?parcel ?van)) (delivered ?parcel) (increase (total-cost) 30))))
