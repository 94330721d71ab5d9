package temporal

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A toy task has a few atoms and one number, and whole times. Atom 0 is never changed by an action.
const toyAtoms = 5

type toy struct {
	init       toyState
	actions    []toyAction
	timed      map[int]toyEvent
	goal, wish test
	// A plan costs timeWeight for each unit of its makespan, its events' costs, and penalty if the wish fails.
	timeWeight, penalty int
	// hasOnePredicate lets the atoms be one pool of resources.
	hasOnePredicate bool
	// onEnd, if set, hears of the state at the end of each schedule that the oracle tries.
	onEnd func(s toyState, time int)
}

type toyState struct{ atoms, number int }

// test needs all of yes, none of no, one of some if there are any, and a number from least to most if it is numeric.
type test struct {
	yes, no, some int
	isNumeric     bool
	least, most   int
}

type toyEvent struct {
	needs         test
	adds, deletes int
	// It adds caseAdds and deletes caseDeletes where all of caseNeeds hold.
	caseNeeds, caseAdds, caseDeletes int
	shift, cost                      int
	assigns                          bool
}

type toyAction struct {
	start, end toyEvent
	invariant  test
	// The duration is from least to most, or the number plus 1 if it varies.
	least, most       int
	varies, isInstant bool
	// rate is what its end costs for each unit of its duration.
	rate int
}

type dice struct {
	*rand.Rand
	hasNumber, hasADL, isTidy bool
}

func (d dice) chance(n int) bool { return d.IntN(n) == 0 }

// mask has each atom from the first on with a chance of one in n.
func (d dice) mask(first, n int) (mask int) {
	for atom := first; atom < toyAtoms; atom++ {
		if d.chance(n) {
			mask |= 1 << atom
		}
	}
	return mask
}

func (d dice) test(rarity int) test {
	t := test{yes: d.mask(0, rarity)}
	t.no = d.mask(0, 4*rarity) &^ t.yes
	if d.hasADL && d.chance(rarity) {
		t.some = d.mask(1, 2)
	}
	if d.hasNumber && d.chance(rarity-2) {
		t.isNumeric, t.least = true, d.IntN(3)
		t.most = t.least + d.IntN(3)
	}
	return t
}

func (d dice) event(rarity int) toyEvent {
	e := toyEvent{needs: d.test(rarity), adds: d.mask(1, 4), deletes: d.mask(1, 8)}
	if d.hasADL && d.chance(5) {
		e.caseNeeds, e.caseAdds, e.caseDeletes = 1<<d.IntN(toyAtoms), d.mask(1, 4), d.mask(1, 4)
	}
	if d.hasNumber && d.chance(3) {
		e.shift, e.assigns = d.IntN(3)-1, d.chance(4)
	}
	return e
}

// tidyAction moves a token between atoms, or works where one stays, as robots do. Such actions can often be taken whole.
func (d dice) tidyAction() toyAction {
	order := d.Perm(toyAtoms - 1)
	from, to, held := 2<<order[0], 2<<order[1], 2<<order[2]
	a := toyAction{least: 1 + d.IntN(4)}
	a.most = a.least + count(d.chance(8))
	a.start, a.end = toyEvent{needs: test{yes: from}, deletes: from}, toyEvent{adds: to}
	if d.chance(2) {
		a.invariant.yes = held | d.mask(0, 5)&1
	}
	switch d.IntN(8) {
	case 0:
		a.start = toyEvent{}
	case 1:
		a.end.adds |= from
	case 2:
		a.end.deletes = held
	}
	return a
}

