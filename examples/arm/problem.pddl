; Row a is the front of the shelf and row c the back; t1 to t3 are the tray.
(define (problem order)
  (:domain arm)
  (:objects red green blue grey1 grey2 grey3 grey4 grey5 - bottle
            a1 a2 a3 a4 a5 a6 b1 b2 b3 b4 b5 b6 c1 c2 c3 c4 c5 c6 t1 t2 t3 - spot
            straight swing retract - route)
  (:init (at grey1 a2) (at grey2 a3) (at grey3 a5) (free a1) (free a4) (free a6)
         (at grey4 b4) (at blue b5) (at grey5 b1) (free b2) (free b3) (free b6)
         (at red c2) (at green c4) (free c1) (free c3) (free c5) (free c6)
         (free t1) (free t2) (free t3))
  (:goal (and (at red t1) (at green t2) (at blue t3))))
