// Package finder is the engine that finds and improves plans without proving
// anything. With an estimator it plans on guessed costs, and pays only for
// plans that may become the incumbent.
package finder

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/forecast"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/satisficing"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/statespace"
)

// improver is a search for ever cheaper plans, as package satisficing describes.
type improver interface {
	Run(ctx context.Context, work engine.Work) ([]int32, error)
	SetModel(satisficing.Model)
	Offer(steps []int32)
	Exhausted() bool
	Work() engine.Work
	Release()
}

// Finder is an engine.Engine.
type Finder struct {
	*engine.Job
	threads int
	// task and space are the job's before any pruning, which an improver does itself.
	task  *fdr.Task
	space *statespace.Space

	search                  improver
	model                   model
	forecast                *forecast.Forecast
	rulesSeen, removalsSeen int
	// overhead is the work beside the improver's.
	overhead engine.Work

	// candidate is the improver's best plan, which may lack answers.
	candidate ledger.Path
	// heard is the incumbent's count of changes when the improver last got its plan.
	heard   int
	account account
	caution caution
	// isRunning tells the finder's own calls from those of other engines.
	isRunning bool
}

// New returns a finder that starts to work when it is first run.
func New(job *engine.Job, threads int) *Finder {
	return &Finder{Job: job, threads: threads, task: job.Task, space: job.Space, account: newAccount(job)}
}

// Close frees the finder's memory.
func (f *Finder) Close() {
	if f.search != nil {
		f.search.Release()
	}
}

func (f *Finder) work() engine.Work {
	if f.search == nil {
		return 0
	}
	return f.search.Work() + f.overhead
}

// Run is never done while an estimator's answers may still change what is best.
func (f *Finder) Run(ctx context.Context, budget engine.Work) (spent engine.Work, done bool, err error) {
	f.isRunning = true
	defer func() { f.isRunning = false }()
	before, paid := f.work(), f.account.paid
	if err = f.improve(ctx, budget); err == nil {
		err = f.check(ctx)
	}
	if err == nil {
		err = f.walkIfDue(ctx)
	}
	if spent = f.work() - before; f.search != nil && f.search.Exhausted() && f.account.paid == paid {
		return max(spent, budget), f.Latency.Source == latency.PDDL, err
	}
	return max(spent, 1), false, err
}

func (f *Finder) improve(ctx context.Context, budget engine.Work) error {
	if err := f.renewModel(ctx); err != nil {
		return err
	}
	if best := f.Best.Plan(); best != nil && f.heard != f.Best.Changes {
		f.search.Offer(best.Path.Labels())
	}
	f.heard = f.Best.Changes
	actions, err := f.search.Run(ctx, budget)
	if actions == nil {
		return err
	}
	path, followErr := f.Follow(actions)
	if followErr != nil {
		return followErr
	}
	f.candidate = f.Costs.Pin(path)
	f.Hunch = f.candidate
	if offerErr := f.offer(); offerErr != nil {
		return offerErr
	}
	return err
}

func (f *Finder) offer() error {
	const workPerStep = 3000
	wasCurrent := f.heard == f.Best.Changes
	err := f.Best.Offer(f.candidate)
	if f.overhead += workPerStep * engine.Work(len(f.candidate)); wasCurrent {
		f.heard = f.Best.Changes
	}
	return err
}

// Start begins from a user's plan, which is repaired if it does not fit the task.
func (f *Finder) Start(ctx context.Context, actions []int32) error {
	wasPressed := f.account.pressed
	f.isRunning, f.account.pressed = true, true
	defer func() { f.isRunning, f.account.pressed = false, wasPressed }()
	if err := f.renewModel(ctx); err != nil {
		return err
	}
	f.search.Offer(actions)
	if !f.isPlan(actions) {
		return f.insist(ctx, engine.Second)
	}
	path, err := f.Follow(actions)
	if err != nil {
		return err
	}
	f.candidate = path
	if err := f.offer(); err != nil {
		return err
	}
	return f.check(ctx)
}

func (f *Finder) isPlan(actions []int32) bool {
	walker, vertex := f.Space.NewWalker(), f.Space.Start()
	for _, action := range actions {
		var edges statespace.Edges
		walker.Successors(vertex, &edges)
		at := slices.Index(edges.Labels, action)
		if at < 0 {
			return false
		}
		vertex = edges.Targets[at*len(vertex):][:len(vertex)]
	}
	return walker.IsGoal(vertex)
}

// insist works until there is a checked plan, or for as long as the patience allows.
func (f *Finder) insist(ctx context.Context, patience engine.Work) error {
	const turn = 10 * engine.Millisecond
	for spent := engine.Work(0); spent < patience && !f.hasCheckedPlan() && !f.account.broke; {
		paid := f.account.paid
		work, _, err := f.Run(ctx, turn)
		if spent += work; err != nil || f.search.Exhausted() && f.account.paid == paid {
			return err
		}
	}
	return nil
}

func (f *Finder) hasCheckedPlan() bool {
	best := f.Best.Plan()
	return best != nil && best.Checked
}
