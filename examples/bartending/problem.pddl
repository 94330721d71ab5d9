; One gimlet, with a spare glass to measure in.
(define (problem one-drink)
  (:domain bartending)
  (:objects left right - hand
            glass1 glass2 - glass
            tin - shaker
            gin lime - ingredient
            gimlet - drink)
  (:init
    (free left) (free right)
    (on-counter tin) (needs-base tin)
    (on-counter glass1) (clean glass1) (empty glass1)
    (on-counter glass2) (clean glass2) (empty glass2)
    (recipe gimlet gin lime)
    (= (pour-time gin) 4) (= (pour-time lime) 7)
    (= (total-cost) 0))
  (:goal (and (contains glass1 gimlet)))
  (:metric minimize (total-cost)))
