package projection

import (
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// Whole projects onto every variable, which gives exact distances. It returns
// nil if the state space is larger than the request allows.
func Whole(task *model.Task, request abstraction.Request) *abstraction.System {
	pattern := make([]int32, len(task.Domain))
	for v := range pattern {
		pattern[v] = int32(v)
	}
	b := newBuilder(task, request.Roots)
	if b.build(pattern, request.MaxBytes/bytesPerSize, request.Meter) == nil {
		return nil
	}
	return b.keep()
}
