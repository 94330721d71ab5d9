package temporal

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

func TestDurationsThatCostAgreeWithBruteForce(t *testing.T) {
	var solvable, proven, overrun int
	for seed := range seeds(100) {
		toy := randomToy(seed)
		toy.timeWeight = int(seed % 2)
		for i := range toy.actions {
			if a := &toy.actions[i]; a.least > 0 && a.invariant.yes == 0 {
				a.least, a.rate = 1, 1+i%2
			}
		}
		optimum := toy.optimum(true)
		if optimum == noPlan {
			continue
		}
		about := fmt.Sprintf("seed %d\n%s\n%s", seed, toy.domain(), toy.problem())
		task := parse(t, toy.domain(), toy.problem())
		best := solve(t, ground(t, task), task, big.NewRat(1, 1), 2e6, proofAlone).Best
		require.False(t, best.IsUnsolvable(), about)
		require.LessOrEqual(t, best.Bound().Cmp(big.NewRat(int64(optimum), 1)), 0, "the bound is %s, above %d: %s", best.Bound(), optimum, about)
		solvable++
		if !best.IsOptimal() {
			continue
		}
		proven++
		for _, step := range best.Plan().Times {
			overrun += count(toy.actions[step.Action].rate > 0 && step.Duration.Cmp(big.NewRat(1, 1)) > 0)
		}
	}
	t.Logf("%d solvable, %d proven, %d steps overrun", solvable, proven, overrun)
	require.Greater(t, proven, solvable*2/3)
	require.Positive(t, overrun)
}

// randomBorrowers mostly borrow the level in various ways, and a few use it otherwise.
func randomBorrowers(random *rand.Rand) (actions string) {
	take, give, test := "decrease", "increase", "(%s (+ (level) 5) %d)"
	if random.IntN(2) == 0 {
		take, give, test = give, take, "(%s (- 10 (* 2 (level))) %d)"
	}
	for i := range 6 {
		amount := []string{"1", "2", "3", "(/ 5 3)"}[random.IntN(4)]
		condition := "(at start " + fmt.Sprintf(test, []string{">=", ">"}[random.IntN(2)], random.IntN(5)) + ")"
		effect := fmt.Sprintf("(at start (%s (level) %s)) (at end (%s (level) %[2]s))", take, amount, give)
		switch random.IntN(14) {
		case 0:
			effect = fmt.Sprintf("(at end (%s (level) 1))", take)
		case 1:
			effect = fmt.Sprintf("(at start (%s (level) 1)) (at end (%s (level) 1))", give, take)
		case 2:
			condition += " (at end " + fmt.Sprintf(test, ">=", 1) + ")"
		case 3, 4:
			condition += " (at end (q))"
		case 5, 6:
			condition, effect = condition+" (at start (p))", effect+" (at start (not (p))) (at end (p))"
		}
		least := 1 + random.IntN(7)
		duration := fmt.Sprintf("(and (>= ?duration %d) (<= ?duration %d))", least, least+random.IntN(2)*random.IntN(9))
		actions += durative(fmt.Sprint("a", i), duration, condition, effect+" (at end (done))")
	}
	return actions
}

func TestAnySequenceOfBorrowersHasAValidSchedule(t *testing.T) {
	overtakings := 0
	for seed := range seeds(150) {
		random := rand.New(rand.NewPCG(seed, 7))
		task := parse(t, smallDomain(randomBorrowers(random)), smallProblem("(p) (at 9 (q))", "(done)", ""))
		solve(t, ground(t, task), task, big.NewRat(1, 1), -1, func(s *Solver) {
			line, length := s.tables.New(), 0
			for range 16 {
				length += count(line.Push(model.Move{Index: random.Int32N(int32(len(s.model.Actions)))}))
				if length > 2 && random.IntN(6) == 0 {
					length -= 2
					line.Truncate(length)
				}
			}
			steps := line.Steps()
			require.NoError(t, s.offer(steps), task.Sources)
			for i := 1; i < len(steps); i++ {
				overtakings += count(steps[i].Start < steps[i-1].Start)
			}
		})
	}
	require.Greater(t, overtakings, 100)
}

// bakery has six loaves of 4 units each, for an oven with three racks that closes at 9.
func bakery(t *testing.T, condition string) *Solver {
	t.Helper()
	task := parse(t, `(define (domain bakery) (:predicates (open) (raw ?l) (baked ?l)) (:functions (racks))
  (:durative-action bake :parameters (?l) :duration (= ?duration 4) :condition (and (at start (raw ?l)) (over all (open)) `+condition+`)
    :effect (and (at start (not (raw ?l))) (at start (decrease (racks) 1)) (at end (increase (racks) 1)) (at end (baked ?l)))))`,
		`(define (problem p) (:domain bakery) (:objects a b c d e f)
  (:init (= (racks) 3) (open) (at 9 (not (open))) (raw a) (raw b) (raw c) (raw d) (raw e) (raw f)) (:goal (forall (?l) (baked ?l))))`)
	return solve(t, ground(t, task), task, thousandth, 2*overlapPatience, func(s *Solver) {
		findersAlone(s)
		s.request.OnLook = stopAtPlan(s)
	})
}

// stopAtPlan takes the finders away once there is a plan.
func stopAtPlan(s *Solver) func() {
	look := s.request.OnLook
	return func() {
		if s.Best.Plan() != nil {
			s.untried = nil
			s.Close()
		}
		look()
	}
}

func TestWholeActionsShareACapacity(t *testing.T) {
	solver := bakery(t, "(at start (>= (racks) 1))")
	require.Equal(t, WholeActions, solver.lastForm.name)
	require.Equal(t, "8.005", solver.Best.Plan().Makespan.FloatString(3))
}

func TestALatePlanIsHandedToAFormWithMoreOverlap(t *testing.T) {
	solver := bakery(t, "(at start (>= (racks) 1)) (at end (>= (racks) 0))")
	require.Equal(t, StartsAndEnds, solver.lastForm.name)
	require.NotNil(t, solver.Best.Plan())
}
