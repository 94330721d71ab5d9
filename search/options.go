package search

import (
	"errors"
	"fmt"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/statespace"
)

// Options tune a Search. The zero value searches blindly on one thread.
type Options struct {
	// Heuristic, if not nil, guides every algorithm. It must be admissible: from 0
	// to the least sum of tightest lower bounds on a path from the vertex to a
	// goal. It need not be consistent. Infinite or more marks a dead end. The
	// vertex is valid only during the call.
	Heuristic func(vertex []uint64) int64
	// Threads generate successors and call Heuristic, which must then be safe for
	// concurrent use. 0 means 1. Results do not depend on it.
	Threads int
}

// maxThreads is more than a search can keep busy.
const maxThreads = 64

// adopt turns a caller's arguments into what the planner would have brought.
// What is wrong with them goes to the fault, now or when it shows.
func adopt(graph statespace.Graph, costs *estimators.GraphCosts, options *Options, fault *fault) control.Graph {
	if options == nil {
		options = &Options{}
	}
	checked := &checkedGraph{fault: fault}
	if graph != nil {
		checked.graph, checked.start = graph, graph.Start()
	}
	switch {
	case graph == nil:
		fault.set(errors.New("search.New was given a nil graph"))
	case len(checked.start) == 0:
		fault.set(errors.New("the graph's Start returned a vertex with no words"))
	case costs == nil:
		fault.set(errors.New("search.New was given nil costs: make them with estimators.ForGraph"))
	case options.Threads < 0:
		fault.set(fmt.Errorf("Options.Threads is %d, and must not be negative", options.Threads))
	}
	if fault.get() != nil {
		return control.Graph{Costs: ledger.NewExact(0, nil), Controls: &control.Controls{}}
	}
	controls := &control.Controls{Threads: min(options.Threads, maxThreads), Concurrency: width(costs), AnswersAreLocal: true}
	adopted := control.Graph{Graph: checked, Costs: newLedger(costs), Controls: controls}
	checked.labels = adopted.Costs.Labels()
	if options.Heuristic != nil {
		adopted.Controls.Heuristic = &checkedHeuristic{graph: checked, estimate: options.Heuristic}
	}
	return adopted
}
