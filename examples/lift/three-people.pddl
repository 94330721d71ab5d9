; Two locals that meet at f3, so some people must change lifts.
(define (problem three-people)
  (:domain lift)
  (:objects low high - lift
            p1 p2 p3 - person
            f0 f1 f2 f3 f4 f5 f6 - floor
            n0 n1 n2 - count)
  (:init
    (one-more n0 n1) (one-more n1 n2)
    (lift-at low f1) (room low n2)
    (serves low f0) (serves low f1) (serves low f2) (serves low f3)
    (= (trip-time low f0 f1) 7) (= (trip-time low f0 f2) 10) (= (trip-time low f0 f3) 13)
    (= (trip-time low f1 f2) 7) (= (trip-time low f1 f3) 10) (= (trip-time low f2 f3) 7)
    (lift-at high f5) (room high n2)
    (serves high f3) (serves high f4) (serves high f5) (serves high f6)
    (= (trip-time high f3 f4) 7) (= (trip-time high f3 f5) 10) (= (trip-time high f3 f6) 13)
    (= (trip-time high f4 f5) 7) (= (trip-time high f4 f6) 10) (= (trip-time high f5 f6) 7)
    (waiting p1 f0) (waiting p2 f6) (waiting p3 f1)
    (below f0 f1) (below f0 f2) (below f0 f3) (below f0 f4) (below f0 f5) (below f0 f6)
    (below f1 f2) (below f1 f3) (below f1 f4) (below f1 f5) (below f1 f6)
    (below f2 f3) (below f2 f4) (below f2 f5) (below f2 f6)
    (below f3 f4) (below f3 f5) (below f3 f6)
    (below f4 f5) (below f4 f6)
    (below f5 f6)
    (= (total-cost) 0))
  (:goal (and (waiting p1 f5) (waiting p2 f2) (waiting p3 f3)))
  (:metric minimize (total-cost)))
