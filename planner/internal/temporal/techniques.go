package temporal

import (
	"github.com/plandem-go/plandem/planner/internal/satisficing"
)

// The names of the techniques, as the portfolio's table has them.
const (
	WholeActions  = "plan finders on whole actions"
	Envelopes     = "plan finders on envelopes"
	StartsAndEnds = "plan finders on starts and ends"
	CriticalPath  = "critical path"
	ResourceWork  = "work of resources"
	StepCosts     = "costs of steps"
	Tours         = "flow bound"
	EventSearch   = "search over events"
	WholeEvents   = "whole actions in the proof"
)

// Use says whether a technique ran. If not, why is "" where its turn has not come.
func (s *Solver) Use(technique string) (used bool, why string) {
	why, isKnown := s.uses[technique]
	return isKnown && why == "", why
}

// note records that a technique ran, or else why not.
func (s *Solver) note(technique string, used bool, otherwise string) {
	s.uses[technique] = otherwise
	if used {
		s.uses[technique] = ""
	}
}

// Tactics lists those of the plan finders, with whether each has started.
func (s *Solver) Tactics() (tactics []satisficing.Tactic, hasStarted map[string]bool) {
	if s.lastForm == nil {
		return nil, nil
	}
	return satisficing.Tactics(s.lastForm.task, true), s.tactics
}
