package report

import (
	"encoding/json"
	"fmt"

	"github.com/plandem-go/plandem/benchmarks"
)

// whyDifferent goes beside the published figures.
const whyDifferent = "Our figures follow the paper's pseudo-code, which expands states in order of their lower bound. The authors' public planner expands " +
	"them breadth-first, and it reproduces the published Elevators and Floortile rows to the last digit, so the published figures seem to have been " +
	"measured in that order. The tasks differ a little too, and so does the breaking of ties."

// published has the figures of Weiss, Felner and Kaminka (ECAI 2023). Shares
// and ratios are percentages.
type published struct {
	// Savings is Table 2, by our name for the domain.
	Savings map[string]struct {
		Runs int
		// Calls and Expanded are for BEAUTY, A-BEAUTY-2 and A-BEAUTY-10.
		Calls, Expanded [3]meanAndDeviation
	}
	// Final and Bound are Table 3, and Pruned is Table 4, by iteration.
	Final         []float64
	Bound, Pruned []meanAndDeviation
	// FirstPlan is how far the first iteration's plan is above L*.
	FirstPlan struct{ Mean, Deviation, Worst float64 } `json:"first_plan"`
	Accuracy  struct {
		Change     float64
		Iterations [2]float64
	}
}

type meanAndDeviation [2]float64

func (m meanAndDeviation) String() string { return fmt.Sprintf("%g ± %g", m[0], m[1]) }

// loadPublished cannot fail: the file is part of the binary, and tests read it.
func loadPublished() (figures published) {
	text, _ := benchmarks.Files.ReadFile("published.json")
	_ = json.Unmarshal(text, &figures)
	return figures
}

// nth prints an entry of a published list that may be too short.
func nth[T any](values []T, i int) string {
	if i >= len(values) {
		return absent
	}
	return fmt.Sprint(values[i])
}
