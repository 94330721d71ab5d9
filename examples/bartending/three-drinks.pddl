; Three drinks from four ingredients, with no spare glass.
(define (problem three-drinks)
  (:domain bartending)
  (:objects left right - hand
            glass1 glass2 glass3 - glass
            tin - shaker
            gin lime rum vermouth - ingredient
            gimlet daiquiri martini - drink)
  (:init
    (free left) (free right)
    (on-counter tin) (needs-base tin)
    (on-counter glass1) (clean glass1) (empty glass1)
    (on-counter glass2) (clean glass2) (empty glass2)
    (on-counter glass3) (clean glass3) (empty glass3)
    (recipe gimlet gin lime)
    (recipe daiquiri rum lime)
    (recipe martini gin vermouth)
    (= (pour-time gin) 4) (= (pour-time lime) 7) (= (pour-time rum) 5) (= (pour-time vermouth) 3)
    (= (total-cost) 0))
  (:goal (and (contains glass1 gimlet) (contains glass2 daiquiri) (contains glass3 martini)))
  (:metric minimize (total-cost)))
