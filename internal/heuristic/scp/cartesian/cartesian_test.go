package cartesian_test

import (
	"testing"

	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/cartesian"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
	"github.com/plandem-go/plandem/internal/testutil/scptest"
)

func TestAbstractionsNeverOverestimate(t *testing.T) {
	scptest.RequireAdmissible(t, func(task *model.Task, request abstraction.Request) []*abstraction.System {
		return cartesian.NewGenerator(task).Generate(request)
	})
}
