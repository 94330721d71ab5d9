package flows

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/flow"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// Allowance is the work that calls may be worth in all: those of the last level, and the others.
type Allowance struct{ Cheap, Last engine.Work }

// account is what the calls of the last level, or of the others, have taken and brought.
type account struct {
	paid engine.Work
	// atLastRise is the count of calls when the bound rose to risen.
	calls, atLastRise int64
	risen             fixed.Cost
	isClosed          bool
}

const (
	// Of a budget, the bound takes one call for so many that it leaves.
	callsLeftPerCall = 3
	// Calls go on while the bound gains notableRise before their count has doubled, and by spareCalls more.
	notableRise, spareCalls = 0.005, 128
	workPerUse              = 200
)

// question is a use of an operator that lacks an answer.
type question struct {
	flow.Use
	action, level int32
}

// ask puts the cheapest level that is open to the steps of the program's latest
// solution. The last level waits until nothing else raises the bound.
func (e *Engine) ask(ctx context.Context) error {
	if e.Allowance.Cheap == 0 || e.progress() == e.askedAfter {
		return nil
	}
	questions := e.openQuestions()
	if len(questions) == 0 || questions[0].level == e.board.LastLevel() && !e.program.IsDone() {
		e.askedAfter = e.progress()
		return nil
	}
	level := questions[0].level
	allowed, account := e.Allowance.Cheap, &e.cheapCalls
	if level == e.board.LastLevel() {
		allowed, account = e.Allowance.Last, &e.lastCalls
	}
	questions = questions[:e.affordable(account, level, len(questions), allowed)]
	if len(questions) == 0 {
		return nil
	}
	e.askedAfter = e.progress()
	edges := e.edgesOf(ctx, questions)
	e.HasAsked = e.HasAsked || len(edges) > 0
	err := e.board.Asker.Refine(ctx, edges, ledger.Next)
	account.calls += int64(len(edges))
	account.paid += e.board.Latency.Wait(level, len(edges))
	if errors.As(err, new(*ledger.BudgetError)) || errors.Is(err, ledger.ErrHeldBack) {
		account.isClosed = true
		return nil
	}
	// Answers that hold in fewer states than a use stands for raise no cost.
	account.isClosed = !slices.ContainsFunc(questions, func(q question) bool { return e.knownOf(q.Use).Next > level })
	return err
}

// progress changes with each solution, and again when that turns out to be the last.
func (e *Engine) progress() int {
	if e.program.IsDone() {
		return -e.program.Rounds
	}
	return e.program.Rounds
}

// affordable is how many questions to put now. It waits for enough to fill the calls that run at once.
func (e *Engine) affordable(a *account, level int32, open int, allowed engine.Work) int {
	if float64(e.Bound) > float64(a.risen)*(1+notableRise) {
		a.risen, a.atLastRise = e.Bound, a.calls
	}
	limit := min(2*a.atLastRise+spareCalls, e.board.Costs.CallsLeft(int(level))/callsLeftPerCall)
	most := int(min(int64(open), limit-a.calls))
	count := 0
	for count < most && !a.isClosed {
		next := min(count+e.board.Latency.Room(level), most)
		if a.paid+e.board.Latency.Wait(level, next) > allowed {
			break
		}
		count = next
	}
	return count
}

// knownOf is what holds of an operator in all states that a use stands for.
func (e *Engine) knownOf(use flow.Use) ledger.Progress {
	costs, operator := e.board.Costs, &e.task.Operators[use.Operator]
	if !costs.SeesStates() {
		return costs.Everywhere(operator.Action)
	}
	facts := append(slices.Clip(operator.Pre), use.Where)
	return costs.Under(operator.Action, slices.DeleteFunc(costs.RulesOf(operator.Action), func(rule ledger.Rule) bool {
		holds := len(rule.When.Ranges) == 0
		for _, test := range rule.When.Tests {
			at := slices.IndexFunc(facts, func(fact fdr.Fact) bool { return fact.Var == test.Var })
			holds = holds && at >= 0 && (facts[at].Value == test.Value) != test.Negated
		}
		return !holds
	}))
}

// openQuestions lists those of the lowest open level, the weightiest first, and one of those that an answer serves.
func (e *Engine) openQuestions() (questions []question) {
	costs := e.board.Costs
	general, particular := costs.Generality()
	type subject struct{ class, amount int32 }
	isListed := map[subject]bool{}
	for _, use := range e.program.Uses() {
		e.turn += workPerUse
		q := question{use, e.task.Operators[use.Operator].Action, e.knownOf(use).Next}
		if q.level > e.board.LastLevel() {
			continue
		}
		about := subject{class: costs.Class(q.action)}
		if costs.IsPerEdge(q.level) {
			// An answer about one state bounds nothing, so answers must be likely to say where else they hold.
			if particular > general {
				continue
			}
			about.amount = use.Amount
		}
		if !isListed[about] {
			isListed[about] = true
			questions = append(questions, q)
		}
	}
	weight := func(q question) float64 { return q.Times * float64(costs.Floor(q.action)+1) }
	slices.SortStableFunc(questions, func(a, b question) int {
		return cmp.Or(cmp.Compare(a.level, b.level), cmp.Compare(weight(b), weight(a)))
	})
	return slices.DeleteFunc(questions, func(q question) bool { return q.level != questions[0].level })
}

func (e *Engine) edgesOf(ctx context.Context, questions []question) []ledger.Edge {
	level := questions[0].level
	if e.board.Costs.IsPerEdge(level) {
		return e.witnesses(ctx, questions)
	}
	isWanted := map[int32]bool{}
	for _, q := range questions {
		isWanted[q.action] = true
	}
	e.turn += engine.Work(workPerCost * len(e.task.Actions))
	return slices.DeleteFunc(e.board.Costs.Shared(level), func(edge ledger.Edge) bool { return !isWanted[edge.Label] })
}
