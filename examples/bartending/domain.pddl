; A bartender with two hands mixes drinks of two ingredients. Each ingredient
; is measured into a glass and tipped into the shaker; the drink is shaken and
; strained into a glass. Whatever has held something must be rinsed before it
; takes anything else. Costs are seconds.
(define (domain bartending)
  (:requirements :typing :negative-preconditions :disjunctive-preconditions :action-costs)
  (:types hand vessel liquid - object
          glass shaker - vessel
          ingredient drink - liquid)
  (:predicates
    (free ?h - hand)
    (holding ?h - hand ?v - vessel)
    (on-counter ?v - vessel)
    (clean ?v - vessel)
    (empty ?v - vessel)
    (contains ?v - vessel ?l - liquid)
    (last-held ?g - glass ?i - ingredient)
    (needs-base ?s - shaker)
    (needs-mixer ?s - shaker)
    (recipe ?d - drink ?base ?mixer - ingredient))
  (:functions (total-cost) (pour-time ?i - ingredient) - number)

  (:action pick-up
    :parameters (?h - hand ?v - vessel)
    :precondition (and (free ?h) (on-counter ?v))
    :effect (and (holding ?h ?v) (not (free ?h)) (not (on-counter ?v))
                 (increase (total-cost) 1)))

  (:action put-down
    :parameters (?h - hand ?v - vessel)
    :precondition (holding ?h ?v)
    :effect (and (free ?h) (on-counter ?v) (not (holding ?h ?v))
                 (increase (total-cost) 1)))

  (:action measure
    :parameters (?i - ingredient ?g - glass ?h ?other - hand)
    :precondition (and (holding ?h ?g) (free ?other) (empty ?g)
                       (or (clean ?g) (last-held ?g ?i)))
    :effect (and (contains ?g ?i) (last-held ?g ?i) (not (empty ?g)) (not (clean ?g))
                 (increase (total-cost) (pour-time ?i))))

  (:action add-base
    :parameters (?i - ingredient ?g - glass ?s - shaker ?h - hand)
    :precondition (and (holding ?h ?g) (contains ?g ?i) (needs-base ?s))
    :effect (and (contains ?s ?i) (needs-mixer ?s) (not (needs-base ?s))
                 (empty ?g) (not (contains ?g ?i))
                 (increase (total-cost) 2)))

  (:action add-mixer
    :parameters (?i - ingredient ?g - glass ?s - shaker ?h - hand)
    :precondition (and (holding ?h ?g) (contains ?g ?i) (needs-mixer ?s) (not (contains ?s ?i)))
    :effect (and (contains ?s ?i) (not (needs-mixer ?s))
                 (empty ?g) (not (contains ?g ?i))
                 (increase (total-cost) 2)))

  (:action shake
    :parameters (?d - drink ?base ?mixer - ingredient ?s - shaker ?h ?other - hand)
    :precondition (and (holding ?h ?s) (free ?other) (recipe ?d ?base ?mixer)
                       (contains ?s ?base) (contains ?s ?mixer))
    :effect (and (contains ?s ?d) (not (contains ?s ?base)) (not (contains ?s ?mixer))
                 (increase (total-cost) 10)))

  (:action strain
    :parameters (?d - drink ?s - shaker ?g - glass ?h - hand)
    :precondition (and (holding ?h ?s) (contains ?s ?d) (clean ?g))
    :effect (and (contains ?g ?d) (not (empty ?g)) (not (clean ?g))
                 (empty ?s) (not (contains ?s ?d))
                 (increase (total-cost) 3)))

  (:action rinse-glass
    :parameters (?i - ingredient ?g - glass ?h ?other - hand)
    :precondition (and (holding ?h ?g) (free ?other) (empty ?g) (last-held ?g ?i))
    :effect (and (clean ?g) (not (last-held ?g ?i))
                 (increase (total-cost) 4)))

  (:action rinse-shaker
    :parameters (?s - shaker ?h ?other - hand)
    :precondition (and (holding ?h ?s) (free ?other) (empty ?s))
    :effect (and (needs-base ?s) (not (empty ?s))
                 (increase (total-cost) 6))))