func (d dice) action(mayBeInstant bool) toyAction {
	if d.isTidy {
		return d.tidyAction()
	}
	a := toyAction{start: d.event(7), least: 1 + d.IntN(5), isInstant: mayBeInstant && d.chance(8)}
	if a.isInstant {
		return toyAction{start: a.start, isInstant: true}
	}
	a.end, a.invariant = d.event(20), d.test(8)
	atom := 2 << d.IntN(toyAtoms-1)
	switch d.IntN(6) {
	case 0, 1: // it lends an atom
		a.start.adds, a.end.adds, a.end.deletes = a.start.adds|atom, a.end.adds&^atom, a.end.deletes|atom
	case 2: // it borrows one
		a.start.needs.yes, a.start.needs.no = a.start.needs.yes|atom, a.start.needs.no&^atom
		a.start.adds, a.start.deletes, a.end.adds = a.start.adds&^atom, a.start.deletes|atom, a.end.adds|atom
	case 3: // it uses up what it holds
		a.end.deletes |= a.invariant.yes &^ 1
	}
	if d.chance(25) {
		a.least = 0
	}
	a.most, a.varies = a.least, d.hasNumber && d.chance(8)
	if a.least > 0 && d.chance(5) {
		a.most += 1 + d.IntN(3)
	}
	return a
}

func randomToy(seed uint64) *toy {
	random := rand.New(rand.NewPCG(seed, 25))
	d := dice{random, random.IntN(4) == 0, random.IntN(4) == 0, seed%3 == 0}
	t := &toy{init: toyState{atoms: d.mask(0, 2)}, timed: map[int]toyEvent{}, timeWeight: 1, hasOnePredicate: d.isTidy && d.chance(2)}
	for range 4 + d.IntN(2) {
		t.actions = append(t.actions, d.action(len(t.actions) > 0))
	}
	t.dropStaticInvariants()
	t.init.atoms &^= 2 << d.IntN(toyAtoms-1)
	t.goal = d.test(8)
	t.goal.yes = (t.goal.yes | ^t.init.atoms&^d.mask(1, 4)) &^ 1
	t.goal.no &^= t.goal.yes | 1
	for range d.IntN(2) * d.IntN(4) {
		atom := 1 << (d.IntN(toyAtoms) * d.IntN(2))
		change := toyEvent{adds: atom}
		if d.chance(2) {
			change = toyEvent{deletes: atom}
		}
		if d.hasNumber && d.chance(3) {
			change.shift, change.assigns = d.IntN(3), true
		}
		t.timed[1+d.IntN(8)] = change
	}
	if d.chance(4) {
		t.timeWeight = d.IntN(3)
		for i := range t.actions {
			t.actions[i].start.cost = d.IntN(4)
			if !t.actions[i].isInstant {
				t.actions[i].end.cost = d.IntN(2)
			}
		}
		t.wish, t.penalty = test{yes: 2 << d.IntN(toyAtoms-1)}, d.IntN(2)*d.IntN(9)
	}
	if !d.chance(8) {
		t.aimFar()
	}
	return t
}

// dropStaticInvariants serves the actions that may take no time. The oracle
// never checks their invariants, while the planner holds them to the static parts.
func (t *toy) dropStaticInvariants() {
	changing := 0
	for _, a := range t.actions {
		changing |= a.start.adds | a.start.deletes | a.end.adds | a.end.deletes
	}
	for i, a := range t.actions {
		if a.least == 0 || a.varies {
			t.actions[i].invariant = test{yes: a.invariant.yes & changing, no: a.invariant.no & changing}
		}
	}
}

// aimFar makes the goal of the atoms that take longest to reach, since a random one is mostly trivial or impossible.
func (t *toy) aimFar() {
	const all = 1<<toyAtoms - 2
	firstSeen, latest, goal := map[int]int{}, -1, t.goal
	t.goal = test{yes: 1, no: 1}
	t.onEnd = func(s toyState, time int) {
		if _, isSeen := firstSeen[s.atoms&all]; !isSeen {
			firstSeen[s.atoms&all] = time
		}
	}
	t.optimum(true)
	for atoms := range all + 1 {
		if time, isSeen := firstSeen[atoms]; isSeen && time > latest {
			latest, goal = time, test{yes: atoms, no: all &^ atoms}
		}
	}
	t.goal, t.onEnd = goal, nil
}

