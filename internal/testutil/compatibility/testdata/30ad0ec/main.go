// This program is written against commit 30ad0ec, and must never need a change.
// It uses what that release added, and implements the interfaces that it asks of users.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/cache"
	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner"
	"github.com/plandem-go/plandem/search"
	"github.com/plandem-go/plandem/statespace"
)

var (
	ctx    = context.Background()
	domain = pddl.Source{Name: "domain", Data: []byte(`(define (domain vans) (:predicates (done) (heavy ?v)) (:functions (load))
		(:action fill :parameters () :precondition (< (load) 2) :effect (increase (load) 1))
		(:action drive :parameters (?v) :precondition (>= (load) 1) :effect (done)))`)}
	problem = pddl.Source{Name: "problem", Data: []byte(`(define (problem trip) (:domain vans) (:objects u v)
		(:init (heavy u) (= (load) 0)) (:goal (done)))`)}
)

// Programs may compare these, or use them as keys.
var _ = map[estimators.Answer]estimators.Given{}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// vans reads the task, and says what each answer rests on.
type vans struct{ objects []string }

func (v *vans) ReadTask(_ context.Context, task *ast.Task) error {
	v.objects = task.Objects
	return nil
}

func (*vans) Describe() estimators.Description {
	return estimators.Description{
		Name: "vans", Levels: []estimators.Scope{estimators.PerEdge}, Actions: []string{"drive"},
		Ignores: map[string][]string{"drive": {"?v"}}, Price: []float64{0.5},
	}
}

func (*vans) Estimate(_ context.Context, requests []estimators.Request) (answers []estimators.Answer, _ error) {
	for _, request := range requests {
		load := request.Values["(load)"]
		cost, weight := 3+load, "(not (heavy ?v))"
		if request.Args[0] == "u" {
			cost, weight = 9+load, "(heavy ?v)"
		}
		given := estimators.NewGiven(weight, fmt.Sprintf("(= (load) %v)", load))
		answers = append(answers, estimators.Answer{Lower: cost, Upper: cost, HasUpper: true, Given: given})
	}
	return answers, nil
}

// store is a cache of the program's own.
type store struct{ stored int }

func (*store) Lookup(estimators.Description, estimators.Request) (estimators.Answer, bool, error) {
	return estimators.Answer{}, false, nil
}

func (*store) LookupGiven(estimators.Description, estimators.Request) ([]estimators.Answer, error) {
	return nil, nil
}

func (s *store) Store(estimators.Description, estimators.Request, estimators.Answer) error {
	s.stored++
	return nil
}

var (
	_ estimators.TaskReader = (*vans)(nil)
	_ estimators.GivenCache = (*store)(nil)
)

func main() {
	planWithGivenAnswers()
	searchWithAHeuristic()
}

func planWithGivenAnswers() {
	task := must(planner.Parse(ctx, domain, problem))
	folder := must(os.MkdirTemp("", "released"))
	defer os.RemoveAll(folder)
	file := must(cache.Open(filepath.Join(folder, "answers.db"), cache.Options{Warn: func(string) {}}))
	defer file.Close()
	estimator, own := &vans{}, &store{}
	for _, answers := range []estimators.Cache{own, file} {
		options := planner.Options{Estimator: estimator, Cache: answers, OnConflict: planner.TrustLater}
		result := must(planner.Solve(ctx, task, options))
		fmt.Println(result.Status, result.Optimal, result.Plan.Checked, result.Plan.Lower, result.Plan.Steps[1].Action, result.Conflicts)
	}
	fmt.Println(estimator.objects, own.stored > 0)

	_, err := planner.Solve(ctx, task, planner.Options{Algorithm: "nonsense"})
	fmt.Println(errors.As(err, new(*planner.UsageError)))
}

func searchWithAHeuristic() {
	parsed, _, err := pddl.Parse(ctx, domain, problem)
	task, _, err := grounding.Ground(ctx, must(parsed, err), grounding.Options{})
	ladders := make([]int, len(must(task, err).Actions))
	for label := range ladders {
		ladders[label] = 1
	}
	costs := estimators.ForGraph(ladders, func(context.Context, []uint64, int32, int) (int64, int64, error) { return 2, 3, nil })
	s := search.New(statespace.New(task), costs, &search.Options{Heuristic: func([]uint64) int64 { return 0 }, Threads: 1})
	defer s.Close()
	result := must(s.LazySP(ctx, nil))
	fmt.Println(len(result.Path), result.Lower, result.Upper, result.Optimal)
}
