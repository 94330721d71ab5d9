package costing

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/plandem-go/plandem/estimators"
)

// Covers reports whether an estimator is asked about the actions or the function of a name.
func Covers(description estimators.Description, name string) bool {
	coversAll := len(description.Actions)+len(description.Functions) == 0
	return coversAll || containsFold(description.Actions, name) || containsFold(description.Functions, name)
}

// About starts a request about an action or, if the estimator supplies one of that name, a function.
func About(description estimators.Description, name string, args []string) estimators.Request {
	if containsFold(description.Functions, name) {
		return estimators.Request{Function: name, Args: args}
	}
	return estimators.Request{Action: name, Args: args}
}

// CheckDescription refuses a description that cannot be planned with.
func CheckDescription(description estimators.Description) error {
	levels := len(description.Levels)
	if levels == 0 {
		return Failure{errors.New("the estimator describes no levels")}
	}
	for i, scope := range description.Levels {
		if scope != estimators.PerAction && scope != estimators.PerEdge {
			return Failure{fmt.Errorf("the estimator describes level %d as %q, which is neither \"action\" nor \"edge\"", i+1, scope)}
		}
	}
	if n := len(description.Latency); n > 0 && n != levels || slices.ContainsFunc(description.Latency, func(d time.Duration) bool { return d < 0 }) {
		return Failure{fmt.Errorf("the estimator's \"latency\" needs a time of at least 0 for each of its %d levels", levels)}
	}
	if n := len(description.Price); n > 0 && n != levels || slices.ContainsFunc(description.Price, func(x float64) bool { return !(x >= 0) || math.IsInf(x, 1) }) {
		return Failure{fmt.Errorf("the estimator's \"price\" needs an amount of at least 0 for each of its %d levels", levels)}
	}
	return nil
}
