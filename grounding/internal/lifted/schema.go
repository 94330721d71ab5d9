package lifted

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

const (
	// maxCost keeps the cost of every path that fits in memory within 64 bits.
	maxCost = 1 << 32
	// maxNesting bounds derived predicates within each other, and so ends recursion.
	maxNesting = 4
)

// literals is a conjunction of atoms, equations and their negations.
type literals struct{ holds, fails, equal, differ []ast.Atom }

// reader adds the conditions of one scope to a conjunction.
type reader struct {
	*literals
	task *ast.Task
	// terms has what each of the scope's parameters stands for, and types those of the action's.
	terms []ast.Term
	types []int
	// depth counts the derived predicates that are being read.
	depth int
}

// read reports whether the condition is such a conjunction, however it is spelt.
func (r reader) read(c *ast.Condition, negated bool) bool {
	switch {
	case c == nil:
		return !negated
	case c.Kind == ast.Not:
		return r.read(c.Parts[0], !negated)
	case c.Kind == ast.And && !negated, c.Kind == ast.Or && (negated || len(c.Parts) == 1), c.Kind == ast.And && len(c.Parts) == 1:
		return !slices.ContainsFunc(c.Parts, func(part *ast.Condition) bool { return !r.read(part, negated) })
	case c.Kind == ast.Exists, c.Kind == ast.ForAll:
		// This succeeds only if the body leaves the variables unused.
		isVoid := func(v ast.Variable) bool { return len(r.task.Types[v.Type].Objects) == 0 }
		return !slices.ContainsFunc(c.Variables, isVoid) && r.read(c.Parts[0], negated)
	case c.Kind == ast.Holds, c.Kind == ast.Equal:
		return r.readAtom(c, negated)
	}
	return false
}

func (r reader) readAtom(c *ast.Condition, negated bool) bool {
	atom := ast.Atom{Predicate: c.Atom.Predicate, Args: slices.Clone(c.Atom.Args)}
	for i, term := range atom.Args {
		if term.IsVariable() && term.Slot() >= len(r.terms) {
			return false
		} else if term.IsVariable() {
			atom.Args[i] = r.terms[term.Slot()]
		}
	}
	switch {
	case c.Kind == ast.Equal && negated:
		r.differ = append(r.differ, atom)
	case c.Kind == ast.Equal:
		r.equal = append(r.equal, atom)
	case r.task.Predicates[atom.Predicate].Derived:
		return r.readDerived(atom, negated)
	case negated:
		r.fails = append(r.fails, atom)
	default:
		r.holds = append(r.holds, atom)
	}
	return true
}

// readDerived reads the body of the predicate's only rule, if that takes all values of the arguments.
func (r reader) readDerived(atom ast.Atom, negated bool) bool {
	rules := slices.DeleteFunc(slices.Clone(r.task.Axioms), func(a ast.Axiom) bool { return a.Predicate != atom.Predicate })
	if len(rules) != 1 || r.depth == maxNesting {
		return false
	}
	for i, term := range atom.Args {
		objects := []int32{int32(term)}
		if term.IsVariable() {
			objects = r.task.Types[r.types[term.Slot()]].Objects
		}
		wanted := &r.task.Types[rules[0].Parameters[i].Type]
		if slices.ContainsFunc(objects, func(object int32) bool { return !wanted.Has(ast.Term(object)) }) {
			return false
		}
	}
	r.terms = atom.Args
	r.depth++
	return r.read(rules[0].Body, negated)
}

// schema is an action with a conjunction of literals for its precondition, plain effects and one whole cost.
type schema struct {
	literals
	add, drop []ast.Atom
	cost      int64
	// slots has every parameter, and outputs those that the effects mention.
	slots, outputs, types []int
}

// newSchema returns nil for an action of another kind.
func newSchema(task *ast.Task, action *ast.Action) *schema {
	s := &schema{}
	var terms []ast.Term
	for slot, parameter := range action.Parameters {
		terms = append(terms, ast.VariableTerm(slot))
		s.slots = append(s.slots, slot)
		s.types = append(s.types, parameter.Type)
	}
	conditions := reader{literals: &s.literals, task: task, terms: terms, types: s.types}
	if !conditions.read(action.Precondition, false) || len(action.Updates) > 0 || !s.setCost(task, action) {
		return nil
	}
	for _, effect := range action.Effects {
		var when literals
		conditions.literals = &when
		if len(effect.ForAll) > 0 || !conditions.read(effect.When, false) || !s.implies(&when) {
			return nil
		}
		s.add = append(s.add, effect.Add...)
		s.drop = append(s.drop, effect.Drop...)
	}
	changed := slices.Concat(s.add, s.drop)
	for slot, term := range terms {
		if slices.ContainsFunc(changed, func(atom ast.Atom) bool { return slices.Contains(atom.Args, term) }) {
			s.outputs = append(s.outputs, slot)
		}
	}
	return s
}

func (l *literals) implies(other *literals) bool {
	includes := func(whole, part []ast.Atom) bool {
		return !slices.ContainsFunc(part, func(a ast.Atom) bool {
			return !slices.ContainsFunc(whole, func(b ast.Atom) bool { return a.Predicate == b.Predicate && slices.Equal(a.Args, b.Args) })
		})
	}
	return includes(l.holds, other.holds) && includes(l.fails, other.fails) && includes(l.equal, other.equal) && includes(l.differ, other.differ)
}

func (s *schema) setCost(task *ast.Task, action *ast.Action) bool {
	total := new(big.Rat)
	if task.Metric == nil {
		total.SetInt64(1)
	}
	for _, cost := range action.Costs {
		amount := cost.Amount.Evaluate(func(*ast.Expression) *big.Rat { return nil })
		if amount == nil || cost.When != nil || len(cost.ForAll) > 0 {
			return false
		}
		total.Add(total, amount)
	}
	s.cost = total.Num().Int64()
	return total.IsInt() && total.Sign() >= 0 && total.Cmp(big.NewRat(maxCost, 1)) < 0
}