// atoms writes each of a mask in a format.
func atoms(format string, mask int) (text string) {
	for atom := range toyAtoms {
		if mask>>atom&1 != 0 {
			text += fmt.Sprintf(format, atom)
		}
	}
	return text
}

func (t test) String() string {
	text := atoms(" (p%d)", t.yes) + atoms(" (not (p%d))", t.no)
	if t.some != 0 {
		text += " (or" + atoms(" (p%d)", t.some) + ")"
	}
	if t.isNumeric {
		text += fmt.Sprintf(" (>= (n) %d) (<= (n) %d)", t.least, t.most)
	}
	return "(and" + text + ")"
}

func (e toyEvent) effects() string {
	text := atoms(" (p%d)", e.adds) + atoms(" (not (p%d))", e.deletes)
	if e.caseAdds|e.caseDeletes != 0 {
		text += " (when" + atoms(" (p%d)", e.caseNeeds) + " (and" + atoms(" (p%d)", e.caseAdds) + atoms(" (not (p%d))", e.caseDeletes) + "))"
	}
	if e.assigns {
		text += fmt.Sprintf(" (assign (n) %d)", e.shift)
	} else if e.shift != 0 {
		text += fmt.Sprintf(" (increase (n) %d)", e.shift)
	}
	return fmt.Sprintf("(and%s (increase (paid) %d))", text, e.cost)
}

func (t *toy) domain() string {
	var text strings.Builder
	predicates := atoms(" (p%d)", -1)
	if t.hasOnePredicate {
		predicates = " (at ?o)"
	}
	text.WriteString("(define (domain toy) (:constants" + atoms(" o%d", -1) + ") (:predicates" + predicates + ") (:functions (n) (paid))\n")
	for i, a := range t.actions {
		if a.isInstant {
			fmt.Fprintf(&text, "(:action a%d :parameters () :precondition %s :effect %s)\n", i, a.start.needs, a.start.effects())
			continue
		}
		duration := fmt.Sprintf("(and (>= ?duration %d) (<= ?duration %d))", a.least, a.most)
		if a.varies {
			duration = "(= ?duration (+ (n) 1))"
		}
		end := a.end.effects()
		if a.rate > 0 {
			end = fmt.Sprintf("(and %s (increase (paid) (* %d ?duration)))", end, a.rate)
		}
		fmt.Fprintf(&text, "(:durative-action a%d :parameters () :duration %s\n :condition (and (at start %s) (over all %s) (at end %s))\n :effect (and (at start %s) (at end %s)))\n",
			i, duration, a.start.needs, a.invariant, a.end.needs, a.start.effects(), end)
	}
	return t.respell(text.String() + ")")
}

func (t *toy) respell(text string) string {
	for atom := range toyAtoms * count(t.hasOnePredicate) {
		text = strings.ReplaceAll(text, fmt.Sprintf("(p%d)", atom), fmt.Sprintf("(at o%d)", atom))
	}
	return text
}

func (t *toy) problem() string {
	init := atoms(" (p%d)", t.init.atoms)
	for time := range toyHorizon {
		change, at := t.timed[time], fmt.Sprintf(" (at %d ", time)
		init += atoms(at+"(p%d))", change.adds) + atoms(at+"(not (p%d)))", change.deletes)
		if change.assigns {
			init += fmt.Sprintf("%s(= (n) %d))", at, change.shift)
		}
	}
	goal, metric := t.goal.String(), fmt.Sprintf("(* %d (total-time)) (paid)", t.timeWeight)
	if t.penalty > 0 {
		goal, metric = fmt.Sprintf("(and %s (preference wish %s))", goal, t.wish), fmt.Sprintf("%s (* %d (is-violated wish))", metric, t.penalty)
	}
	return t.respell(fmt.Sprintf("(define (problem toy) (:domain toy) (:init (= (n) 0) (= (paid) 0)%s)\n (:goal %s) (:metric minimize (+ %s)))", init, goal, metric))
}
