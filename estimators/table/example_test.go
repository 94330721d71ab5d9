package table_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plandem-go/plandem/estimators/table"
	"github.com/plandem-go/plandem/planner"
)

// The list has hours and kilometres, as ORS Tools exports them.
func ExampleRead() {
	ctx := context.Background()
	task, err := planner.Load(ctx, "../../examples/round/domain.pddl", "../../examples/round/problem.pddl")
	if err != nil {
		log.Fatal(err)
	}
	distances, err := table.Read("../../examples/round/routes.csv", table.Options{Cost: "DIST_KM"})
	if err != nil {
		log.Fatal(err)
	}
	result, err := planner.Solve(ctx, task, planner.Options{Estimator: distances})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(result.Plan.Steps), "drives,", result.Plan.Lower, "km")
	// Output: 2 drives, 22 km
}
