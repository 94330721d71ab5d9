package control

import (
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/statespace"
)

// Graph is a graph that brings its own ledger and controls. Given one,
// search.New ignores its other arguments and trusts the walkers.
type Graph struct {
	statespace.Graph
	Costs    *ledger.Ledger
	Controls *Controls
}
