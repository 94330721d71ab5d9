package restate

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// Form is a task whose plans are sequences of moves.
type Form struct {
	Task *ast.Task
	// Moves is by the name of an action. An Index is that of the original's schema or timed change.
	Moves map[string]model.Move
}

// sequencer writes a Form.
type sequencer struct {
	*writer
	moves map[string]model.Move
	// running has, by schema, the predicate that says which instances are under way, or -1 for one that stays whole.
	running []int
	// isTested is by function.
	isTested []bool
}

// Sequential returns a task in which some schemas have their starts and ends apart, and the others are whole.
func Sequential(task *ast.Task, isSplit []bool) Form {
	s := &sequencer{writer: newWriter(task), moves: map[string]model.Move{}, running: slices.Repeat([]int{-1}, len(task.Actions))}
	s.isTested = model.Tested(task)
	if len(task.Preferences) > 0 {
		s.out.Preferences, s.out.Metric = task.Preferences, task.Metric
	}
	for i, action := range task.Actions {
		if isSplit[i] {
			s.running[i] = s.newPredicate("running-"+strconv.Itoa(i), len(action.Parameters))
			s.out.Goal = all(s.out.Goal, s.isIdle(i, nil, nil, &s.out.GoalSlots))
		}
	}
	for i := range task.Actions {
		s.addSchema(i)
	}
	s.addTimed()
	return Form{s.out, s.moves}
}

// add keeps the user's name where it can, since the grounder's messages have it.
func (s *sequencer) add(action ast.Action, name string, move model.Move) {
	action.Name = name
	for _, isTaken := s.moves[action.Name]; isTaken; _, isTaken = s.moves[action.Name] {
		action.Name += " "
	}
	s.protect(&action, move)
	s.moves[action.Name] = move
	s.out.Actions = append(s.out.Actions, action)
}

func (s *sequencer) addSchema(index int) {
	action := &s.source.Actions[index]
	d := action.Durative
	if d == nil {
		s.add(s.newJoiner(action, nil).snap(action), action.Name, model.Move{Index: int32(index)})
		return
	}
	stretches := model.Stretches(s.source, action, s.isTested)
	for stretch, duration := range durationsOf(action, stretches) {
		move := model.Move{Index: int32(index), Stretch: uint8(stretch)}
		j := s.newJoiner(action, duration)
		j.start = j.snap(action)
		j.start.Precondition = all(j.start.Precondition, j.needs(d.Invariant), s.canLast(d))
		if stretches[stretch].Length != nil {
			j.start.Precondition = all(j.start.Precondition, allows(d, duration))
		}
		if s.running[index] < 0 {
			s.add(j.joined(j.snap(&d.End)), action.Name, move)
			continue
		}
		running := ast.Atom{Predicate: s.running[index]}
		for _, parameter := range action.Parameters {
			running.Args = append(running.Args, ast.VariableTerm(parameter.Slot))
		}
		start, alone := j.start, s.newJoiner(action, duration)
		start.Precondition = all(start.Precondition, keep(d.End.Precondition, s.isStatic), not(holds(running)))
		start.Effects = append(start.Effects, ast.Effect{Add: []ast.Atom{running}})
		start.Slots = max(start.Slots, d.End.Slots)
		move.Part = model.Start
		s.add(start, action.Name, move)

		end := alone.snap(&d.End)
		end.Precondition = all(holds(running), end.Precondition, alone.needs(d.Invariant))
		end.Effects = append(end.Effects, ast.Effect{Drop: []ast.Atom{running}})
		end.Slots = start.Slots
		move.Part = model.End
		s.add(end, action.Name, move)
	}
}

// durationsOf lists what may stand for ?duration: one expression for each Stretch if it is free, and otherwise one.
func durationsOf(action *ast.Action, stretches []model.Stretch) (durations []*ast.Expression) {
	var most *ast.Expression
	least := number(new(big.Rat))
	for _, constraint := range action.Durative.Constraints {
		switch constraint.Relation {
		case ast.Exactly:
			return []*ast.Expression{constraint.Value}
		case ast.AtLeast, ast.Greater:
			least = constraint.Value
		default:
			most = constraint.Value
		}
	}
	if len(stretches) == 1 {
		return []*ast.Expression{least}
	}
	for _, stretch := range stretches {
		if stretch.Length != nil {
			durations = append(durations, number(stretch.Length))
			continue
		}
		more := number(big.NewRat(stretch.Beyond, 1))
		if most != nil {
			more = arithmetic(ast.Product, number(stretch.Part), arithmetic(ast.Difference, most, least))
		}
		durations = append(durations, arithmetic(ast.Sum, least, more))
	}
	return durations
}

// allows holds where the bounds at the start allow a duration.
func allows(d *ast.Durative, duration *ast.Expression) *ast.Condition {
	var parts []*ast.Condition
	for _, constraint := range d.Constraints {
		if !constraint.AtEnd {
			parts = append(parts, &ast.Condition{Kind: ast.Compare, Relation: constraint.Relation, Left: duration, Right: constraint.Value, Pos: constraint.Value.Pos})
		}
	}
	return all(parts...)
}

