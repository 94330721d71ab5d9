package abstraction

import (
	"math/rand/v2"

	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// Request is what a generator of abstractions is given for one round.
type Request struct {
	// Costs has one entry per operator and must not be changed.
	Costs []int32
	// Samples are states like those the search will meet. The first
	// is the initial state.
	Samples [][]int32
	// Roots are the states from which all that are of interest can be reached.
	Roots [][]int32
	// Proven lists abstractions that have served well, the better ones more often.
	Proven []*System
	// MaxBytes bounds the total size of the abstractions.
	MaxBytes int
	Random   *rand.Rand
	Meter    *model.Meter
}
