(define (problem morning)
  (:domain robots)
  (:objects
    robot1 robot2 - robot
    dock kitchen lab pharmacy laundry ward1 ward2 ward3 - place
    lunch pills sample - item)
  (:init
    (at robot1 dock) (free robot1)
    (at robot2 ward3) (free robot2)
    (waits lunch kitchen) (wanted lunch ward2)
    (waits pills pharmacy) (wanted pills ward3)
    (waits sample ward1) (wanted sample lab))
  (:goal (and (delivered lunch) (delivered pills) (delivered sample)))
  (:metric minimize (total-time)))
