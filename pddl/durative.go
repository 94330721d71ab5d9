package pddl

import (
	"slices"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/pddl/ast"
)

const (
	durativeAction   = ":durative-action"
	durationVariable = "?duration"
)

// moment is the part of a durative action that a condition or an effect is about.
type moment uint8

const (
	atStart moment = iota
	overAll
	atEnd
	// untimed marks what the file gives no time.
	untimed
)

// timedCondition has a conjunction for each moment, or nil.
type timedCondition [untimed + 1]*ast.Condition

// and leaves the conditions that it joins unchanged.
func (t timedCondition) and(other timedCondition) timedCondition {
	for m := range t {
		t[m] = conjunction(t[m], other[m])
	}
	return t
}

// conjunction joins the parts that are not nil. It returns nil if there are none.
func conjunction(parts ...*ast.Condition) *ast.Condition {
	switch parts = slices.DeleteFunc(parts, func(c *ast.Condition) bool { return c == nil }); len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	}
	return &ast.Condition{Kind: ast.And, Parts: parts, Pos: parts[0].Pos}
}

// durative reads the parts of a durative action, after its parameters.
func (f *file) durative(action *ast.Action, name sexpr.Node, parts map[string]sexpr.Node) {
	always := action.Precondition
	d := &ast.Durative{Invariant: always, End: *action}
	action.Durative = d
	if n, given := parts[":duration"]; given {
		f.durationConstraints(d, n, atStart)
	} else {
		f.errorf(name, "durative action %s has no :duration, such as :duration (= ?duration 5)", f.show(name))
	}
	f.readsDuration = true
	if n, given := parts[":condition"]; given {
		c := f.timedCondition(n)
		action.Precondition = flattened(always, c[atStart], c[untimed])
		d.Invariant, d.End.Precondition = flattened(always, c[overAll]), flattened(always, c[atEnd])
	}
	if n, given := parts[":effect"]; given {
		f.timedEffect(action, nil, timedCondition{}, n)
		action.Effects, d.End.Effects = joinPlainEffects(action.Effects), joinPlainEffects(d.End.Effects)
	}
	f.readsDuration = false
	d.End.Slots = f.slots
}

// flattened is one And of all the conjuncts of the parts, of which the first is not nil.
func flattened(parts ...*ast.Condition) *ast.Condition {
	all := &ast.Condition{Kind: ast.And, Pos: parts[0].Pos}
	for _, part := range parts {
		switch {
		case part == nil:
		case part.Kind != ast.And:
			all.Parts = append(all.Parts, part)
		case len(part.Parts) > 0:
			all.Parts = append(all.Parts, flattened(part.Parts...).Parts...)
		}
	}
	return all
}

// joinPlainEffects makes one effect of those with no forall and no when, as a plain action has.
func joinPlainEffects(effects []ast.Effect) (joined []ast.Effect) {
	var plain ast.Effect
	for _, effect := range effects {
		if effect.When != nil || len(effect.ForAll) > 0 {
			joined = append(joined, effect)
			continue
		}
		plain.Add = append(plain.Add, effect.Add...)
		plain.Drop = append(plain.Drop, effect.Drop...)
	}
	if len(plain.Add)+len(plain.Drop) > 0 {
		joined = append(joined, plain)
	}
	return joined
}

// timedPart splits (at start X), (over all X) or (at end X).
func (f *file) timedPart(n sexpr.Node) (moment, []sexpr.Node) {
	items := f.Items(n)
	if len(items) > 1 && items[1].IsList() {
		spelling := map[string]moment{"at-start": atStart, "atstart": atStart, "overall": overAll, "over-all": overAll, "at-end": atEnd, "atend": atEnd}
		if m, found := spelling[f.Head(n)]; found {
			f.warnf(items[0], "%s is read as two words", f.show(items[0]))
			return m, items[1:]
		}
	}
	if len(items) < 3 || !items[2].IsList() && !f.isBareAtom(items[2]) {
		return untimed, nil
	}
	m, found := map[[2]string]moment{{"at", "start"}: atStart, {"over", "all"}: overAll, {"at", "end"}: atEnd}[[2]string{f.Head(n), f.Word(items[1])}]
	if !found {
		return untimed, nil
	}
	if len(items) > 3 {
		f.warnf(items[3], "several parts after %s %s are read as (and ...)", f.Head(n), f.Word(items[1]))
	}
	return m, items[2:]
}

