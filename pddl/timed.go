package pddl

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/pddl/ast"
)

// timedFact reads (at TIME LITERAL) or (at TIME (= (FUNCTION OBJECTS) NUMBER)).
func (r *initReader) timedFact(n sexpr.Node) {
	items := r.Items(n)
	if !looksNumeric(r.Word(items[1])) {
		r.errorf(n, "in :init a time is a number, as in (at 10 (open))")
		return
	}
	switch time := r.number(items[1]); {
	case time == nil:
	case time.Sign() < 0:
		r.errorf(items[1], "a time cannot be negative")
	default:
		r.timedLiteral(r.changeAt(time, r.pos(n.Token)), items[2])
	}
}

// changeAt returns the change of a time, which is valid until the next call.
func (r *initReader) changeAt(time *big.Rat, pos ast.Pos) *ast.TimedChange {
	index, found := r.times[time.RatString()]
	if !found {
		index = len(r.task.Timed)
		r.times[time.RatString()] = index
		action := ast.Action{Name: "at " + ast.FormatNumber(time), Precondition: &ast.Condition{Pos: pos}, Pos: pos}
		r.task.Timed = append(r.task.Timed, ast.TimedChange{Time: time, Action: action})
	}
	return &r.task.Timed[index]
}

func (r *initReader) timedLiteral(change *ast.TimedChange, n sexpr.Node) {
	if n = r.unwrapped(n); r.stopped() || !r.isFormula(n, "an atom") {
		return
	}
	switch r.operator(n) {
	case "and":
		for _, part := range r.Items(n)[1:] {
			r.timedLiteral(change, part)
		}
	case "=", "assign":
		r.timedValue(change, n)
	case "increase", "decrease", "scale-up", "scale-down", "forall", "when":
		r.errorf(n, "%s does not belong in :init, where a time is followed by an atom, (not ATOM) or (= (FUNCTION OBJECTS) NUMBER)", r.Head(n))
	default:
		if change.Effects == nil {
			change.Effects = make([]ast.Effect, 1)
		}
		r.effect(&change.Action, &change.Effects[0], n)
	}
}

func (r *initReader) timedValue(change *ast.TimedChange, n sexpr.Node) {
	operands, ok := r.operands(n, 2, "(= (FUNCTION OBJECTS) NUMBER)")
	if !ok || r.hasObjectValue(operands[0], operands[1]) {
		return
	}
	target, value := r.function(operands[0]), r.constant(operands[1])
	if target == nil || value == nil {
		return
	}
	key := change.Name + r.spell(target)
	if had := r.timedValues[key]; had != nil {
		if had.Cmp(value) != 0 {
			r.errorf(n, "%s already gets the value %s at this time", r.spell(target), ast.FormatNumber(had))
		}
		return
	}
	r.timedValues[key] = value
	use := &r.functionUses[target.Function]
	use.updated, use.overwritten = true, true
	pos := r.pos(n.Token)
	change.Updates = append(change.Updates, ast.Update{Operation: ast.Assign, Target: target, Amount: number(value, pos), Pos: pos})
}

func (b *builder) sortTimedChanges() {
	slices.SortFunc(b.task.Timed, func(x, y ast.TimedChange) int { return x.Time.Cmp(y.Time) })
}
