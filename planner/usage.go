package planner

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/text/spelling"
)

// maxThreads is far above what a search can keep busy.
const maxThreads = 1024

type usageRule struct {
	broken  bool
	message string
}

// Check returns a *UsageError if an option is out of range or does not apply.
// Solve checks too; this lets a program fail before it reads any file.
func (o Options) Check() error {
	o = o.withDefaults()
	for _, rule := range slices.Concat(o.rangeRules(), o.algorithmRules(), o.estimatorRules()) {
		if rule.broken {
			return &UsageError{rule.message}
		}
	}
	return nil
}

func (o Options) rangeRules() []usageRule {
	return []usageRule{
		{!slices.Contains([]Algorithm{Auto, EIUCS, Beauty, ABeauty, Lazy, LazySP, Beast, ACE}, o.Algorithm), fmt.Sprintf("Options.Algorithm: unknown algorithm %q", o.Algorithm)},
		{!slices.Contains([]Heuristic{AutoHeuristic, Blind, HMax, LMCut, SCP}, o.Heuristic), fmt.Sprintf("Options.Heuristic: unknown heuristic %q", o.Heuristic)},
		{o.Minimize != LowerBound && o.Minimize != UpperBound, fmt.Sprintf("Options.Minimize must be lower or upper, not %q", o.Minimize)},
		{!slices.Contains([]ConflictPolicy{"", FailOnConflict, TrustLater}, o.OnConflict), fmt.Sprintf("Options.OnConflict must be fail or trust-later, not %q", o.OnConflict)},
		{!isRatioOrZero(o.Within), "Options.Within must be a finite number of at least 1"},
		{!isRatioOrZero(o.IterationRatio), "Options.IterationRatio must be a finite number of at least 1"},
		{!isAmount(o.Epsilon), "Options.Epsilon must be a finite number above 0"},
		{o.Iterations < 0, "Options.Iterations must be at least 1"},
		{!isThreshold(o.EstimateLimit), "Options.EstimateLimit must be a number of at least 0"},
		{!isThreshold(o.PruneLimit), "Options.PruneLimit must be a number of at least 0"},
		{o.Threads < 1 || o.Threads > maxThreads, fmt.Sprintf("Options.Threads must be from 1 to %d", maxThreads)},
		{o.Concurrency < 0, "Options.Concurrency must be at least 1"},
		{o.Attempts < 0, "Options.Attempts must be at least 1"},
		{o.MemoryLimit < 0, "Options.MemoryLimit cannot be negative"},
		{o.Latency != nil && *o.Latency < 0, "Options.Latency cannot be negative"},
		{slices.ContainsFunc(o.LevelLatency, func(d time.Duration) bool { return d < 0 }), "Options.LevelLatency cannot be negative"},
		{slices.ContainsFunc(o.Price, func(x float64) bool { return !isAmount(x) }), "Options.Price must hold finite numbers of at least 0"},
		{o.MaxSpend != nil && !isAmount(*o.MaxSpend), "Options.MaxSpend must be a finite number of at least 0"},
	}
}

