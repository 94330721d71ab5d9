// Package estimators defines cost estimators: ladders of procedures that bound
// an action's true cost, slower and tighter at every level.
package estimators

import (
	"context"
	"time"

	"github.com/plandem-go/plandem/pddl/ast"
)

// Estimator answers questions about action costs.
//
// It may also have a method Stream like that of remote.Child, which is then called
// in place of Estimate, so that answers that came before a fault are kept.
type Estimator interface {
	// Describe is called before any request, and always says the same.
	Describe() Description
	// Estimate returns one answer per request, in order. The requests are
	// distinct and may be served at once. Calls never overlap.
	Estimate(ctx context.Context, requests []Request) ([]Answer, error)
}

// TaskReader is an Estimator that needs to see the task, for the names of the
// parameters, the objects or the static atoms.
//
// When static facts change, a session drops the answers of such an estimator, unless
// it has a method FollowsTasks() bool which promises that each Given lists those it rests on.
type TaskReader interface {
	// ReadTask is called before a run's first request, and Describe again after
	// it. An error ends the run. The task must not be changed.
	ReadTask(ctx context.Context, task *ast.Task) error
}

// Scope says how far an answer reaches.
type Scope string

const (
	// PerAction answers hold for a ground action in every state.
	PerAction Scope = "action"
	// PerEdge answers hold for a ground action in one state.
	PerEdge Scope = "edge"
)

// Description is what an estimator says of itself.
type Description struct {
	// Name and Version identify its answers in a cache.
	Name, Version string
	// Levels has one entry per level, cheapest first.
	Levels []Scope
	// Floor promises that an action's PDDL cost is a lower bound too.
	Floor bool
	// Nested promises that every answer lies inside those of the levels before
	// it and that the last level can always be asked, so levels may be skipped.
	Nested bool
	// Actions, when not empty, limits the estimator to these action names. All
	// others cost exactly what the PDDL says.
	Actions []string
	// Functions names the PDDL functions whose values the estimator supplies. No
	// action may change them. With any, only the listed Actions are asked about.
	Functions []string
	// Ignores lists, by action or function name, parameters such as "?v" on which no answer
	// depends. Actions that differ only there share their answers.
	Ignores map[string][]string
	// Latency and Price, when not empty, are the time and the money that one call
	// takes at each level. The planner's options override them.
	Latency []time.Duration
	Price   []float64
}

// Request asks for one level's bounds on one ground action, or on one value of a function.
type Request struct {
	// Level counts from 1.
	Level int
	// One of Action and Function is empty.
	Action   string
	Function string
	Args     []string
	// Cost is the action's PDDL cost, or the function's value in :init, or 0.
	Cost float64
	// State lists the true non-static atoms, such as "(at van a)", in sorted
	// order. It is nil for PerAction levels.
	State []string
	// Values holds the defined numeric fluents that actions change, by names such
	// as "(fuel van)". It is nil for PerAction levels and in tasks without any.
	Values map[string]float64
	// Retry counts the Unknown answers that this question has had.
	Retry int
}

// Answer bounds the true cost.
type Answer struct {
	Lower float64
	// Upper counts only if HasUpper is set. One that is infinite, or 1e18 or more,
	// with no Lower and no Guess, means that no way was found: the answer is Unknown.
	Upper    float64
	HasUpper bool
	// Final ends this edge's ladder: no later level is asked.
	Final bool
	// Infeasible removes the edge; the bounds are then ignored.
	Infeasible bool
	// Unknown says that the estimator could not tell, as when a sampler times out.
	// Lower, Guess and Given still count. The question may be asked again.
	Unknown bool
	// Given, at a PerEdge level, extends the answer to other states.
	Given Given
	// Guess counts only if HasGuess is set. It is no bound: it steers the choice
	// of plans and questions, and no proof rests on it.
	Guess    float64
	HasGuess bool
	// Data, unless empty, is JSON text of at most MaxData bytes, such as a
	// trajectory. It comes back with the step that the answer serves.
	Data string
	// Also has answers that were not asked for.
	Also Also
}

// MaxData is the most bytes in an answer's Data.
const MaxData = 1 << 20

// Cache keeps answers between runs. Calls never overlap. Where the estimator
// ignores a parameter, a request has that parameter's name for its argument.
//
// A Cache may also have a method Forget(Description, Request) error, which drops
// the answers about an action and its arguments at every level and in every state.
// Without it, a stored answer that is contradicted may fail later runs too.
type Cache interface {
	// Lookup returns the answer stored for this estimator and request.
	Lookup(estimator Description, request Request) (answer Answer, found bool, err error)
	// Store saves an answer.
	Store(estimator Description, request Request, answer Answer) error
}

// GivenCache is a Cache that also finds answers that were given in other states.
type GivenCache interface {
	Cache
	// LookupGiven returns, oldest first, every stored answer that has a Given and
	// whose request differs from this one only in State and Values.
	LookupGiven(estimator Description, request Request) ([]Answer, error)
}
