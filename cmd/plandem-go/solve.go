package main

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

const mostThreads = 1024

// solve is the default command.
func (r *run) solve(c *cli.Context) error {
	files, err := operands(c, 2, "DOMAIN", "PROBLEM", "PLAN-FILE")
	if err != nil {
		return err
	}
	f := &flagReader{given: c}
	if files[2] != "" {
		f.refuse("and a third file name both name the plan file: give one", "plan-file")
	}
	if c.Bool("ground-only") {
		return r.ground(f, files)
	}
	options := readSearch(f)
	source := readCostSource(f, options.Algorithm)
	planPath, pagePath := cmp.Or(files[2], f.path("plan-file")), f.path("report")
	budget := readBudget(f)
	r.readFormat(f, &options, &budget)
	if f.err != nil {
		return f.err
	}
	if r.popf && isEmptyProblem(files[1]) {
		r.exact = true
		return r.guard(budget, func(ctx context.Context) (*planner.Result, error) { return r.solveEmptyProblem(ctx, files[0]) })
	}
	inputs := append(source.files(), files[0], files[1])
	if planPath != "" {
		// It may be the start plan, which is read before any plan is written.
		if r.planFile, err = newOutputFile("plan file", planPath, inputs); err != nil {
			return err
		}
	}
	if err := r.openPage(pagePath, files[0], files[1], append(inputs, inputName(f.path("start-plan")))); err != nil {
		return err
	}
	return r.search(f, budget, source, options, func(ctx context.Context, options planner.Options) (*planner.Result, error) {
		task, err := r.load(ctx, files[0], files[1], options.Estimator)
		if err == nil && options.StartPlan != nil {
			err = readPlan(options.StartPlan)
		}
		if err != nil {
			return nil, err
		}
		r.offerRecheck(task, options)
		return planner.Solve(ctx, task, options)
	})
}

// search completes the options, and has them used within the budget.
func (r *run) search(
	f *flagReader, budget budget, source costSource, options planner.Options,
	work func(context.Context, planner.Options) (*planner.Result, error),
) error {
	r.exact = source.isPDDL()
	r.verbose = budget.verbose
	r.within = options.Within
	r.anytime = options.Anytime
	r.upper = options.Minimize == planner.UpperBound || options.Algorithm == planner.Beast
	options.MemoryLimit = budget.memory
	options.OnProgress = r.progress
	options.OnPlan = r.improved
	options.OnWarning = r.warn
	return r.guard(budget, func(ctx context.Context) (*planner.Result, error) {
		options.MeasureLatency = source.isRemote() && !f.has("latency") &&
			cmp.Or(options.Algorithm, planner.Auto) == planner.Auto
		if r.session != nil {
			return r.session.solve(ctx, options)
		}
		if err := r.connect(ctx, source, &options); err != nil {
			return nil, err
		}
		return work(ctx, options)
	})
}

func readSearch(f *flagReader) planner.Options {
	options := planner.Options{
		Algorithm:      planner.Algorithm(f.choice("alg")),
		Heuristic:      planner.Heuristic(f.choice("heuristic")),
		Minimize:       planner.Objective(f.choice("minimize")),
		Within:         f.ratio("within"),
		Iterations:     f.count("iters", math.MaxInt32),
		IterationRatio: f.ratio("iter-ratio"),
		EstimateLimit:  f.threshold("l-est"),
		PruneLimit:     f.threshold("l-prune"),
		MaxCalls:       readMaxCalls(f),
		Threads:        f.count("threads", mostThreads),
	}
	options.Epsilon = readEpsilon(f)
	options.Anytime = f.given.Bool("anytime")
	options.FirstPlan = f.given.Bool("first-plan")
	if f.has("start-plan") {
		options.StartPlan = &pddl.Source{Name: inputName(f.path("start-plan"))}
	}
	if f.has("max-spend") {
		options.MaxSpend = new(read(f, "max-spend", "an amount of at least 0, such as 20", parseAmount))
	}
	if times := read(f, "latency", "a time, such as 10ms, or one for each level, such as 0,20ms,1s", listOf(parseDuration)); len(times) == 1 {
		options.Latency = &times[0]
	} else {
		options.LevelLatency = times
	}
	readAnswers(f, &options)
	return options
}

func readAnswers(f *flagReader, options *planner.Options) {
	options.Price = read(f, "price", "an amount for each level, such as 0,0.001,0.05", listOf(parseAmount))
	options.Attempts = f.count("attempts", math.MaxInt32)
	options.OnConflict = planner.ConflictPolicy(f.choice("on-conflict"))
}

// ground serves --ground-only.
func (r *run) ground(f *flagReader, files []string) error {
	for _, flag := range slices.Concat(searchFlags(), estimatorFlags(), answerFlags()) {
		if name := flag.Names()[0]; name != "threads" {
			f.refuse("does not apply with --ground-only", name)
		}
	}
	if files[2] != "" || f.has("plan-file") {
		f.fail("--ground-only writes no plan file")
	}
	f.refuse("does not apply with --ground-only", "report", "format")
	f.count("threads", mostThreads)
	budget := readBudget(f)
	if f.err != nil {
		return f.err
	}
	return r.guard(budget, func(ctx context.Context) (*planner.Result, error) {
		task, err := r.load(ctx, files[0], files[1], nil)
		if err != nil {
			return nil, err
		}
		start := time.Now()
		result := &planner.Result{Status: statusOK, Times: planner.Times{Parse: start.Sub(r.started)}}
		r.progress(planner.Progress{Phase: "grounding", Result: new(*result)})
		actions, warnings, err := planner.Ground(ctx, task)
		r.diagnose(warnings)
		result.GroundActions, result.Times.Ground = actions, time.Since(start)
		if ctx.Err() != nil && errors.Is(err, ctx.Err()) && errors.Unwrap(err) != nil {
			result.Reason = err.Error() // it names the action that was too large
		}
		return result, err
	})
}

func readMaxCalls(f *flagReader) []int64 {
	return read(f, "max-calls", "whole numbers by level, such as 500 or ,,500", parseBudgets)
}

func (r *run) load(ctx context.Context, domain, problem string, estimator estimators.Estimator) (*planner.Task, error) {
	task, err := planner.Load(ctx, domain, problem)
	if err == nil {
		r.diagnose(task.WarningsWith(ctx, estimator))
	}
	return task, err
}
