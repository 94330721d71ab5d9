; Four people, two locals that meet at f2, and an express for the two ends.
(define (problem rush-hour)
  (:domain lift)
  (:objects low high express - lift
            p1 p2 p3 p4 - person
            f0 f1 f2 f3 f4 - floor
            n0 n1 n2 - count)
  (:init
    (one-more n0 n1) (one-more n1 n2)
    (lift-at low f1) (room low n2)
    (serves low f0) (serves low f1) (serves low f2)
    (= (trip-time low f0 f1) 7) (= (trip-time low f0 f2) 10) (= (trip-time low f1 f2) 7)
    (lift-at high f3) (room high n2)
    (serves high f2) (serves high f3) (serves high f4)
    (= (trip-time high f2 f3) 7) (= (trip-time high f2 f4) 10) (= (trip-time high f3 f4) 7)
    (lift-at express f4) (room express n1)
    (serves express f0) (serves express f4)
    (= (trip-time express f0 f4) 6)
    (waiting p1 f0) (waiting p2 f4) (waiting p3 f1) (waiting p4 f3)
    (below f0 f1) (below f0 f2) (below f0 f3) (below f0 f4)
    (below f1 f2) (below f1 f3) (below f1 f4)
    (below f2 f3) (below f2 f4)
    (below f3 f4)
    (= (total-cost) 0))
  (:goal (and (waiting p1 f3) (waiting p2 f1) (waiting p3 f4) (waiting p4 f0)))
  (:metric minimize (total-cost)))