func (f *file) durationConstraints(d *ast.Durative, n sexpr.Node, at moment) {
	n = f.unwrapped(n)
	relation, isComparison := relationNamed(f.Head(n))
	m, parts := f.timedPart(n)
	switch {
	case f.stopped() || n.IsList() && len(f.Items(n)) == 0:
	case m != untimed && m != overAll:
		for _, part := range parts {
			f.durationConstraints(d, part, m)
		}
	case f.Head(n) == "and":
		for _, part := range f.Items(n)[1:] {
			f.durationConstraints(d, part, at)
		}
	case isComparison && len(f.Items(n)) == 3 && slices.ContainsFunc(f.Items(n), f.isDurationVariable):
		bound := f.Items(n)[2]
		if f.isDurationVariable(bound) {
			bound, relation = f.Items(n)[1], ast.Greater-relation
		}
		if value := f.amount(bound); value != nil {
			d.Constraints = append(d.Constraints, ast.DurationConstraint{Relation: relation, Value: value, AtEnd: at == atEnd, Pos: f.pos(n.Token)})
		}
	case !f.isInfix(n):
		f.expected("a duration such as (= ?duration 5) or (and (>= ?duration 1) (<= ?duration 5))", n)
	}
}

func (f *file) isDurationVariable(n sexpr.Node) bool {
	if f.Word(n) != durationVariable {
		return false
	}
	_, isParameter := f.variable(durationVariable)
	return !isParameter
}

// timedCondition reads the :condition of a durative action, or that of one of its whens.
func (f *file) timedCondition(n sexpr.Node) (c timedCondition) {
	n = f.unwrapped(n)
	m, parts := f.timedPart(n)
	switch operator := f.operator(n); {
	case f.stopped() || !f.isFormula(n, "a condition"):
	case m != untimed:
		c[m] = conjunction(f.conditions(parts)...)
	case operator == "and":
		var byMoment [len(c)][]*ast.Condition
		for _, part := range f.Items(n)[1:] {
			for m, read := range f.timedCondition(part) {
				byMoment[m] = append(byMoment[m], read)
			}
		}
		for m := range c {
			c[m] = conjunction(byMoment[m]...)
		}
	case operator == "forall":
		f.quantified(n, func(variables []ast.Variable, body sexpr.Node) {
			for m, part := range f.timedCondition(body) {
				if part != nil {
					c[m] = &ast.Condition{Kind: ast.ForAll, Variables: variables, Parts: []*ast.Condition{part}, Pos: f.pos(n.Token)}
				}
			}
		})
	default:
		c[untimed] = f.condition(n)
		f.untimed = append(f.untimed, c[untimed])
	}
	return c
}

