package propositional

import (
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/lists"
)

// findConstants marks the atoms that cannot change even if deletes harm
// nothing, and reports whether it found new ones.
func (t *Task) findConstants(poll *interrupt.Poll) bool {
	possible := t.possibleLiterals(poll)
	certain := t.certainLiterals(possible, poll)
	found := false
	for i := range t.Atoms {
		atom, literal := &t.Atoms[i], Positive(int32(i))
		if !atom.Constant && (certain[literal] || certain[literal.Not()]) {
			atom.Constant = true
			atom.Initial = certain[literal]
			found = true
		}
	}
	return found
}

// possibleLiterals includes every literal that holds in some reachable state.
func (t *Task) possibleLiterals(poll *interrupt.Poll) []bool {
	c := closure{holds: make([]bool, 2*len(t.Atoms)), poll: poll}
	for i := range t.Atoms {
		literal := Positive(int32(i))
		c.holds[literal] = t.Atoms[i].Initial
		c.holds[literal.Not()] = !t.Atoms[i].Initial
	}
	for _, comparison := range t.Comparisons {
		if !t.Atoms[comparison.Atom].Constant {
			c.holds[Positive(comparison.Atom)] = true
		}
	}
	for i := range t.Operators {
		op := &t.Operators[i]
		applies := c.newNode()
		c.imply(applies, op.Pre, always)
		for _, effect := range op.Effects {
			c.imply(effect.Set, effect.When, applies)
		}
	}
	for _, rule := range t.Rules {
		c.imply(Positive(rule.Head), rule.Body, always)
	}
	return c.solve()
}

// certainLiterals has only literals that hold in every reachable state.
func (t *Task) certainLiterals(possible []bool, poll *interrupt.Poll) []bool {
	c := closure{holds: make([]bool, 2*len(t.Atoms)), poll: poll}
	for literal := range Literal(len(c.holds)) {
		c.holds[literal] = !possible[literal.Not()]
	}
	for _, rule := range t.Rules {
		c.imply(Positive(rule.Head), rule.Body, always)
	}
	return c.solve()
}

// always is a premise that needs no proof.
const always Literal = -1

// closure computes the least model of Horn clauses over literals and further
// nodes. A clause is stored only if its premises are not known when it is
// given, which is rare because operators come in the order they were reached.
type closure struct {
	poll    *interrupt.Poll
	holds   []bool
	clauses []clause
	waits   []wait
}

type clause struct {
	head    Literal
	missing int32
}

type wait struct {
	premise Literal
	clause  int32
}

func (c *closure) newNode() Literal {
	c.holds = append(c.holds, false)
	return Literal(len(c.holds) - 1)
}

func (c *closure) imply(head Literal, premises []Literal, extra Literal) {
	c.poll.Step(1)
	if c.holds[head] {
		return
	}
	before := len(c.waits)
	for _, premise := range premises {
		if !c.holds[premise] {
			c.waits = append(c.waits, wait{premise, int32(len(c.clauses))})
		}
	}
	if extra != always && !c.holds[extra] {
		c.waits = append(c.waits, wait{extra, int32(len(c.clauses))})
	}
	if missing := len(c.waits) - before; missing > 0 {
		c.clauses = append(c.clauses, clause{head, int32(missing)})
	} else {
		c.holds[head] = true
	}
}

func (c *closure) solve() []bool {
	waiting := lists.NewIndex(len(c.holds), func(add func(int32, int32)) {
		for _, w := range c.waits {
			c.poll.Step(1)
			add(int32(w.premise), w.clause)
		}
	})
	var queue []Literal
	for node, holds := range c.holds {
		if holds && len(waiting.At(int32(node))) > 0 {
			queue = append(queue, Literal(node))
		}
	}
	for next := 0; next < len(queue); next++ {
		for _, i := range waiting.At(int32(queue[next])) {
			c.poll.Step(1)
			clause := &c.clauses[i]
			clause.missing--
			if clause.missing == 0 && !c.holds[clause.head] {
				c.holds[clause.head] = true
				queue = append(queue, clause.head)
			}
		}
	}
	return c.holds
}
