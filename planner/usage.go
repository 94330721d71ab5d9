package planner

import (
	"fmt"
	"math"
	"slices"

	"github.com/plandem-go/plandem/estimators"
)

// maxThreads is far above what a search can keep busy.
const maxThreads = 1024

// Check returns a *UsageError if an option is out of range or does not apply.
// Solve checks too; this lets a program fail before it reads any file.
func (o Options) Check() error {
	o = o.withDefaults()
	guarantees := o.Within != 0 || o.Minimize == UpperBound
	flexible := o.isLazy()
	estimates := o.Estimator != nil || o.Hash != nil
	for _, rule := range []struct {
		broken  bool
		message string
	}{
		{!slices.Contains([]Algorithm{Auto, EIUCS, Beauty, ABeauty, Lazy, LazySP, Beast, ACE}, o.Algorithm), fmt.Sprintf("--alg: unknown algorithm %q", o.Algorithm)},
		{!slices.Contains([]Heuristic{AutoHeuristic, Blind, HMax, LMCut, SCP}, o.Heuristic), fmt.Sprintf("--heuristic: unknown heuristic %q", o.Heuristic)},
		{o.Minimize != LowerBound && o.Minimize != UpperBound, fmt.Sprintf("--minimize must be lower or upper, not %q", o.Minimize)},
		{!isRatioOrZero(o.Within), "--within must be a finite number of at least 1"},
		{!isRatioOrZero(o.IterationRatio), "--iter-ratio must be a finite number of at least 1"},
		{o.Iterations < 0, "--iters must be at least 1"},
		{!isThreshold(o.EstimateLimit), "--l-est must be a number of at least 0"},
		{!isThreshold(o.PruneLimit), "--l-prune must be a number of at least 0"},
		{o.Threads < 1 || o.Threads > maxThreads, fmt.Sprintf("--threads must be from 1 to %d", maxThreads)},
		{o.Concurrency < 0, "--estimator-concurrency must be at least 1"},
		{o.MemoryLimit < 0, "--memory-limit cannot be negative"},
		{o.Latency != nil && *o.Latency < 0, "--latency cannot be negative"},

		{o.Iterations != 0 && o.Algorithm != ABeauty, "--iters applies only to --alg abeauty"},
		{o.IterationRatio != 0 && o.Algorithm != ABeauty, "--iter-ratio applies only to --alg abeauty"},
		{o.EstimateLimit != nil && o.Algorithm != Beauty, "--l-est applies only to --alg beauty"},
		{o.PruneLimit != nil && o.Algorithm != Beauty, "--l-prune applies only to --alg beauty"},
		{o.Latency != nil && o.Algorithm != Auto, "--latency applies only to --alg auto"},
		{o.Within != 0 && !flexible && o.Algorithm != ACE, "--within applies only to --alg auto, lazy, lazysp and ace"},
		{o.Within == 0 && o.Algorithm == ACE, "--alg ace needs --within B, the factor to aim for"},
		{o.Minimize == UpperBound && !flexible && o.Algorithm != Beast, "--minimize upper applies only to --alg auto, lazy, lazysp and beast"},
		{o.Minimize == LowerBound && o.Algorithm == Beast, "--alg beast minimizes the upper bound, so --minimize lower does not apply"},

		{o.Estimator != nil && o.Hash != nil, "only one estimator can be used: Estimator or Hash"},
		{o.Cache != nil && o.Estimator == nil, "--cache applies only to a table, a program, a service or a Go function"},
		{len(o.MaxCalls) > 0 && !estimates, "--max-calls does not apply to --estimator pddl, which makes no calls"},
		{o.Latency != nil && !estimates, "--latency does not apply to --estimator pddl, which makes no calls"},
		{slices.ContainsFunc(o.MaxCalls[min(o.levels(), len(o.MaxCalls)):], isBudget), fmt.Sprintf("--max-calls lists %d levels, but the estimator has %d", len(o.MaxCalls), o.levels())},
		{o.Hash != nil && o.Hash.FirstFactor < 0, "--first-factor must be at least 1"},
		{o.Hash != nil && !slices.Contains([]estimators.Scope{"", estimators.PerAction, estimators.PerEdge}, o.Hash.Scope), "--scope must be edge or action"},
		{o.Hash != nil && !o.Hash.Intervals && guarantees, needsUpperBounds + ", and --estimator hash gives none: try hash-intervals"},
	} {
		if rule.broken {
			return &UsageError{rule.message}
		}
	}
	return nil
}

const needsUpperBounds = "a guarantee (--within, --minimize upper) needs upper bounds"

func isRatioOrZero(x float64) bool { return x == 0 || x >= 1 && !math.IsInf(x, 1) }

func isBudget(calls int64) bool { return calls >= 0 }

func isThreshold(x *float64) bool { return x == nil || *x >= 0 }
