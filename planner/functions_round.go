package planner

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/functions"
	"github.com/plandem-go/plandem/planner/internal/functions/restate"
	"github.com/plandem-go/plandem/planner/internal/portfolio"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/statespace"
)

// solveRound is the functions.Solver: a run of its own, on the PDDL's costs.
func (r *run) solveRound(ctx context.Context, round functions.Round, timing portfolio.Timing) error {
	options := Options{
		Heuristic: r.Heuristic, Threads: r.Threads, MemoryLimit: r.MemoryLimit, Epsilon: r.Epsilon,
		Anytime: round.Anytime, FirstPlan: round.FirstPlan, Within: round.Within,
	}
	if round.Task.HasTime() && r.source.noOptimum() != nil { // nothing but a stall ends such a round
		options.Anytime = r.Anytime
	}
	inner := &run{report: report{Options: options.withDefaults(), source: &Task{lifted: round.Task.Task}}}
	r.estimated.round = inner
	defer r.estimated.retireRound()

	searching, stop := context.WithCancel(ctx)
	defer stop()
	var failure error
	isStopped := false
	inner.onLook = func() {
		if !isStopped && ctx.Err() == nil {
			isStopped, failure = round.Look(inner.sight(r.source, round))
			r.announceIfDue()
		}
		if isStopped {
			stop()
		}
	}
	err := inner.searchRound(searching, round, timing)
	if isStopped {
		return failure
	}
	if inner.portfolio == nil && inner.solver == nil && err != nil && errors.Is(err, ctx.Err()) {
		return ctx.Err() // the grounder's own message would blame the restated actions
	}
	if err = inner.lastLookIfSearched(err); err != nil {
		return err
	}
	sight := inner.sight(r.source, round)
	sight.IsOver = true
	_, err = round.Look(sight)
	return err
}

func (r *run) searchRound(ctx context.Context, round functions.Round, timing portfolio.Timing) error {
	if round.Task.HasTime() {
		return r.searchRoundInTime(ctx, round)
	}
	if err := r.open(ctx, timing); err != nil || r.portfolio == nil {
		return err
	}
	return r.runFrom(ctx, round)
}

func (r *run) lastLookIfSearched(err error) error {
	if r.portfolio == nil {
		return err
	}
	return r.lastLook(err)
}

// runFrom offers the earlier plans that still fit, and has the last one repaired if it does not.
func (r *run) runFrom(ctx context.Context, round functions.Round) error {
	p := r.portfolio
	var last []int32
	for _, start := range round.Starts {
		var words []restate.Words
		for _, step := range start {
			words = append(words, round.Task.Words(step.Step))
		}
		last = r.startLabels(spellInRegions(p.Task, p.Space, words))
		if !shared.IsPlan(p.Space, last) {
			continue
		}
		if err := p.Offer(p.Space, last); err != nil {
			return err
		}
	}
	return p.Run(ctx, last)
}

// spellInRegions completes each step by the regions that apply after the steps before it, or else by any.
func spellInRegions(task *fdr.Task, space *statespace.Space, steps []restate.Words) (spelt []string) {
	walker, vertex := space.NewWalker(), space.Start()
	for _, step := range steps {
		fits := func(action fdr.Action) bool {
			return action.Name == step.Name && slices.Equal(action.Args[:len(step.Args)], step.Args)
		}
		var edges statespace.Edges
		walker.Successors(vertex, &edges)
		if at := slices.IndexFunc(edges.Labels, func(label int32) bool { return fits(task.Actions[label]) }); at >= 0 {
			spelt = append(spelt, task.Actions[edges.Labels[at]].String())
			copy(vertex, edges.Targets[at*len(vertex):])
		} else if at := slices.IndexFunc(task.Actions, fits); at >= 0 {
			spelt = append(spelt, task.Actions[at].String())
		}
	}
	return spelt
}

// sight is how the round of another task stands.
func (r *run) sight(whole *Task, round functions.Round) functions.Sight {
	if r.solver != nil {
		return r.sightInTime(round)
	}
	sight := functions.Sight{SetUp: r.groundingWork}
	p := r.portfolio
	if p == nil {
		sight.IsProven, sight.Reason = true, r.reason
		return sight
	}
	best, offset := p.Best.Plan(), r.source.offset()
	sight.Work, sight.Reason = p.Work(), p.Best.Reason
	sight.IsProven = p.Best.IsOptimal() || p.Best.Proven() >= fixed.Infinite
	if bound := p.Best.Bound(); bound != nil && !p.Best.NoClaim && p.NumberFault() == nil {
		sight.Bound = new(big.Rat).Sub(bound, offset)
	}
	if best == nil {
		return sight
	}
	sight.Plans = p.Best.Changes
	sight.Plan = func() []replay.TimedStep {
		steps := []replay.TimedStep{}
		for _, edge := range ownSteps(p.Task.Actions, best.Path) {
			action := p.Task.Actions[edge.Label]
			steps = append(steps, replay.TimedStep{Step: round.Task.Step(restate.Words{Name: action.Name, Args: action.Args})})
		}
		return steps
	}
	switch {
	case !p.Best.NoClaim:
		sight.Score = new(big.Rat).Sub(best.Cost, r.source.lifted.InitialCost)
	case whole.noOptimum() == nil || best.Metric == nil:
	case p.Best.Maximize:
		sight.Score = new(big.Rat).Neg(best.Metric)
	default:
		sight.Score = best.Metric
	}
	return sight
}
