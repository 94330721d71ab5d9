package temporal

import (
	"math"
	"slices"
)

// The oracle tries, at each whole time up to toyHorizon, every set of starts with
// every duration. With whole durations and a separation of 1, some best plan is among those.
const toyHorizon, noPlan = 13, math.MaxInt

// moment has the time that each action has still to run, or 0.
type moment struct {
	toyState
	left [5]int
}

// touch is what an event does in a state. The number counts as one more atom.
type touch struct{ reads, adds, deletes, shift, cost int }

const numberBit = 1 << toyAtoms

func (t test) holds(s toyState) bool {
	return s.atoms&t.yes == t.yes && s.atoms&t.no == 0 && (t.some == 0 || s.atoms&t.some != 0) &&
		(!t.isNumeric || t.least <= s.number && s.number <= t.most)
}

func (e toyEvent) touch(s toyState, readsNumber bool) touch {
	t := touch{reads: e.needs.yes | e.needs.no | e.needs.some, adds: e.adds, deletes: e.deletes, shift: e.shift, cost: e.cost}
	if e.needs.isNumeric || readsNumber {
		t.reads |= numberBit
	}
	if e.caseAdds|e.caseDeletes != 0 {
		t.reads |= e.caseNeeds
	}
	if s.atoms&e.caseNeeds != 0 {
		t.adds, t.deletes = t.adds|e.caseAdds, t.deletes|e.caseDeletes
	}
	if e.assigns {
		t.adds, t.deletes, t.shift = t.adds|numberBit, t.deletes|numberBit, e.shift-s.number
	} else if e.shift != 0 {
		t.adds |= numberBit
	}
	return t
}

// join adds an event to those of its time, unless it does not apply or interferes.
func (t touch) join(e toyEvent, s toyState, readsNumber bool) (touch, bool) {
	u := e.touch(s, readsNumber)
	clash := t.reads&(u.adds|u.deletes) | u.reads&(t.adds|t.deletes) | t.adds&u.deletes | u.adds&t.deletes
	return touch{t.reads | u.reads, t.adds | u.adds, t.deletes | u.deletes, t.shift + u.shift, t.cost + u.cost}, clash == 0 && e.needs.holds(s)
}

func (t touch) after(s toyState) toyState {
	return toyState{(s.atoms&^t.deletes | t.adds) &^ numberBit, s.number + t.shift}
}

// optimum is the least cost of the plans that end by the horizon.
func (t *toy) optimum(allowsOverlap bool) int {
	best, layer := t.settle(t.init, -1), map[moment]int{{toyState: t.init}: 0}
	for time := 0; time <= toyHorizon; time++ {
		next := map[moment]int{}
		for from, paid := range layer {
			if paid+t.timeWeight*time >= best {
				continue
			}
			t.happenings(from, time, func(to moment, cost int) {
				running := len(slices.DeleteFunc(slices.Clone(to.left[:]), func(left int) bool { return left == 0 }))
				if known, isKnown := next[to]; isKnown && known <= paid+cost || running > 1 && !allowsOverlap || max(to.number, -to.number) > 4 {
					return
				}
				next[to] = paid + cost
				if running > 0 {
					return
				}
				if rest := t.settle(to.toyState, time); rest < noPlan {
					best = min(best, paid+cost+rest+t.timeWeight*time)
				}
			})
		}
		layer = next
	}
	return best
}

// settle lets the timed changes after a time pass, and returns the penalty or noPlan.
func (t *toy) settle(s toyState, time int) int {
	for later := time + 1; later <= toyHorizon; later++ {
		s = t.timed[later].touch(s, false).after(s)
	}
	if t.onEnd != nil {
		t.onEnd(s, time)
	}
	switch {
	case !t.goal.holds(s):
		return noPlan
	case t.wish.holds(s):
		return 0
	}
	return t.penalty
}

func (t *toy) happenings(from moment, time int, visit func(to moment, cost int)) {
	due, to := t.timed[time].touch(from.toyState, false), from
	for i, a := range t.actions {
		to.left[i] = max(from.left[i]-1, 0)
		if from.left[i] == 1 {
			var fits bool
			if due, fits = due.join(a.end, from.toyState, false); !fits {
				return
			}
		}
	}
	t.starts(from.toyState, to, due, 0, visit)
}

// starts decides for each action from one on whether it starts, and for how long.
func (t *toy) starts(s toyState, to moment, due touch, i int, visit func(moment, int)) {
	if i == len(t.actions) {
		to.toyState = due.after(s)
		for k, a := range t.actions {
			if to.left[k] > 0 && !a.invariant.holds(to.toyState) {
				return
			}
		}
		visit(to, due.cost)
		return
	}
	t.starts(s, to, due, i+1, visit)
	a := t.actions[i]
	started, fits := due.join(a.start, s, a.varies)
	if !fits || to.left[i] > 0 {
		return
	}
	if a.varies {
		a.least, a.most = s.number+1, s.number+1
	}
	for to.left[i] = max(a.least, 0); to.left[i] <= a.most; to.left[i]++ {
		if to.left[i] > 0 {
			charged := started
			charged.cost += a.rate * to.left[i]
			t.starts(s, to, charged, i+1, visit)
		} else if ended, fits := started.join(a.end, s, false); fits {
			t.starts(s, to, ended, i+1, visit)
		}
	}
}
