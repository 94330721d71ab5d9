package abstraction

import (
	"math/rand/v2"

	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// Request is what a generator of abstractions is given for one round.
type Request struct {
	// Costs has one entry per operator and must not be changed.
	Costs []int32
	// Samples are reachable states like those the search will meet. The first
	// is the initial state.
	Samples [][]int32
	// MaxBytes bounds the total size of the abstractions.
	MaxBytes int
	Random   *rand.Rand
	Meter    *model.Meter
}
