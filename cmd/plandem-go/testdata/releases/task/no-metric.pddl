(define (problem trip) (:domain vans) (:objects u v - van a b c - place)
  (:init (at u a) (at v a) (heavy u) (road a b) (road b c) (road a c))
  (:goal (and (seen b) (at v c))))
