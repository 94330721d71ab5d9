package pddl

import (
	"maps"
	"slices"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// maxUndeclared is how many names may do without a declaration. Each is
// compared with all others.
const maxUndeclared = 500

// undeclared is the first use of a predicate or a function that has no
// declaration. The name is accepted if the task both sets and reads it, and no
// declared one is near; otherwise it is more likely a slip.
type undeclared struct {
	file       *file
	name       sexpr.Node
	isFunction bool
	index      int
}

func (f *file) undeclaredPredicate(n sexpr.Node) (int, bool) {
	name, args := f.call(n)
	known := slices.AppendSeq(connectives(), maps.Keys(f.predicates))
	if !f.mayBeUndeclared(n, known) {
		f.unknown("predicate", name, slices.Values(known))
		return 0, false
	}
	predicate := f.addPredicate(f.Word(name), make([]int, len(args)), f.pos(n.Token))
	f.undeclared = append(f.undeclared, undeclared{f, name, false, predicate})
	return predicate, true
}

func (f *file) undeclaredFunction(n sexpr.Node) (int, bool) {
	name, args := f.call(n)
	_, isPredicate := f.predicates[f.Word(name)]
	known := slices.AppendSeq([]string{totalCost, totalTime}, maps.Keys(f.functions))
	switch word := f.Word(name); {
	case name.IsList() || looksNumeric(word) || isArithmetic(word) || word[0] == '?':
		f.expected("a function such as (name a b)", n)
	case word == totalCost:
		return f.addFunction(word, 0), true
	case word == isViolated:
		f.errorf(n, "expected (is-violated NAME) in the metric; nothing else can read or change it")
	case isMathematical(word) && len(args) > 0 && f.isNumeric(args[0]):
		f.refuse(n, "operators other than +, -, * and /", f.show(n))
	case isPredicate:
		f.errorf(n, "%s is a predicate, which is true or false and has no value: write (%[1]s ...) or (not (%[1]s ...))", f.show(name))
	case word == totalTime || f.mayBeUndeclared(n, known):
		function := f.addFunction(word, len(args))
		f.undeclared = append(f.undeclared, undeclared{f, name, true, function})
		return function, true
	default:
		f.unknown("function", name, slices.Values(known))
	}
	return 0, false
}

func (f *file) mayBeUndeclared(use sexpr.Node, known []string) bool {
	name, args := f.call(use)
	word := f.Word(name)
	return len(f.undeclared) < maxUndeclared && f.log.counts[Invalid] < maxReports && 'a' <= word[0] && word[0] <= 'z' &&
		!slices.ContainsFunc(args, sexpr.Node.IsList) && f.hint(word, slices.Values(known)) == ""
}

// judgeUndeclared accepts or refuses each undeclared name, once all is read.
func (b *builder) judgeUndeclared() {
	if len(b.undeclared) == 0 || b.log.counts[Unsupported] > 0 { // what was refused may hold the other uses
		return
	}
	set, read := b.predicateUses()
	for _, u := range b.undeclared {
		if u.isFunction {
			u.file.judgeFunction(u)
		} else {
			u.file.judge("predicate", u.name, set[u.index] && read[u.index])
		}
	}
}

func (f *file) judgeFunction(u undeclared) {
	use, hasValues := f.functionUses[u.index], len(f.task.Functions[u.index].Values) > 0
	switch isUsed := use.read || use.inMetric; {
	case f.Word(u.name) == totalTime && !use.updated:
		if use.read {
			f.errorf(u.name, "only the metric can read total-time; for a deadline, declare a function that each action increases")
		}
	case use.inMetric && !hasValues && !use.updated && f.task.HasTime() && f.task.Functions[u.index].Arity == 0:
		f.errorf(u.name, "unknown function %s: it is not declared in :functions; the makespan is written (total-time)", f.show(u.name))
	case hasValues && !isUsed && !use.updated && !f.lacksValues():
		f.warnf(u.name, "function %s is neither declared nor used, so its values are ignored", f.show(u.name))
	default:
		f.judge("function", u.name, isUsed && (hasValues || use.updated) || hasValues && use.updated)
	}
}

// lacksValues reports whether a function is read that has no initial value, so
// that values under an unknown name may be meant for it.
func (b *builder) lacksValues() bool {
	for i, use := range b.functionUses {
		if function := &b.task.Functions[i]; use.read && !use.overwritten && len(function.Values) == 0 && function.Name != totalCost {
			return true
		}
	}
	return false
}

func (f *file) judge(kind string, name sexpr.Node, isSetAndRead bool) {
	if isSetAndRead || !f.hasProblem {
		f.warnf(name, "%s %s is not declared in :%[1]ss, and is taken as it is used", kind, f.show(name))
	} else {
		f.errorf(name, "unknown %s %s: it is not declared in :%[1]ss", kind, f.show(name))
	}
}

// predicateUses marks the predicates that can become true, and those that are tested.
func (b *builder) predicateUses() (set, read []bool) {
	set, read = make([]bool, len(b.task.Predicates)), make([]bool, len(b.task.Predicates))
	test := func(holds *ast.Condition, _ bool) { read[holds.Atom.Predicate] = true }
	for _, atom := range b.init.Atoms {
		set[atom.Predicate] = true
	}
	for action := range b.task.Snaps() {
		action.Precondition.Literals(test)
		if action.Durative != nil {
			action.Durative.Invariant.Literals(test)
		}
		for _, effect := range action.Effects {
			effect.When.Literals(test)
			for _, atom := range effect.Add {
				set[atom.Predicate] = true
			}
		}
		for _, update := range action.Updates {
			update.When.Literals(test)
		}
	}
	for _, axiom := range b.task.Axioms {
		axiom.Body.Literals(test)
	}
	b.task.Goal.Literals(test)
	for _, preference := range b.task.Preferences {
		preference.Condition.Literals(test)
	}
	return set, read
}

// undeclaredType accepts a type that no declared one is near, where its place in
// the hierarchy cannot matter: no object has it, nothing uses its objects, or
// there is no hierarchy.
func (f *file) undeclaredType(name word) (int, bool) {
	known := maps.Keys(f.types.index)
	switch {
	case isNumberType(name.text) && f.types.filled:
		f.refuse(name.node, "parameters that are numbers", "the type "+spelling.Show(name.text)+"; keep a number in a function")
		return 0, false
	case f.types.refused[name.text] || len(f.types.sets) > maxUndeclared ||
		(f.types.declared || f.types.filled && f.hasProblem) && f.hint(name.text, known) != "":
		f.types.refused[name.text] = true
		f.unknown("type", name.node, known)
		return 0, false
	case f.types.declared && !f.types.filled:
		t := f.types.declare(name)
		f.types.idle[t] = undeclared{file: f, name: name.node}
		return t, true
	case f.types.filled && f.hasProblem:
		f.warnf(name.node, "type %s is not declared in :types, and no object has it", spelling.Show(name.text))
	default:
		f.warnf(name.node, "type %s is not declared in :types, and is taken as it is used", spelling.Show(name.text))
	}
	return f.types.declare(name), true
}

// useType refuses an undeclared type that has objects, once anything depends on it.
func (b *builder) useType(t int) {
	if u, isIdle := b.types.idle[t]; isIdle && b.types.filled {
		delete(b.types.idle, t)
		u.file.errorf(u.name, "unknown type %s", spelling.Show(b.types.sets[t].Name))
	}
}

func (b *builder) useObject(object int) {
	if len(b.types.idle) > 0 {
		for _, t := range b.types.ofObject[object] {
			b.useType(t)
		}
	}
}

func (b *builder) warnOfIdleTypes() {
	for _, t := range slices.Sorted(maps.Keys(b.types.idle)) {
		u := b.types.idle[t]
		u.file.warnf(u.name, "type %s is not declared in :types, and nothing mentions its objects: they are of no other type", spelling.Show(b.types.sets[t].Name))
	}
}
