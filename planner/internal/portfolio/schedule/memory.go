package schedule

import (
	"runtime/debug"
	"slices"
)

// Memory lets engines give way, one after another, when memory runs short.
type Memory struct {
	// IsShort may be nil, if there is no limit.
	IsShort func() bool
	// Yields ends the run with Refusal when even the last engine is short of memory.
	Yields bool
	// FreeLead gives back what a lead still holds after it was closed.
	FreeLead func()
	// Refusal is the error of an engine that was refused memory.
	Refusal error
}

func (r *stageRun) rivalSide() *Side {
	if at := slices.IndexFunc(r.sides, func(side *Side) bool { return side.Role == Rival }); at >= 0 {
		return r.sides[at]
	}
	return nil
}

func (r *stageRun) tendMemory() error {
	if r.Memory.IsShort == nil || r.lead+r.rival < r.memoryDueAt {
		return nil
	}
	r.memoryDueAt = r.lead + r.rival + memoryTurn
	switch {
	case !r.Memory.IsShort():
	case r.giveWay():
		debug.FreeOSMemory()
	case r.Memory.Yields:
		return r.Memory.Refusal
	}
	return nil
}

// giveWay frees first what costs least to lose, and reports whether there was
// anything. The last engine that can end the proof keeps its memory.
func (r *stageRun) giveWay() (freed bool) {
	for _, side := range r.sides {
		if (side.Role == Aid || side.Role == Bounder) && side.state == running {
			side.retire(out)
			freed = true
		}
	}
	rival := r.rivalSide()
	for _, side := range r.sides {
		if side.Role == Rival && side != rival && side.state == running {
			side.retire(out)
			freed = true
		}
	}
	if freed || rival == nil {
		return freed
	}
	bothRun := r.state == running && rival.state == running && rival.ctx != nil
	switch {
	case bothRun && rival.Leads():
		r.retireLead(benched)
	case bothRun:
		rival.retire(benched)
	case r.state == running && rival.state != out:
		r.retireLead(out)
	case r.state == benched && rival.state == running:
		rival.retire(out)
	default:
		return false
	}
	return true
}

func (r *stageRun) retireLead(to state) {
	r.closeLead()
	r.Memory.FreeLead()
	r.state = to
}

// recall starts a benched engine again, once no other can end the proof.
func (r *stageRun) recall() error {
	switch rival := r.rivalSide(); {
	case r.state == benched:
		r.state = running
	case rival.state == benched:
		rival.state = running
	default:
		return r.Memory.Refusal
	}
	return nil
}
