package learning

import (
	"context"
	"math"
	"time"

	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// survey asks about everything, once searching for the next question has become
// the slower way. Each answer may show further cases, so it goes on until it
// meets no open one. The rounds that follow ask whatever it has missed.
type survey struct {
	// dueAt is the search's work with set-up from which it pays, and notBefore keeps two of them apart.
	dueAt, notBefore engine.Work
	hasRun           bool
}

const never engine.Work = math.MaxInt64

// AskingEverything is the name of the survey among the Aids.
const AskingEverything = "asking everything"

func (s *Search) isSurveyDue() bool { return s.work()+s.setUp >= s.survey.dueAt }

// openWaits guesses how long all open questions would take. It is never if they are not to be asked.
func (s *Search) openWaits(ctx context.Context) engine.Work {
	if s.mayBeDone || s.maxLevel < s.LastLevel() || !s.Latency.IsKnown() || !s.areAllLevelsFree() {
		return never
	}
	s.cases.Update()
	s.Counters.Work += workPerLabel * engine.Work(s.Costs.Labels())
	open := s.cases.Open()
	if open == 0 || open > mostSurveyed {
		return never
	}
	waits := s.Latency.Wait(s.maxLevel, int(math.Ceil(open)))
	if deadline, isLimited := ctx.Deadline(); isLimited && time.Until(deadline) < time.Duration(waits) {
		return never
	}
	return waits
}

// patience is how long the search may take, where all open questions would take so long.
func (s *Search) patience(waits engine.Work) engine.Work {
	switch {
	case waits == never:
		return never
	case s.Hurried:
		return 0
	case s.Latency.Room(s.maxLevel) == 1:
	case s.cases.HasRemovals():
		waits = min(max(s.Latency.Waited()/waitedDivisor, waits/earliestSurveyDivisor), waits/earlySurveyDivisor)
	default:
		waits /= surveyDivisor
	}
	return max(waits, leastSearchBeforeSurvey)
}

func (s *Search) areAllLevelsFree() bool {
	for level := range s.LastLevel() {
		if !s.Latency.IsFree(level + 1) {
			return false
		}
	}
	return true
}

func (s *Search) surveyIfDue(ctx context.Context) error {
	expected := s.openWaits(ctx)
	s.survey.dueAt = max(s.patience(expected), s.survey.notBefore)
	if !s.isSurveyDue() {
		return nil
	}
	err := s.askEverything(ctx, s.Latency.Waited()+surveyOverrun*expected)
	s.survey.notBefore = 2*(s.work()+s.setUp) + 1
	s.survey.dueAt = s.survey.notBefore
	return err
}

// askEverything gives up if the waits of the run promise to pass a limit.
func (s *Search) askEverything(ctx context.Context, limit engine.Work) (err error) {
	var edges, instalment []ledger.Edge
	for s.openWaits(ctx) <= limit-s.Latency.Waited() {
		if len(edges) == 0 {
			edges, err = s.openEdges(ctx)
		}
		if len(edges) == 0 || err != nil {
			return err
		}
		s.survey.hasRun = true
		s.estimates.isOutdated = true
		instalment, edges = s.nextInstalment(edges)
		if err := s.askAll(ctx, instalment); err != nil {
			return err
		}
	}
	return nil
}

func (s *Search) openEdges(ctx context.Context) ([]ledger.Edge, error) {
	found, spent := s.cases.OpenEdges(ctx, s.Space, s.Costs.HasLevels, s.work()+leastSearchBeforeSurvey)
	s.Counters.Work += spent
	return found, ctx.Err()
}

// nextInstalment takes whole waits of the edges that are still open: one, where its answers may change what is left to ask.
func (s *Search) nextInstalment(edges []ledger.Edge) (instalment, rest []ledger.Edge) {
	size := s.Latency.Width
	if s.Costs.Volunteered[s.maxLevel-1] == 0 && s.Costs.Calls[s.maxLevel-1] > 0 {
		size *= waitsPerInstalment
	}
	for ; len(edges) > 0 && len(instalment) < size; edges = edges[1:] {
		if s.Costs.Known(edges[0]).Remain() {
			instalment = append(instalment, edges[0])
		}
	}
	return instalment, edges
}

func (s *Search) askAll(ctx context.Context, edges []ledger.Edge) error {
	if err := s.Asker.Tighten(ctx, edges, ledger.Next, s.maxLevel-1); err != nil {
		return err
	}
	s.launch(ctx, edges)
	if err := s.land(); err != nil {
		return err
	}
	return s.pause(true)
}