// timedEffect reads the effects of a durative action that share a forall and a when.
func (f *file) timedEffect(action *ast.Action, forAll []ast.Variable, when timedCondition, n sexpr.Node) {
	n = f.unwrapped(n)
	m, parts := f.timedPart(n)
	switch operator := f.operator(n); {
	case f.stopped() || !f.isFormula(n, "an effect"):
	case m != untimed && !f.isContinuous(n):
		f.effectsAt(m, action, forAll, when, parts)
	case operator == "and":
		for _, part := range f.Items(n)[1:] {
			f.timedEffect(action, forAll, when, part)
		}
	case operator == "forall":
		f.quantified(n, func(variables []ast.Variable, body sexpr.Node) {
			f.timedEffect(action, slices.Concat(forAll, variables), when, body)
		})
	case operator == "when":
		if operands, ok := f.operands(n, 2, "(when CONDITION EFFECT)"); ok {
			f.timedEffect(action, forAll, when.and(f.timedCondition(operands[0])), operands[1])
		}
	case f.isContinuous(n):
		f.refuse(n, "continuous effects", "#t in action "+action.Name+"; change the number at start or at end, by an amount that may read ?duration")
	case operator == "not" && slices.ContainsFunc(f.Items(n), f.isTimed):
		f.errorf(n, "the time comes first: write (at start (not ...)) or (at end (not ...))")
	default:
		f.errorf(n, "this effect of a durative action has no time: write (at start %s) or (at end %[1]s)", f.show(n))
	}
}

// isContinuous reports whether a node mentions #t.
func (f *file) isContinuous(n sexpr.Node) bool {
	return f.Word(n) == "#t" || slices.ContainsFunc(f.Items(n), f.isContinuous)
}

func (f *file) effectsAt(m moment, action *ast.Action, forAll []ast.Variable, when timedCondition, parts []sexpr.Node) {
	snap, group := action, ast.Effect{ForAll: forAll}
	switch {
	case m == overAll:
		f.errorf(parts[0], "an effect happens at start or at end; over all belongs in conditions")
		return
	case m == atStart && (when[overAll] != nil || when[atEnd] != nil):
		f.errorf(parts[0], "an effect at start cannot depend on what holds later: its when may only have conditions at start")
		return
	case m == atStart:
		group.When = conjunction(when[atStart], when[untimed])
	default:
		snap = &action.Durative.End
		group.When = conjunction(f.recall(action.Durative, ast.AtStart, when[atStart]),
			f.recall(action.Durative, ast.OverAll, when[overAll]), when[atEnd], when[untimed])
	}
	for _, part := range parts {
		f.effectGroup(snap, group, part)
	}
}

// recalled is a condition that an action's end reads in earlier states.
type recalled struct {
	owner     *ast.Durative
	condition *ast.Condition
}

func (b *builder) recall(owner *ast.Durative, kind ast.ConditionKind, c *ast.Condition) *ast.Condition {
	if c == nil {
		return nil
	}
	c = &ast.Condition{Kind: kind, Parts: []*ast.Condition{c}, Pos: c.Pos}
	b.recalled = append(b.recalled, recalled{owner, c})
	return c
}

// settleTimes deals with the conditions whose time matters only if they can change.
func (b *builder) settleTimes() {
	changed := make([]bool, len(b.task.Predicates))
	for snap := range b.task.Snaps() {
		for _, effect := range snap.Effects {
			for _, atom := range slices.Concat(effect.Add, effect.Drop) {
				changed[atom.Predicate] = true
			}
		}
	}
	for _, c := range b.untimed {
		if b.mayChange(c, changed) {
			b.report(Invalid, c.Pos, "this condition of a durative action has no time: put it inside (at start ...), (over all ...) or (at end ...)")
		} else {
			b.report(Warning, c.Pos, "this condition of a durative action has no time, and needs none because nothing changes it")
		}
	}
	for _, r := range b.recalled {
		if b.mayChange(r.condition, changed) {
			r.owner.Recalls = true
		} else {
			r.condition.Kind = ast.And
		}
	}
}

func (b *builder) mayChange(c *ast.Condition, changed []bool) (may bool) {
	switch c.Kind {
	case ast.Holds:
		return changed[c.Atom.Predicate] || b.task.Predicates[c.Atom.Predicate].Derived
	case ast.Compare:
		for _, side := range []*ast.Expression{c.Left, c.Right} {
			side.Calls(func(call *ast.Expression) { may = may || b.functionUses[call.Function].updated })
		}
		return may
	}
	return slices.ContainsFunc(c.Parts, func(part *ast.Condition) bool { return b.mayChange(part, changed) })
}
