package search

import "github.com/plandem-go/plandem/internal/memory/registry"

const (
	// trialLength is how many comparisons are judged together.
	trialLength = 1 << 17
	// compounding is how many times its share of the vertices a dominated one saves
	// of the work, since its descendants go with it.
	compounding = 6
)

// trial is a stretch of a search over which comparing vertices has to pay.
type trial struct {
	registry.Tally
	workBefore int64
}

// countComparisons also stops them once they take more work than they save.
// Where they may save calls, they always pay.
func (s *Search) countComparisons() error {
	if !s.vertices.Compares() {
		return nil
	}
	tally, err := s.vertices.Compared()
	s.controls.Dominated += tally.Dominated
	s.controls.Work += tally.Work

	t := &s.trial
	t.Compared += tally.Compared
	t.Dominated += tally.Dominated
	t.Work += tally.Work
	if t.Compared >= trialLength {
		otherWork := s.controls.Work - t.workBefore - t.Work
		if s.costs.Instant() && t.Work > otherWork/t.Compared*t.Dominated*compounding {
			s.vertices.Compare(nil, 0)
		}
		*t = trial{workBefore: s.controls.Work}
	}
	return err
}
