package planner_test

import (
	"context"
	"fmt"
	"hash/fnv"
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner"
)

const fleetDomain = `(:predicates (at ?v ?p) (seen ?p) (heavy ?v) (van ?v) (road ?a ?b))
	(:action drive :parameters (?v ?a ?b) :precondition (and (at ?v ?a) (road ?a ?b))
		:effect (and (not (at ?v ?a)) (at ?v ?b) (seen ?b) (increase (total-cost) 1)))
	(:action load :parameters (?v) :precondition (and (van ?v) (not (heavy ?v))) :effect (and (heavy ?v) (increase (total-cost) 2)))`

var vans, places = []string{"v0", "v1"}, []string{"p0", "p1", "p2", "p3"}

// fleet is two vans that must see all places. Its estimator ignores the van,
// and each answer at an edge level comes from a random decision tree over the
// state, whose path is its true "given".
type fleet struct {
	seed uint64
	task *planner.Task
	estimators.Description
	// blur, when not 0, is added in multiples to every answer, far below what a search can hold.
	blur float64
	// samples makes some answers of the last level Unknown. The oracle hopes that they cost their
	// lower bounds or, with avoids, rules out those that no earlier level has given an upper bound.
	samples, avoids bool
	// answered lists what strict has been asked, as the reach of each answer.
	answered []reach
	optima   map[bool]*big.Rat
}

type reach struct {
	question string
	literals []string
}

func newFleet(t *testing.T, seed uint64) *fleet {
	t.Helper()
	init := "(van v0) (van v1) (at v0 p0) (at v1 p0)"
	for _, a := range places {
		for _, b := range places {
			if a != b {
				init += fmt.Sprintf("(road %s %s)", a, b)
			}
		}
	}
	f := &fleet{seed: seed, optima: map[bool]*big.Rat{}, task: parseTask(t, fleetDomain,
		"(:objects v0 v1 p0 p1 p2 p3) (:init "+init+") (:goal (and (seen p1) (seen p2) (seen p3))) (:metric minimize (total-cost))")}
	f.Description = estimators.Description{Name: "fleet", Actions: []string{"drive"}, Ignores: map[string][]string{"drive": {"?v"}}}
	for level := range 1 + f.roll(3, "levels") {
		f.Levels = append(f.Levels, []estimators.Scope{estimators.PerAction, estimators.PerEdge}[min(f.roll(3, "scope", fmt.Sprint(level)), 1)])
	}
	return f
}

func (f *fleet) roll(sides uint32, about ...string) int {
	digest := fnv.New32a()
	_, _ = fmt.Fprint(digest, f.seed, about)
	return int(digest.Sum32() >> 8 % sides)
}

func holds(literal, van string, state []string) bool {
	atom, negated := strings.CutPrefix(strings.ReplaceAll(literal, "?v", van), "(not ")
	if negated {
		atom = strings.TrimSuffix(atom, ")")
	}
	return slices.Contains(state, atom) != negated
}

func (f *fleet) answer(request estimators.Request) estimators.Answer {
	about := []string{request.Args[1], request.Args[2], fmt.Sprint(request.Level)}
	var answer estimators.Answer
	if request.State != nil {
		atoms := []string{"(heavy ?v)", "(seen p1)", "(seen p2)", "(seen p3)"}
		if f.seed%3 == 0 { // these tell the vans apart
			atoms = append(atoms, "(at v0 p1)", "(heavy v1)")
		}
		for range f.roll(4, about...) {
			literal := atoms[f.roll(uint32(len(atoms)), about...)]
			if !holds(literal, request.Args[0], request.State) {
				literal = "(not " + literal + ")"
			}
			about = append(about, literal)
		}
		answer.Given = estimators.NewGiven(about[3:]...)
	}
	// All answers about one road enclose 12, so that none contradicts another.
	answer.Lower = float64(f.roll(3, about[:2]...) + 3*request.Level - f.roll(4, append(about, "lower")...))
	answer.Lower += f.blur * float64(f.roll(10, append(about, "blur")...))
	answer.Upper = 13 + float64(f.roll(9, append(about, "upper")...)) + f.blur*float64(f.roll(10, append(about, "smear")...))
	if answer.HasUpper = f.seed%2 == 0; !answer.HasUpper {
		answer.Infeasible = f.roll(6, append(about, "gone")...) == 0
	}
	if f.samples && request.Level == len(f.Levels) && f.roll(uint32(1+(f.seed+1)%5), append(about, "unknown")...) == 0 {
		answer.Unknown, answer.HasUpper, answer.Infeasible = true, false, false
	}
	if f.samples && f.seed%4 == 0 { // only the last level has upper bounds, so an unknown step may cost more than they
		answer.HasUpper = answer.HasUpper && request.Level == len(f.Levels)
		if answer.Unknown {
			answer.Lower += float64(10 + f.roll(20, append(about, "far")...))
		}
	}
	return answer
}

// strict fails on a request that an answer of an earlier call covers.
func (f *fleet) strict() estimators.Estimator {
	f.answered = nil
	return f
}