// canLast holds where no bound at the start asks for a negative duration.
func (s *sequencer) canLast(d *ast.Durative) *ast.Condition {
	var parts []*ast.Condition
	for _, constraint := range d.Constraints {
		if !constraint.AtEnd && constraint.Relation != ast.AtLeast && constraint.Relation != ast.Greater {
			parts = append(parts, isNotNegative(constraint.Value))
		}
	}
	return all(parts...)
}

// addTimed makes a chain of the timed changes that are no windows. A plan must have them all.
func (s *sequencer) addTimed() {
	previous := all()
	for i := range s.source.Timed {
		change := s.source.Timed[i].Action
		isWindow := func(atom ast.Atom) bool { return s.isWindowed[atom.Predicate] }
		var effect ast.Effect
		for _, source := range change.Effects {
			effect.Add = append(effect.Add, slices.DeleteFunc(slices.Clone(source.Add), isWindow)...)
			effect.Drop = append(effect.Drop, slices.DeleteFunc(slices.Clone(source.Drop), isWindow)...)
		}
		if len(effect.Add)+len(effect.Drop)+len(change.Updates)+len(change.Tallies) == 0 {
			continue
		}
		passed := ast.Atom{Predicate: s.newPredicate("passed-"+strconv.Itoa(i), 0)}
		effect.Add = append(effect.Add, passed)
		action := ast.Action{Precondition: all(previous, not(holds(passed))), Effects: []ast.Effect{effect}, Updates: change.Updates, Pos: change.Pos}
		s.add(action, s.out.Predicates[passed.Predicate].Name, model.Move{Index: int32(i), Part: model.Timed})
		previous = holds(passed)
	}
	s.out.Goal = all(s.out.Goal, previous)
}

// protect keeps an action from undoing a literal that a running one needs over all.
func (s *sequencer) protect(action *ast.Action, move model.Move) {
	for schema, running := range s.running {
		if running < 0 || move.Part == model.End && int(move.Index) == schema {
			continue
		}
		for _, part := range model.Conjuncts(s.source.Actions[schema].Durative.Invariant) {
			held, negated := model.LiteralOf(part)
			for _, effect := range action.Effects {
				undone := effect.Drop
				if negated {
					undone = effect.Add
				}
				for _, atom := range undone {
					if held != nil && atom.Predicate == held.Predicate && effect.When == nil && len(effect.ForAll) == 0 {
						action.Precondition = all(action.Precondition, s.isIdle(schema, held.Args, atom.Args, &action.Slots))
					}
				}
			}
		}
	}
}

// isIdle holds where no instance of a schema runs in which some terms have given values. It takes new slots.
func (s *sequencer) isIdle(schema int, terms, values []ast.Term, slots *int) *ast.Condition {
	if slices.ContainsFunc(terms, func(term ast.Term) bool { return !term.IsVariable() }) {
		return all()
	}
	running := ast.Atom{Predicate: s.running[schema]}
	var variables []ast.Variable
	for _, parameter := range s.source.Actions[schema].Parameters {
		if at := slices.Index(terms, ast.VariableTerm(parameter.Slot)); at >= 0 {
			running.Args = append(running.Args, values[at])
			continue
		}
		parameter.Slot = *slots
		*slots++
		variables = append(variables, parameter)
		running.Args = append(running.Args, ast.VariableTerm(parameter.Slot))
	}
	return quantified(ast.ForAll, variables, not(holds(running)))
}

// Envelopes marks the schemas that make a condition of some action true only while they run.
func Envelopes(task *ast.Task) []bool {
	type literal struct {
		predicate int
		negated   bool
	}
	isNeeded := map[literal]bool{}
	need := func(holds *ast.Condition, negated bool) { isNeeded[literal{holds.Atom.Predicate, negated}] = true }
	for snap := range task.Snaps() {
		snap.Precondition.Literals(need)
		if snap.Durative != nil {
			snap.Durative.Invariant.Literals(need)
		}
	}
	w, isEnvelope := newWriter(task), make([]bool, len(task.Actions))
	for i := range task.Actions {
		action := &task.Actions[i]
		if action.Durative == nil {
			continue
		}
		j := w.newJoiner(action, nil)
		isLent := func(atoms []ast.Atom, negated bool) bool {
			return slices.ContainsFunc(atoms, func(atom ast.Atom) bool {
				return isNeeded[literal{atom.Predicate, negated}] && isTrue(j.sets(action.Durative.End.Effects, atom, !negated))
			})
		}
		isEnvelope[i] = slices.ContainsFunc(action.Effects, func(effect ast.Effect) bool { return isLent(effect.Add, false) || isLent(effect.Drop, true) })
	}
	return isEnvelope
}
