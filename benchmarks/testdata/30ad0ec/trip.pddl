(define (problem trip) (:domain roads) (:init) (:goal (there)) (:metric minimize (total-cost)))
