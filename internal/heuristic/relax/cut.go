package relax

import "github.com/plandem-go/plandem/internal/heuristic"

// side places a fact relative to the cut that is being found.
type side uint8

const (
	unplaced side = iota
	// inZone facts lead to the goal at no cost.
	inZone
	// before facts may be reached without entering the zone.
	before
	// behind facts cannot be.
	behind
)

// findCut lists the rules that can be a relaxed plan's first to enter the
// zone. Such a rule has no precondition in or behind the zone, and is not free,
// or its supporter would be in the zone. No fact in the zone is cheaper than
// the goal, so a rule whose supporter is cheaper needs no further test, and
// there is no need to explore forwards from the state.
func (l *lmcut) findCut() {
	l.growZone()
	l.cut = l.cut[:0]
	goal := l.values[goalFact]
	for _, id := range l.border {
		supporter := l.status[id]
		if l.values[supporter] < goal || l.sides[supporter] != inZone && !l.needsZone(id) && l.comesBefore(supporter) {
			l.cut = append(l.cut, id)
		}
	}
}

func (l *lmcut) forgetCut() {
	for _, id := range l.border {
		l.crossing[id] = false
	}
	for _, fact := range l.placed {
		l.sides[fact] = unplaced
	}
	l.work += heuristic.Work(workPerFact*len(l.placed) + workPerRule*len(l.border))
}

// growZone finds the zone, and as its border the rules with an effect in it.
func (l *lmcut) growZone() {
	l.placed, l.border = l.placed[:0], l.border[:0]
	l.place(goalFact, inZone)
	for i := 0; i < len(l.placed); i++ {
		achievers := l.achievers.of(l.placed[i])
		for _, id := range achievers {
			supporter := l.status[id]
			if supporter < 0 || l.crossing[id] {
				continue
			}
			l.crossing[id], l.border = true, append(l.border, id)
			if l.remaining[id] == 0 && l.sides[supporter] != inZone && !l.needsZone(id) {
				l.place(supporter, inZone)
			}
		}
		l.work += heuristic.Work(len(achievers))
	}
}

func (l *lmcut) place(fact int32, where side) {
	l.sides[fact], l.placed = where, append(l.placed, fact)
}

func (l *lmcut) needsZone(id int32) bool {
	for _, fact := range l.preconditions(id) {
		if l.sides[fact] == inZone {
			return true
		}
	}
	return false
}

// comesBefore reports whether a chain of supporters outside the zone leads to
// the fact. It searches backwards for a fact that is cheaper than the goal.
func (l *lmcut) comesBefore(fact int32) bool {
	goal := l.values[goalFact]
	if l.sides[fact] != unplaced {
		return l.sides[fact] == before
	}
	first := len(l.placed)
	l.place(fact, behind)
	for i := first; i < len(l.placed); i++ {
		for _, id := range l.achievers.of(l.placed[i]) {
			l.work += 3
			supporter := l.status[id]
			if supporter < 0 || l.crossing[id] && !l.repeated {
				continue
			}
			if l.values[supporter] < goal || l.sides[supporter] == before {
				for _, undecided := range l.placed[first:] {
					l.sides[undecided] = unplaced
				}
				l.sides[fact], l.sides[l.placed[i]] = before, before
				l.placed = append(l.placed[:first+1], l.placed[i])
				return true
			}
			if l.sides[supporter] == unplaced {
				l.place(supporter, behind)
			}
		}
	}
	return false
}
