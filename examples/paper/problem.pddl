; Example 1 of Weiss, Felner and Kaminka, "A Generalization of the Shortest Path
; Problem to Graphs with Multiple Edge-Cost Estimates" (ECAI 2023).
; With estimates.csv, L* is 7 (through v2) and U* is 10 (through v1).
(define (problem example-1)
  (:domain digraph)
  (:objects v0 v1 v2 v3 v4 - vertex)
  (:init (at v0)
         (edge v0 v1) (edge v0 v2) (edge v1 v4)
         (edge v2 v1) (edge v2 v3) (edge v2 v4))
  (:goal (or (at v3) (at v4))))