func (o Options) algorithmRules() []usageRule {
	const onlyAuto = " applies only to Options.Algorithm auto"
	return []usageRule{
		{o.Iterations != 0 && o.Algorithm != ABeauty, "Options.Iterations applies only to Options.Algorithm abeauty"},
		{o.IterationRatio != 0 && o.Algorithm != ABeauty, "Options.IterationRatio applies only to Options.Algorithm abeauty"},
		{o.EstimateLimit != nil && o.Algorithm != Beauty, "Options.EstimateLimit applies only to Options.Algorithm beauty"},
		{o.PruneLimit != nil && o.Algorithm != Beauty, "Options.PruneLimit applies only to Options.Algorithm beauty"},
		{o.Anytime && o.Algorithm != Auto, "Options.Anytime" + onlyAuto},
		{o.FirstPlan && o.Algorithm != Auto, "Options.FirstPlan" + onlyAuto},
		{o.StartPlan != nil && o.Algorithm != Auto, "Options.StartPlan" + onlyAuto},
		{o.FirstPlan && o.Within != 0, "Options.FirstPlan stops at any checked plan, so Options.Within does not apply"},
		{o.Within != 0 && !o.isLazy() && o.Algorithm != ACE, "Options.Within" + onlyAuto + ", lazy, lazysp and ace"},
		{o.Within == 0 && o.Algorithm == ACE, "Options.Algorithm ace needs Options.Within, the factor to aim for"},
		{o.Minimize == UpperBound && !o.isLazy() && o.Algorithm != Beast, "Options.Minimize upper" + onlyAuto + ", lazy, lazysp and beast"},
		{o.Minimize == LowerBound && o.Algorithm == Beast, "Options.Algorithm beast minimizes the upper bound, so Options.Minimize lower does not apply"},
	}
}

func (o Options) estimatorRules() []usageRule {
	const noCalls = " does not apply to the PDDL's own costs, which take no calls: set Options.Estimator"
	exact, levels := o.Estimator == nil && o.Hash == nil, o.levels()
	miscounted := func(option string, listed int) string {
		return fmt.Sprintf("%s lists %s, but the estimator has %d", option, spelling.Count(listed, "level"), levels)
	}
	priced := len(o.Price) > 0 || o.Estimator != nil && len(o.Estimator.Describe().Price) > 0
	return []usageRule{
		{o.Estimator != nil && o.Hash != nil, "only one estimator can be used: Options.Estimator or Options.Hash"},
		{o.Cache != nil && o.Estimator == nil, "Options.Cache applies only to a table, a program, a service or a Go function"},
		{exact && len(o.MaxCalls) > 0, "Options.MaxCalls" + noCalls},
		{exact && o.Attempts != 0, "Options.Attempts" + noCalls},
		{exact && o.Latency != nil, "Options.Latency" + noCalls},
		{exact && len(o.LevelLatency) > 0, "Options.LevelLatency" + noCalls},
		{exact && len(o.Price) > 0, "Options.Price" + noCalls},
		{exact && o.MaxSpend != nil, "Options.MaxSpend" + noCalls},
		{exact && o.OnConflict == TrustLater, "Options.OnConflict" + noCalls},
		{o.Latency != nil && len(o.LevelLatency) > 0, "only one of Options.Latency and Options.LevelLatency can be set"},
		{slices.ContainsFunc(o.MaxCalls[min(levels, len(o.MaxCalls)):], isBudget), miscounted("Options.MaxCalls", len(o.MaxCalls))},
		{len(o.LevelLatency) > 0 && len(o.LevelLatency) != levels, miscounted("Options.LevelLatency", len(o.LevelLatency))},
		{len(o.Price) > 0 && len(o.Price) != levels, miscounted("Options.Price", len(o.Price))},
		{o.MaxSpend != nil && !priced, "Options.MaxSpend needs Options.Price, since the estimator states no prices"},
		{o.Hash != nil && o.Hash.FirstFactor < 0, "Options.Hash.FirstFactor must be at least 1"},
		{o.Hash != nil && !slices.Contains([]estimators.Scope{"", estimators.PerAction, estimators.PerEdge}, o.Hash.Scope), "Options.Hash.Scope must be edge or action"},
		{o.Hash != nil && !o.Hash.Intervals && (o.Within != 0 || o.Minimize == UpperBound), needsUpperBounds + ", and Options.Hash gives none: try Options.Hash.Intervals"},
	}
}

const needsUpperBounds = "a guarantee (Options.Within, Options.Minimize upper) needs upper bounds"

func isRatioOrZero(x float64) bool { return x == 0 || x >= 1 && !math.IsInf(x, 1) }

func isAmount(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }

func isBudget(calls int64) bool { return calls >= 0 }

func isThreshold(x *float64) bool { return x == nil || *x >= 0 }
