package grounding

import (
	"context"
	"errors"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/lifted"
	"github.com/plandem-go/plandem/pddl/ast"
)

const (
	// turnSteps is the work of grounding between the turns of the lifted search, a
	// few hundredths of a second. Most tasks are grounded before the first turn.
	turnSteps = 1 << 20
	// earlyShare is the lifted search's work for each step of grounding, at first.
	earlyShare = 1.0 / 8
	// evenSteps is the work of grounding by which the lifted search has done as much.
	evenSteps = 1 << 26
	// bytesPerStep is about the most that a step of grounding allocates. It brings
	// the lifted search forward where grounding could run out of memory sooner.
	bytesPerStep = 32
	// liftedMemoryShare divides the memory limit: grounding needs the rest.
	liftedMemoryShare = 4
	// assumedMemory stands for a memory limit that is not given.
	assumedMemory = 2 << 30
)

// errOvertaken ends the grounding of a task that the lifted search has settled.
var errOvertaken = errors.New("the lifted search has finished")

// race gives a lifted search turns while a task is grounded. Its share grows,
// because grounding that goes on is ever less likely to end.
type race struct {
	task     *ast.Task
	memory   int64
	poll     *interrupt.Poll
	search   *lifted.Search
	nextTurn int64
}

func startRace(ctx context.Context, task *ast.Task, memory int64, grounding *interrupt.Poll) *race {
	if memory <= 0 {
		memory = assumedMemory
	}
	r := &race{task: task, memory: memory, poll: interrupt.NewPoll(ctx), nextTurn: turnSteps}
	grounding.OnCheck = func() {
		if grounding.Steps() >= r.nextTurn {
			r.takeTurn(grounding.Steps())
		}
	}
	return r
}

func (r *race) takeTurn(grounded int64) {
	r.nextTurn = grounded + turnSteps
	if r.search == nil {
		r.search = lifted.New(r.task, r.memory/liftedMemoryShare, r.poll)
	}
	even := min(evenSteps, r.memory/bytesPerStep+1)
	share := earlyShare + float64(grounded)/float64(even)
	r.search.Run(int64(share*float64(grounded)) - r.poll.Steps())
	if r.search.Outcome == lifted.Solved || r.search.Outcome == lifted.Unsolvable {
		interrupt.Abort(errOvertaken)
	}
}

// report says what the lifted search did. A nil race was never started.
func (r *race) report(result *fdr.Task) fdr.Lifted {
	switch {
	case r == nil:
		return fdr.Lifted{LeftOut: "it finds only one cheapest plan, by the PDDL's costs"}
	case r.search == nil:
		return fdr.Lifted{LeftOut: "grounding ended before its first turn"}
	case r.search.Outcome == lifted.Unsupported:
		return fdr.Lifted{LeftOut: "it takes only STRIPS with negation, equality and constant whole costs"}
	case r.search.Outcome == lifted.OutOfMemory:
		return fdr.Lifted{Ran: true, LeftOut: "it filled its share of the memory"}
	case r.search.Outcome == lifted.Solved:
		return fdr.Lifted{Ran: true, Settled: true, Plan: r.planIn(result), Cost: r.search.Cost()}
	}
	return fdr.Lifted{Ran: true, Settled: r.search.Outcome == lifted.Unsolvable}
}

// planIn leaves out the steps that the goal does not need, which are free.
func (r *race) planIn(result *fdr.Task) []int32 {
	indexOf := map[string]int32{}
	for i, action := range result.Actions {
		indexOf[action.String()] = int32(i)
	}
	var plan []int32
	for _, step := range r.search.Plan() {
		action := fdr.Action{Name: r.task.Actions[step.Schema].Name}
		for _, object := range step.Args {
			action.Args = append(action.Args, r.task.Objects[object])
		}
		if index, kept := indexOf[action.String()]; kept {
			plan = append(plan, index)
		}
	}
	return plan
}
