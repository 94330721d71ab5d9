package grounding

import (
	"context"
	"errors"

	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/lifted"
	"github.com/plandem-go/plandem/pddl/ast"
)

// turnSteps is the work of grounding between the turns of the lifted search, a few
// tenths of a second. Nearly every task is grounded before the first turn.
const turnSteps = 1 << 24

// errOvertaken ends the grounding of a task that the lifted search has settled.
var errOvertaken = errors.New("the lifted search has finished")

// race gives a lifted search turns while a task is grounded. Each turn is longer
// than the last, because grounding that goes on is ever less likely to end.
type race struct {
	task   *ast.Task
	poll   *interrupt.Poll
	search *lifted.Search
	turns  int64
}

func startRace(ctx context.Context, task *ast.Task, grounding *interrupt.Poll) *race {
	r := &race{task: task, poll: interrupt.NewPoll(ctx)}
	grounding.OnCheck = func() {
		if grounding.Steps() >= (r.turns+1)*turnSteps {
			r.turns++
			r.takeTurn(r.turns * turnSteps / 2)
		}
	}
	return r
}

func (r *race) takeTurn(steps int64) {
	if r.search == nil {
		r.search = lifted.New(r.task, r.poll)
	}
	if r.search.Run(steps); r.search.Outcome == lifted.Solved || r.search.Outcome == lifted.Unsolvable {
		interrupt.Abort(errOvertaken)
	}
}
