; Five floors. The express stops only at the even ones.
(define (problem two-people)
  (:domain lift)
  (:objects local express - lift
            p1 p2 - person
            f0 f1 f2 f3 f4 - floor
            n0 n1 n2 - count)
  (:init
    (one-more n0 n1) (one-more n1 n2)
    (lift-at local f1) (room local n2)
    (serves local f0) (serves local f1) (serves local f2) (serves local f3) (serves local f4)
    (= (trip-time local f0 f1) 7) (= (trip-time local f0 f2) 10) (= (trip-time local f0 f3) 13)
    (= (trip-time local f0 f4) 16) (= (trip-time local f1 f2) 7) (= (trip-time local f1 f3) 10)
    (= (trip-time local f1 f4) 13) (= (trip-time local f2 f3) 7) (= (trip-time local f2 f4) 10)
    (= (trip-time local f3 f4) 7)
    (lift-at express f4) (room express n1)
    (serves express f0) (serves express f2) (serves express f4)
    (= (trip-time express f0 f2) 4) (= (trip-time express f0 f4) 6) (= (trip-time express f2 f4) 4)
    (waiting p1 f0) (waiting p2 f3)
    (below f0 f1) (below f0 f2) (below f0 f3) (below f0 f4)
    (below f1 f2) (below f1 f3) (below f1 f4)
    (below f2 f3) (below f2 f4)
    (below f3 f4)
    (= (total-cost) 0))
  (:goal (and (waiting p1 f4) (waiting p2 f1)))
  (:metric minimize (total-cost)))
