package planner_test

import (
	"context"
	"fmt"
	"log"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// roads has a direct road from a to c, and a shorter way through b.
func roads() *planner.Task {
	const domain = `(define (domain roads)
	  (:predicates (at ?t) (road ?a ?b))
	  (:functions (total-cost) (length ?a ?b))
	  (:action drive :parameters (?a ?b)
	    :precondition (and (at ?a) (road ?a ?b))
	    :effect (and (not (at ?a)) (at ?b) (increase (total-cost) (length ?a ?b)))))`
	const problem = `(define (problem trip) (:domain roads)
	  (:objects a b c)
	  (:init (at a) (road a b) (road b c) (road a c)
	    (= (length a b) 2) (= (length b c) 3) (= (length a c) 9))
	  (:goal (at c))
	  (:metric minimize (total-cost)))`
	task, err := planner.Parse(context.Background(),
		pddl.Source{Name: "domain.pddl", Data: []byte(domain)}, pddl.Source{Name: "problem.pddl", Data: []byte(problem)})
	if err != nil {
		log.Fatal(err)
	}
	return task
}

// traffic knows that the roads through b are jammed, but only at level 2.
func traffic() estimators.Estimator {
	description := estimators.Description{Name: "traffic", Levels: []estimators.Scope{estimators.PerAction, estimators.PerAction}}
	return estimators.Func(description, 1, func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
		switch {
		case r.Level == 1:
			return estimators.Answer{Lower: r.Cost, Upper: 5 * r.Cost, HasUpper: true}, nil
		case r.Args[0] == "b" || r.Args[1] == "b":
			return estimators.Answer{Lower: 3 * r.Cost, Upper: 4 * r.Cost, HasUpper: true}, nil
		}
		return estimators.Answer{Lower: r.Cost + 1, Upper: r.Cost + 3, HasUpper: true}, nil
	})
}

func ExampleSolve() {
	result, err := planner.Solve(context.Background(), roads(), planner.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Optimal, result.Plan.Cost)
	for _, step := range result.Plan.Steps {
		fmt.Println(step.Action)
	}
	// Output:
	// solved true 5
	// (drive a b)
	// (drive b c)
}

func ExampleSolve_estimator() {
	result, err := planner.Solve(context.Background(), roads(), planner.Options{Estimator: traffic()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Plan.Steps, "L* =", result.ProvenBound, "ratio =", result.Ratio())
	// Output: [{(drive a c) 10 12}] L* = 10 ratio = 1.2
}

func ExampleSolve_paper() {
	options := planner.Options{Algorithm: planner.ABeauty, Iterations: 2, Hash: &estimators.Hash{Seed: 0}}
	result, err := planner.Solve(context.Background(), roads(), options)
	if err != nil {
		log.Fatal(err)
	}
	for _, iteration := range result.Iterations {
		fmt.Println(iteration.ProvenBound, "≤ L* ≤", iteration.BestBound)
	}
	// Output:
	// 9 ≤ L* ≤ 27
	// 22 ≤ L* ≤ 22
}

func ExampleSolve_cancelled() {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	result, err := planner.Solve(ctx, roads(), planner.Options{})
	fmt.Println(result.Status, err)
	// Output: interrupted <nil>
}

// Any plan has a guarantee, once a search has proven a lower bound.
func ExamplePlan_Ratio() {
	ctx, task, options := context.Background(), roads(), planner.Options{Estimator: traffic()}
	result, err := planner.Solve(ctx, task, options)
	if err != nil {
		log.Fatal(err)
	}
	detour, err := planner.Validate(ctx, task, pddl.Source{Name: "detour", Data: []byte("(drive a b) (drive b c)")}, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(detour.Lower, detour.Upper, detour.Ratio(result.ProvenBound))
	// Output: 15 20 2
}
