; Two drinks that share an ingredient, and no spare glass.
(define (problem two-drinks)
  (:domain bartending)
  (:objects left right - hand
            glass1 glass2 - glass
            tin - shaker
            gin lime rum - ingredient
            gimlet daiquiri - drink)
  (:init
    (free left) (free right)
    (on-counter tin) (needs-base tin)
    (on-counter glass1) (clean glass1) (empty glass1)
    (on-counter glass2) (clean glass2) (empty glass2)
    (recipe gimlet gin lime)
    (recipe daiquiri rum lime)
    (= (pour-time gin) 4) (= (pour-time lime) 7) (= (pour-time rum) 5)
    (= (total-cost) 0))
  (:goal (and (contains glass1 gimlet) (contains glass2 daiquiri)))
  (:metric minimize (total-cost)))
