package verdict

import (
	"fmt"
	"math"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

// question is an optimal value that several runs may speak about.
type question struct {
	suite.Instance
	estimator   string
	firstFactor float64
	upper       bool
}

func questionOf(result results.Result, upper bool) question {
	asked := question{Instance: result.Instance, estimator: result.Algorithm.Estimator(), upper: upper}
	if !result.Algorithm.Seeded() {
		// With exact costs, U* and L* are the same question.
		asked.Seed, asked.upper = 0, upper && asked.estimator != "pddl"
		return asked
	}
	asked.firstFactor = max(1, result.Algorithm.Number("first-factor"))
	if !upper {
		asked.estimator = "hash" // hash-intervals has the same lower bounds.
	}
	return asked
}

func (q question) String() string {
	switch {
	case q.estimator == "pddl":
		return "the optimal cost of " + q.Task.Name
	case q.upper:
		return fmt.Sprintf("U* of %s (%s, seed %d)", q.Task.Name, q.estimator, q.Seed)
	}
	return fmt.Sprintf("L* of %s (%s, seed %d)", q.Task.Name, q.estimator, q.Seed)
}

// reference returns the task list's answer, or nil.
func (q question) reference() *float64 {
	if q.estimator == "pddl" {
		return q.Task.Cost
	}
	if q.estimator == "hash" && q.firstFactor == 1 && !q.upper {
		return q.Task.References[q.Seed].LStar
	}
	return nil
}

// testimony is what one witness says of an optimal value; nil says nothing.
type testimony struct {
	witness         string
	atLeast, atMost *float64
	unsolvable      bool
}

// testify turns a result into limits on the optimal value. Any plan bounds it
// from above; a proof bounds it from below.
func testify(result results.Result, upper bool) testimony {
	said := result.Reported
	told := testimony{witness: result.Algorithm.Name, unsolvable: result.Outcome == results.Unsolvable}
	if result.Task.Overrules() && !result.Algorithm.Alternative {
		said = results.Reported{}
	}
	if !upper {
		told.atLeast = said.ProvenBound
	}
	if result.Plan == nil {
		return told
	}
	value, reported := result.Plan.Lower, said.LowerBound
	if upper {
		value, reported = result.Plan.Upper, said.UpperBound
	}
	told.atMost = value
	if result.Algorithm.Peer != nil && result.Plan.Makespan != nil {
		// Its optimum is one for its own separation of events, which may be wider.
		told.atMost = new(result.Plan.Cost + roundingOf(result.Plan))
		return told
	}
	if said.Optimal && upper == result.Algorithm.MinimizesUpper() {
		if value == nil {
			told.atMost = reported
		}
		if !above(told.atLeast, told.atMost) {
			told.atLeast = told.atMost
		}
	}
	return told
}

// roundingOf is about the most that a peer's schedule can gain by rounding each time to three decimals.
func roundingOf(schedule *results.Plan) float64 {
	const rounding = 0.0005
	weight := 1.0
	if *schedule.Makespan > 0 {
		weight = max(weight, math.Abs(schedule.Cost) / *schedule.Makespan)
	}
	return rounding * weight * float64(schedule.Steps)
}

// disagreements finds the questions on which runs contradict each other or the
// task list.
func disagreements(all []results.Result) []string {
	var order []question
	heard := map[question][]testimony{}
	for _, result := range all {
		for _, upper := range []bool{false, true} {
			asked := questionOf(result, upper)
			if heard[asked] == nil {
				order = append(order, asked)
				heard[asked] = []testimony{{witness: "the task list", atLeast: asked.reference(), atMost: asked.reference()}}
				if asked.estimator == "pddl" {
					heard[asked] = append(heard[asked], testimony{witness: "the task list", atMost: asked.Task.Best})
				}
			}
			heard[asked] = append(heard[asked], testify(result, upper))
		}
	}
	var failures []string
	for _, asked := range order {
		if text := contradiction(heard[asked]); text != "" {
			failures = append(failures, fmt.Sprintf("disagreement on %s: %s", asked, text))
		}
	}
	return failures
}

func contradiction(heard []testimony) string {
	var best testimony
	for _, told := range heard {
		if best.atMost == nil || above(best.atMost, told.atMost) {
			best = told
		}
	}
	for _, told := range heard {
		if told.unsolvable && best.atMost != nil {
			return fmt.Sprintf("%s says there is no plan, but %s has one of %.15g", told.witness, best.witness, *best.atMost)
		}
		if above(told.atLeast, best.atMost) {
			return fmt.Sprintf("%s says at least %.15g, but %s has a plan of %.15g", told.witness, *told.atLeast, best.witness, *best.atMost)
		}
	}
	return ""
}
