package relax

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// BatchSize is the number of states that a BatchFF estimates at once.
const BatchSize = 64

// StateSet has bit i set for the i-th state of a batch.
type StateSet = uint64

// BatchFF is the FF heuristic for many states at once, with one bit for each in
// a single planning graph. States that are alike reach most facts in the same
// layer, so a whole batch costs little more than one of them. A fact's achiever
// is the first to reach it. Like FF, it reports only true dead ends.
type BatchFF struct {
	*Graph
	goals []int32

	// A fact is settled in the states that have it or get it in the next layer.
	reached, settled []StateSet
	pending          []pending
	// fresh lists the facts that some state reached since rules were last tried.
	fresh []int32
	// firings[t%len] are the rules whose effects arrive in layer t.
	firings   [maxDelay + 1][]firing
	scheduled int
	supports  []support

	needed, chosen []StateSet
	actions        []int32
	helpful        []Helpful
	work           heuristic.Work
}

// pending is what a fact has gained lately and is about to.
type pending struct {
	fresh StateSet
	// promised states have the fact by layer due at the latest.
	promised StateSet
	due      int32
}

type firing struct {
	states StateSet
	rule   int32
	// atOnce says that the rule applies in the states themselves.
	atOnce bool
}

// support says that a firing was the first to reach a fact in its states.
type support struct {
	firing
	fact int32
}

// Helpful is an action that starts the relaxed plans of some states.
type Helpful struct {
	States StateSet
	Action int32
}

// BatchFF returns a new evaluator for use by one goroutine, with an empty batch.
func (g *Graph) BatchFF() *BatchFF {
	return &BatchFF{
		Graph: g, goals: g.preconditions(g.achievers.of(goalFact)[0]),
		reached: make([]StateSet, g.facts), settled: make([]StateSet, g.facts+1), pending: make([]pending, g.facts),
		needed: make([]StateSet, g.facts), chosen: make([]StateSet, g.actionCount),
	}
}

// SetGoal replaces the task's goal. Facts that it has no use for are ignored.
func (b *BatchFF) SetGoal(goal []fdr.Fact) {
	b.goals = nil
	for _, f := range goal {
		if fact := b.offsets[f.Var] + f.Value; len(b.achievers.of(fact))+len(b.consumers.of(fact)) > 0 {
			b.goals = append(b.goals, fact)
		}
	}
}

// Add puts copies of a state in the batch.
func (b *BatchFF) Add(copies StateSet, state []int32) {
	b.reached[alwaysFact] |= copies
	for v, offset := range b.offsets {
		b.reached[offset+state[v]] |= copies
	}
	b.work += heuristic.Work(len(state))
}

// Change gives a variable another value in some states of the batch.
func (b *BatchFF) Change(states StateSet, variable, from, to int32) {
	b.reached[b.offsets[variable]+from] &^= states
	b.reached[b.offsets[variable]+to] |= states
}

// Work is the total that this evaluator has spent.
func (b *BatchFF) Work() heuristic.Work { return b.work }

// Helpful lists the helpful actions of the last batch.
func (b *BatchFF) Helpful() []Helpful { return b.helpful }

// Estimate is a relaxed plan's cost, or heuristic.DeadEnd, and its length.
type Estimate struct{ Cost, Steps int32 }

// Estimate evaluates the batch and empties it.
func (b *BatchFF) Estimate(estimates *[BatchSize]Estimate) {
	states := b.reached[alwaysFact]
	solved := states &^ b.explore(states)
	var sums [BatchSize]int64
	shared := b.extractPlans(solved, &sums)
	for rest := states; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest)
		sum := shared + sums[i]
		estimates[i] = Estimate{int32(min(sum>>stepBits, int64(heuristic.MaxValue))), int32(sum & (1<<stepBits - 1))}
		if solved>>i&1 == 0 {
			estimates[i].Cost = heuristic.DeadEnd
		}
	}
	clear(b.reached)
	clear(b.needed)
	b.work += heuristic.Work(300 + 3*b.facts + workPerSupport*len(b.supports))
}

// stepBits is the part of a sum that counts steps, below their cost.
const stepBits = 20

// extractPlans adds up the relaxed plans. Each sum lacks the part that is returned.
func (b *BatchFF) extractPlans(states StateSet, sums *[BatchSize]int64) (shared int64) {
	b.helpful = b.helpful[:0]
	for _, fact := range b.goals {
		b.needed[fact] = states
	}
	for _, s := range slices.Backward(b.supports) {
		users := s.states & b.needed[s.fact]
		if users == 0 {
			continue
		}
		for _, fact := range b.preconditions(s.rule) {
			b.needed[fact] |= users
		}
		action := b.origins[s.rule].action
		if action == noAction {
			continue
		}
		if s.atOnce {
			b.helpful = append(b.helpful, Helpful{users, action})
		}
		users &^= b.chosen[action]
		b.chosen[action], b.actions = b.chosen[action]|users, append(b.actions, action)
		amount := int64(b.costs[s.rule])<<stepBits | 1
		if others := states &^ users; bits.OnesCount64(others) < bits.OnesCount64(users) {
			shared, users, amount = shared+amount, others, -amount
		}
		for b.work += heuristic.Work(25 + bits.OnesCount64(users)); users != 0; users &= users - 1 {
			sums[bits.TrailingZeros64(users)&(BatchSize-1)] += amount
		}
	}
	for _, action := range b.actions {
		b.chosen[action] = 0
	}
	b.actions = b.actions[:0]
	return shared
}
