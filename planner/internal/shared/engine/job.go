package engine

import (
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
	"github.com/plandem-go/plandem/statespace"
)

// Job is what the engines of one run share.
type Job struct {
	// Task and Space are replaced when operators are pruned. Variables, actions
	// and vertices stay as they are.
	Task  *fdr.Task
	Space *statespace.Space

	Costs   *costing.Costs
	Latency *latency.Model
	Best    *incumbent.Incumbent
	// Hunch is a plan that a finder takes for the best, by guessed costs. It may be nil.
	Hunch ledger.Path
	// MemoryLimit is in bytes, or 0 for none.
	MemoryLimit int64
	// Controls has the run's counters and limits, and is how package search is directed.
	Controls control.Controls
}

// LastLevel is the number of the estimator's levels.
func (j *Job) LastLevel() int32 { return int32(len(j.Costs.Calls)) }

// Follow turns actions that lead from the start into edges.
func (j *Job) Follow(actions []int32) (ledger.Path, error) {
	if j.Costs.NeedsIDs() {
		return j.Controls.Follow(actions)
	}
	path, vertex := make(ledger.Path, len(actions)), j.Space.Start()
	walker := j.Space.NewWalker()
	var edges statespace.Edges
	for i, action := range actions {
		if path[i] = j.Costs.EdgeAt(vertex, action); !j.Costs.PerEdge() {
			continue
		}
		edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
		walker.Successors(vertex, &edges)
		at := slices.Index(edges.Labels, action)
		if at < 0 {
			return nil, fmt.Errorf("step %d of a plan is not in the graph", i+1)
		}
		copy(vertex, edges.Targets[at*len(vertex):])
	}
	j.Costs.Settle(path)
	return path, nil
}
