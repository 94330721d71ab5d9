package temporal

import (
	"context"
	"math"
	"slices"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/meter"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
	"github.com/plandem-go/plandem/planner/internal/temporal/restate"
)

// Grounded keeps what the grounder has made of a task. It serves any number of
// Solvers, one at a time, also for tasks that differ in the constraints on their
// durations, provided that these allow no action which the original's rule out.
type Grounded struct {
	// Unsolvable, when not empty, says why there is no plan.
	Unsolvable string

	task        *ast.Task
	memoryLimit int64
	objects     map[string]int32
	instances   []model.Instance
	// forms are in the order in which they are tried.
	forms []*form
}

// form is a task for the plan finders. It is grounded when it is first needed.
type form struct {
	name    string
	isSplit []bool
	task    *fdr.Task
	moves   map[string]model.Move
}

// Ground lists a task's actions. The error is the grounder's.
func Ground(ctx context.Context, task *ast.Task, memoryLimit int64) (*Grounded, error) {
	g := &Grounded{task: task, memoryLimit: memoryLimit, objects: map[string]int32{}}
	for i, name := range task.Objects {
		g.objects[name] = int32(i)
	}
	relaxed := restate.Relaxed(task)
	schemas := map[string]int32{}
	for i, action := range task.Actions {
		schemas[action.Name] = int32(i)
	}
	listed, _, err := grounding.Ground(ctx, relaxed, grounding.Options{KeepState: true, KeepValues: true, KeepNumbers: true, MemoryLimit: memoryLimit})
	if err != nil {
		return nil, err
	}
	g.Unsolvable = listed.Unsolvable
	for _, action := range slices.Concat(listed.Actions, listed.Irrelevant) {
		g.instances = append(g.instances, g.instanceOf(schemas[action.Name], action))
	}
	g.listForms()
	return g, nil
}

// Actions counts them.
func (g *Grounded) Actions() int { return len(g.instances) }

func (g *Grounded) instanceOf(schema int32, action fdr.Action) model.Instance {
	instance := model.Instance{Schema: schema, Args: make([]int32, len(action.Args))}
	for i, name := range action.Args {
		instance.Args[i] = g.objects[name]
	}
	return instance
}

func (g *Grounded) listForms() {
	isDurative := make([]bool, len(g.task.Actions))
	for i, action := range g.task.Actions {
		isDurative[i] = action.Durative != nil
	}
	for _, f := range []*form{
		{name: WholeActions, isSplit: make([]bool, len(isDurative))},
		{name: Envelopes, isSplit: restate.Envelopes(g.task)},
		{name: StartsAndEnds, isSplit: isDurative},
	} {
		if len(g.forms) == 0 || !slices.Equal(f.isSplit, g.forms[len(g.forms)-1].isSplit) {
			g.forms = append(g.forms, f)
		}
	}
}

// ground returns the work that it took.
func (g *Grounded) ground(ctx context.Context, f *form, keepsAll bool) (heuristic.Work, error) {
	if f.task != nil {
		return 0, nil
	}
	restated := restate.Sequential(g.task, f.isSplit)
	encoding, err := softgoals.Preferences(ctx, restated.Task)
	if err != nil {
		return 0, err
	}
	counted := meter.New(ctx, math.MaxInt64)
	task, _, err := grounding.Ground(counted, encoding.Task, grounding.Options{KeepState: keepsAll, MemoryLimit: g.memoryLimit})
	if err != nil {
		return 0, err
	}
	f.task, f.moves = task, restated.Moves
	return counted.Spent(), nil
}