func (f *fleet) Describe() estimators.Description { return f.Description }

func (f *fleet) Estimate(_ context.Context, requests []estimators.Request) (answers []estimators.Answer, _ error) {
	earlier := f.answered
	for _, request := range requests {
		question := fmt.Sprint(request.Args[1:], request.Level)
		for _, old := range earlier {
			if old.question == question && !slices.ContainsFunc(old.literals, func(l string) bool { return !holds(l, request.Args[0], request.State) }) {
				return nil, fmt.Errorf("%s in %v is covered by %v", request, request.State, old.literals)
			}
		}
		answer := f.answer(request)
		answers, f.answered = append(answers, answer), append(f.answered, reach{question, answer.Given.Literals()})
	}
	return answers, nil
}

// step returns the next state and the step's tightest exact bounds. They are nil where infinite.
func (f *fleet) step(state []string, step string) (next []string, lower, upper *big.Rat) {
	words := strings.Fields(strings.Trim(step, "()"))
	if words[0] == "load" {
		return with(state, "(heavy "+words[1]+")"), big.NewRat(2, 1), big.NewRat(2, 1)
	}
	van, from, to := words[1], words[2], words[3]
	next = slices.DeleteFunc(slices.Clone(state), func(atom string) bool { return atom == "(at "+van+" "+from+")" })
	next = with(with(next, "(at "+van+" "+to+")"), "(seen "+to+")")
	least, most := 0.0, 99.0
	isBounded := false
	for level, scope := range f.Levels {
		request := estimators.Request{Level: level + 1, Args: words[1:]}
		if scope == estimators.PerEdge {
			request.State = state
		}
		answer := f.answer(request)
		if answer.Infeasible || answer.Unknown && f.avoids && !isBounded {
			return next, nil, nil
		}
		least = max(least, answer.Lower)
		if answer.HasUpper {
			most = min(most, answer.Upper)
		} else if answer.Unknown && !f.avoids {
			most = least
		}
		isBounded = isBounded || answer.HasUpper
	}
	return next, fixed.Decimal(least), fixed.Decimal(most)
}

func with(state []string, atom string) []string {
	return slices.Compact(slices.Sorted(slices.Values(append(slices.Clone(state), atom))))
}

var fleetStart = []string{"(at v0 p0)", "(at v1 p0)"}

func isFleetGoal(state []string) bool {
	return holds("(seen p1)", "", state) && holds("(seen p2)", "", state) && holds("(seen p3)", "", state)
}

func fleetSteps(state []string) (steps []string) {
	for _, van := range vans {
		if !holds("(heavy ?v)", van, state) {
			steps = append(steps, "(load "+van+")")
		}
		for _, from := range places {
			for _, to := range places {
				if from != to && holds("(at ?v "+from+")", van, state) {
					steps = append(steps, fmt.Sprintf("(drive %s %s %s)", van, from, to))
				}
			}
		}
	}
	return steps
}

func (f *fleet) optimum(byUpper bool) *big.Rat {
	if _, known := f.optima[byUpper]; !known {
		f.optima[byUpper] = f.least(byUpper)
	}
	return f.optima[byUpper]
}

// least is Dijkstra's algorithm on exact lower or upper bounds. It returns nil if there is no plan.
func (f *fleet) least(byUpper bool) *big.Rat {
	open, closed := map[string]*big.Rat{strings.Join(fleetStart, ";"): new(big.Rat)}, map[string]bool{}
	for len(open) > 0 {
		key := slices.MinFunc(slices.Collect(maps.Keys(open)), func(a, b string) int { return open[a].Cmp(open[b]) })
		state, g := strings.Split(key, ";"), open[key]
		if closed[key] = true; isFleetGoal(state) {
			return g
		}
		delete(open, key)
		for _, step := range fleetSteps(state) {
			next, cost, upper := f.step(state, step)
			if byUpper {
				cost = upper
			}
			if key := strings.Join(next, ";"); cost != nil && !closed[key] {
				if cost.Add(cost, g); open[key] == nil || cost.Cmp(open[key]) < 0 {
					open[key] = cost
				}
			}
		}
	}
	return nil
}

// weigh returns a plan's exact bounds, which are nil if a step is infeasible.
func (f *fleet) weigh(t *testing.T, plan *planner.Plan) (lower, upper *big.Rat) {
	t.Helper()
	state := fleetStart
	lower, upper = new(big.Rat), new(big.Rat)
	for _, step := range plan.Steps {
		require.Contains(t, fleetSteps(state), step.Action)
		next, least, most := f.step(state, step.Action)
		if state = next; least == nil {
			return nil, nil
		}
		lower.Add(lower, least)
		upper.Add(upper, most)
	}
	require.True(t, isFleetGoal(state))
	return lower, upper
}

func forFleets(t *testing.T, count uint64, check func(t *testing.T, f *fleet)) {
	t.Helper()
	forSeeds(t, count, newFleet, check)
}
