package projection_test

import (
	"testing"

	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
	"github.com/plandem-go/plandem/internal/heuristic/scp/projection"
	"github.com/plandem-go/plandem/internal/testutil/scptest"
)

func TestProjectionsNeverOverestimate(t *testing.T) {
	scptest.RequireAdmissible(t, func(task *model.Task, request abstraction.Request) []*abstraction.System {
		return append(projection.NewCEGAR(task).Generate(request), projection.NewSystematic(task).Generate(request)...)
	})
}
