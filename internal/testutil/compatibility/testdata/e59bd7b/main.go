// This program is written against commit e59bd7b, and must never need a change.
// It calls each function whose signature named an internal type there.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/plandem-go/plandem/benchmarks"
	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
	"github.com/plandem-go/plandem/search"
	"github.com/plandem-go/plandem/statespace"
)

var (
	ctx    = context.Background()
	domain = pddl.Source{Name: "domain", Data: []byte(`(define (domain roads) (:requirements :strips)
		(:predicates (at ?a) (road ?a ?b))
		(:action drive :parameters (?a ?b) :precondition (and (at ?a) (road ?a ?b)) :effect (and (not (at ?a)) (at ?b))))`)}
	problem = pddl.Source{Name: "problem", Data: []byte(`(define (problem trip) (:domain roads) (:objects a b c)
		(:init (at a) (road a b) (road b c) (road a c)) (:goal (at c)))`)}
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	searchTheStateSpace()
	planWithAnEstimator()
	_, err := benchmarks.Files.ReadFile("suites/smoke.json")
	check(err)
}

func searchTheStateSpace() {
	_, _, err := pddl.ParseDomain(ctx, domain)
	check(err)
	parsed, _, err := pddl.Parse(ctx, domain, problem)
	check(err)
	task, _, err := grounding.Ground(ctx, parsed, grounding.Options{KeepState: true})
	check(err)
	space := statespace.New(task)
	var edges statespace.Edges
	space.NewWalker().Successors(space.Start(), &edges)
	fmt.Println(len(task.Actions), "actions,", len(edges.Labels), "at the start; unsolvable:", task.Unsolvable != "")

	for _, run := range []func(*search.Search) (search.Result, error){
		func(s *search.Search) (search.Result, error) { return s.EIUCS(ctx) },
		func(s *search.Search) (search.Result, error) { return s.Beauty(ctx, search.Infinite, search.Infinite) },
		func(s *search.Search) (search.Result, error) { return s.ABeauty(ctx, search.Anytime{Iterations: 2}) },
		func(s *search.Search) (search.Result, error) { return s.Beast(ctx, search.Infinite) },
		func(s *search.Search) (search.Result, error) { return s.Lazy(ctx) },
		func(s *search.Search) (search.Result, error) { return s.LazySP(ctx, nil) },
	} {
		costs := estimators.ForGraph([]int{2, 2, 2}, func(_ context.Context, _ []uint64, _ int32, level int) (int64, int64, error) {
			return int64(3 * level), int64(9 - level), nil
		})
		s := search.New(space, costs, nil)
		result, err := run(s)
		s.Close()
		check(err)
		fmt.Println(len(result.Path), result.Lower, result.Upper, result.Optimal)
	}
}

func planWithAnEstimator() {
	description := estimators.Description{Name: "roads", Levels: []estimators.Scope{estimators.PerAction}}
	roads := estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		cost := 2.0
		if request.Args[0] == "a" && request.Args[1] == "c" {
			cost = 5
		}
		return estimators.Answer{Lower: cost, Upper: cost}, nil
	})
	task, err := planner.Parse(ctx, domain, problem)
	check(err)
	result, err := planner.Solve(ctx, task, planner.Options{Estimator: roads})
	check(err)
	fmt.Println(result.Status, result.Optimal, result.Plan.Cost, result.Plan.Lower, result.Plan.Upper, result.Plan.Steps[0].Action)
	fmt.Println(estimators.Answer{Lower: 1} == estimators.Answer{Lower: 1})
}
