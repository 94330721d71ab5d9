package learning

import (
	"context"
	"hash/maphash"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/pruning/symmetry"
	"github.com/plandem-go/plandem/planner/internal/costs/conditional"
)

// symmetries swap only actions that share their answers. They are used for as
// long as they map what was learnt onto itself, which is checked and not assumed.
type symmetries struct {
	allowed bool
	group   *symmetry.Group
	// verified counts the ledger's rules that the group is known to preserve.
	verified int
	// broken is set once an answer has told apart what the group swaps.
	broken bool
}

// tendSymmetries looks for them before the first round, since the stored graph depends on them.
func (s *Search) tendSymmetries(ctx context.Context) error {
	if s.symmetries.allowed && s.Costs.Shares() {
		s.symmetries.allowed = false
		colours := make([]int64, len(s.Task.Actions))
		for label := range int32(len(colours)) {
			if s.Costs.HasLevels(label) || s.Task.Actions[label].Slack > 0 {
				colours[label] = 1 + int64(s.Costs.Class(label))
			}
		}
		group, spent, err := symmetry.Find(ctx, s.Task, colours, symmetryBudget)
		s.setUp += spent
		if err != nil {
			return err
		}
		if group != nil && group.Pays(s.Space, workPerSymmetricEdge) {
			s.graph.release()
			s.symmetries.group, s.graph = group, newGraph(s, group.Reduce(s.Space, s.Space))
		}
	}
	if !s.isSymmetric() {
		s.dropSymmetries()
	}
	return nil
}

func (s *Search) dropSymmetries() {
	if s.symmetries.group != nil {
		s.graph.release()
		s.symmetries.group, s.graph = nil, newGraph(s, s.Space)
	}
}

// Heuristic gives a later search what this one has learnt, less what rests on a broken symmetry.
func (s *Search) Heuristic() control.Heuristic {
	if !s.isSymmetric() {
		s.dropSymmetries()
	}
	return s
}

// isSymmetric must hold for the stored graph to prove anything. Answers come during a round too.
func (s *Search) isSymmetric() bool {
	if s.symmetries.group == nil {
		return true
	}
	s.symmetries.broken = s.symmetries.broken || !s.areNewAnswersSymmetric()
	return !s.symmetries.broken
}

func (s *Search) areNewAnswersSymmetric() bool {
	if _, particular := s.Costs.Generality(); particular > 0 {
		return false
	}
	rules := s.Costs.Rules()[s.symmetries.verified:]
	if len(rules) == 0 {
		return true
	}
	s.symmetries.verified += len(rules)
	known := map[uint64]bool{}
	for _, rule := range rules {
		known[s.digest(rule, func(fact fdr.Fact) fdr.Fact { return fact })] = true
	}
	for image := range s.symmetries.group.Images() {
		if slices.ContainsFunc(rules, func(rule ledger.Rule) bool { return !known[s.digest(rule, image)] }) {
			return false
		}
	}
	return true
}

var digestSeed = maphash.MakeSeed()

// digest stands for the image of a rule: its answer, its condition and what its action does.
func (s *Search) digest(rule ledger.Rule, image func(fdr.Fact) fdr.Fact) uint64 {
	type item struct {
		role byte
		fact fdr.Fact
	}
	// Sums do not depend on the order, which a symmetry changes.
	sum := func(role byte, facts ...fdr.Fact) (total uint64) {
		for _, fact := range facts {
			total += maphash.Comparable(digestSeed, item{role, image(fact)})
		}
		return total
	}
	total := maphash.Comparable(digestSeed, rule.Origin)
	for _, test := range rule.When.Tests {
		role := byte('=')
		if test.Negated {
			role = '!'
		}
		total += sum(role, fdr.Fact{Var: test.Var, Value: test.Value})
	}
	for _, operator := range conditional.OperatorsOf(s.Task, rule.Label) {
		part := sum('p', operator.Pre...) + sum('e', operator.Effects...)
		for _, effect := range operator.Conditional {
			part += maphash.Comparable(digestSeed, sum('w', effect.When...)+sum('s', effect.Set))
		}
		total += maphash.Comparable(digestSeed, part)
	}
	return total
}
