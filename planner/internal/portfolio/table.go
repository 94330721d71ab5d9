package portfolio

import (
	"slices"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/planner/internal/bounds/admissible"
	"github.com/plandem-go/plandem/planner/internal/bounds/flows"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/optimal/learning"
	"github.com/plandem-go/plandem/planner/internal/optimal/reduction"
	"github.com/plandem-go/plandem/planner/internal/plaingraph"
	"github.com/plandem-go/plandem/planner/internal/portfolio/schedule"
	"github.com/plandem-go/plandem/planner/internal/problem"
)

// situation is all that the choice of techniques depends on.
type situation struct {
	problem.Request
	// target is what the search at hand looks for, and afterBudget tells that a level has run out.
	target      control.Target
	afterBudget bool

	hasNumbers, hasLooseLimits bool
	// hasNumericVariables tells that numbers with few values have become variables.
	hasNumericVariables bool
	// isPlainGraph tells that there is no task, and hasBoundedEdges that some edge has a lower bound above 0.
	isPlainGraph, hasBoundedEdges bool
	// isRounded tells that some cost is not a whole number of the searches' units.
	isRounded bool
	// costsVary tells that an action may cost more in one state than in another.
	costsVary bool

	source latency.Source
	levels int
	// isExpensive tells that calls are worth more than a fast start.
	isExpensive bool
	// seesStates tells that some level depends on the state, and countsEdges that
	// answers belong to the edges of one graph.
	seesStates, countsEdges bool
	// sharesAnswers tells that some answers serve several actions, and generalises
	// that those about one state mostly say where else they hold.
	sharesAnswers, generalises bool
	hasQuestionsLeft           bool
	// canAffordAll tells that the budget, if any, leaves room to ask about every action.
	canAffordAll bool
}

func (s situation) hasEstimator() bool { return s.source != latency.PDDL }

// asksSparingly reports whether there are calls to save.
func (s situation) asksSparingly() bool { return s.isExpensive && (s.costsVary || s.hasQuestionsLeft) }

// allowsAStar reports whether asking all that a search meets is a way to the target.
func (s situation) allowsAStar() bool { return unmet(aStarNeeds, s) == "" }

// need is a condition of a technique, with what to say where it fails.
type need struct {
	isMet     func(situation) bool
	otherwise string
}

// unmet returns the reason of the first need that fails, or "".
func unmet(needs []need, s situation) string {
	if at := slices.IndexFunc(needs, func(n need) bool { return !n.isMet(s) }); at >= 0 {
		return needs[at].otherwise
	}
	return ""
}

var (
	automatic    = need{func(s situation) bool { return s.Algorithm == problem.Auto }, "another algorithm was asked for"}
	anyHeuristic = need{func(s situation) bool { return s.Heuristic != problem.Blind }, "the search was to be blind"}
	freeChoice   = need{func(s situation) bool { return s.Heuristic == problem.AutoHeuristic }, "it comes only with the automatic choice of heuristics"}
	ownAlgorithm = need{func(s situation) bool { return s.Algorithm.IsLazy() }, "another algorithm was asked for"}
	onlyFacts    = need{func(s situation) bool { return !s.hasNumbers }, "the task has numbers that take many values"}
	fixedCosts   = need{func(s situation) bool { return !s.costsVary }, "costs depend on the state"}
	sameGraph    = need{func(s situation) bool { return !s.countsEdges }, "answers are counted by the edges of one graph"}
	lowerBound   = need{func(s situation) bool { return !s.target.Upper }, "upper bounds are being minimized"}
	allLevels    = need{func(s situation) bool { return s.target.SkipLevels == 0 }, "the last levels are not to be asked"}
	callsToSave  = need{situation.asksSparingly, "answers are quicker to get than to avoid"}
	noLearning   = need{
		func(s situation) bool { return s.seesStates || !s.allowsAStar() || unmet(learningNeeds, s) != "" },
		"the learning search does the same with shared answers",
	}

	aStarNeeds = []need{
		automatic, lowerBound, allLevels,
		{func(s situation) bool { return !s.isExpensive || !s.costsVary }, "it would ask the estimator about every edge"},
		{func(s situation) bool { return s.canAffordAll }, "the budget may not cover all that it would ask"},
	}
	learningNeeds = []need{
		automatic, lowerBound, anyHeuristic, aTask,
		{func(s situation) bool { return s.source == latency.Program }, "it serves only functions, programs and services"},
		{func(s situation) bool { return !s.seesStates || s.generalises }, "answers do not say in which other states they hold"},
		{func(s situation) bool { return s.seesStates || s.sharesAnswers }, "no answer serves several actions"},
		{func(s situation) bool { return s.seesStates || !s.costsVary }, "costs depend on the state, and the estimator does not see it"},
		{func(s situation) bool { return s.seesStates || s.isExpensive }, callsToSave.otherwise},
	}
	flowNeeds = []need{
		automatic, freeChoice,
		{func(s situation) bool { return !s.NoClaim }, "the costs do not stand for the metric"},
	}
	questionNeeds = append(slices.Clip(flowNeeds), sameGraph, lowerBound)
	besideAStar   = slices.Concat(aStarNeeds, []need{freeChoice, sameGraph})
)

// preserves is what a technique is sure to leave or to give.
type preserves string

const (
	everyPlan     preserves = "every plan"
	anOptimalPlan preserves = "an optimal plan"
	aLowerBound   preserves = "a lower bound"
	nothing       preserves = "nothing"
)

// technique is a row of the table.
type technique struct {
	name      string
	preserves preserves
	// concerns, unless nil, tells the requests for which it is worth a mention.
	concerns func(situation) bool
	// asked is the algorithm that selects it whatever its needs say.
	asked problem.Algorithm
	needs []need
	// idle is why it may go unused although its needs are met.
	idle string
	// wasTried, unless nil, tells that it had its turn, and so was left out because it does not pay.
	wasTried func(*strategy) bool
	// stage is set for those that lead a proof. They follow each other in the table's order.
	stage func(*strategy) schedule.Stage
}

// The names of the techniques that the strategy starts by name.
const (
	liftedSearch    = "lifted search"
	relaxedLimits   = "relaxed limits"
	planFinders     = "plan finders"
	symbolicSearch  = "symbolic search"
	decoupledSearch = "decoupled search"
	exactTies       = "exact ties"
	upperTies       = "ties by upper bounds"
	unknownSteps    = "proof against unknown steps"
)

// The names of the ways in which a task with estimated functions becomes an ordinary one.
const (
	HopefulValues  = "hopeful values"
	ValueIntervals = "intervals of values"
	GuessedValues  = "guessed values"
	WorstValues    = "worst values"
)

// restating is the row of such a way. All the other techniques then run on its task.
func restating(name string, keeps preserves, idle string) technique {
	return technique{name: name, preserves: keeps, concerns: func(s situation) bool { return s.IsRestated }, idle: idle}
}

const (
	endedBefore = "the run ended before its turn"
	unsuitable  = "the task does not have the shape that it needs"
	didNotPay   = "it was tried, and did not promise to pay on this task"
)

func hasNumbers(s situation) bool { return s.hasNumbers }

func triedPruning(s *strategy) bool { return s.prover.Pruner != nil && s.prover.Pruner.HasTried() }
func triedPairs(s *strategy) bool   { return triedPruning(s) || s.now.isExpensive }

func triedHeuristics(s *strategy) bool { return s.prover.SetUp.HasTriedAll() }

// published is the row of an algorithm that runs only when it is asked for.
func published(algorithm problem.Algorithm, stage func(*strategy) schedule.Stage) technique {
	return technique{
		name: string(algorithm), preserves: anOptimalPlan, asked: algorithm, idle: endedBefore, stage: stage,
		concerns: func(s situation) bool { return s.Algorithm == algorithm },
	}
}

// estimate is the row of a part of the heuristic, which the user may also ask for by name.
func estimate(name string, concerns func(situation) bool, needs ...need) technique {
	chosen := need{
		func(s situation) bool { return s.Heuristic == problem.AutoHeuristic || string(s.Heuristic) == name },
		"another heuristic was asked for",
	}
	return technique{name: name, preserves: aLowerBound, concerns: concerns, needs: append([]need{anyHeuristic, chosen}, needs...), idle: endedBefore, wasTried: triedHeuristics}
}

// techniques is the one table. Stages start with the search that asks least, and
// move to one that searches less once searching has cost more than the calls it
// could save. Answers are saved, so a switch wastes none.
func techniques() []technique {
	return []technique{
		{
			name: liftedSearch, preserves: anOptimalPlan, idle: "grounding ended before its turn",
			needs: []need{
				automatic,
				{func(s situation) bool { return !s.hasEstimator() }, "an estimator is asked about ground actions"},
				{func(s situation) bool { return !s.NoClaim }, "the costs do not stand for the metric"},
			},
		},
		{
			name: relaxedLimits, preserves: aLowerBound, concerns: hasNumbers, idle: endedBefore,
			needs: []need{
				automatic, fixedCosts,
				{func(s situation) bool { return s.source != latency.Hash }, "the synthetic estimator keeps the published graph"},
				{func(s situation) bool { return !s.NoClaim }, "plans are compared by a metric that may read the numbers"},
				{func(s situation) bool { return s.hasLooseLimits }, "no number serves only a limit that is far away"},
			},
		},
		restating(HopefulValues, aLowerBound, "less of a value is not always better, or the run ended before its turn"),
		restating(ValueIntervals, aLowerBound, "less of each value is always at least as good, or the run ended before its turn"),
		restating(GuessedValues, nothing, "the proof found its own plans"),
		restating(WorstValues, nothing, "no value was left too wide to check a better plan"),
		{name: planFinders, preserves: nothing, needs: []need{automatic}, idle: endedBefore},

		{name: "learning", preserves: anOptimalPlan, concerns: situation.hasEstimator, needs: learningNeeds, idle: endedBefore, stage: (*strategy).learningStage},
		{
			name: learning.AskingEverything, preserves: everyPlan, concerns: func(s situation) bool { return s.seesStates },
			needs: append(slices.Clip(learningNeeds), allLevels, need{func(s situation) bool { return !s.IsBudgeted }, "calls have a budget"}),
			idle:  "searching was quicker, or calls have a price or no known latency",
		},
		{
			name: "lazysp", preserves: anOptimalPlan, concerns: concernsLazy(problem.LazySP), asked: problem.LazySP, idle: endedBefore, stage: (*strategy).lazySPStage,
			needs: []need{automatic, callsToSave, noLearning, boundedEdges, {func(s situation) bool { return !s.afterBudget }, "the budget has run out"}},
		},
		{
			name: "lazysp on the last level", preserves: anOptimalPlan, concerns: situation.hasEstimator, idle: endedBefore, stage: (*strategy).lastLevelStage,
			needs: []need{
				automatic, callsToSave,
				{func(s situation) bool { return (s.costsVary || s.isPlainGraph) && s.levels > 1 }, "no cheaper level is left to ask of each edge"},
				{func(s situation) bool { return !s.IsBudgeted }, "it would spend the budget on every edge"},
			},
		},
		{
			name: "lazy", preserves: anOptimalPlan, concerns: concernsLazy(problem.Lazy), asked: problem.Lazy, idle: endedBefore, stage: (*strategy).lazyStage,
			needs: []need{automatic, {func(s situation) bool { return s.asksSparingly() || !s.allowsAStar() }, callsToSave.otherwise}, noLearning},
		},
		{name: "A*", preserves: anOptimalPlan, needs: aStarNeeds, idle: endedBefore, stage: (*strategy).aStarStage},
		published(problem.EIUCS, (*strategy).eiucsStage),
		published(problem.Beauty, (*strategy).beautyStage),
		published(problem.ABeauty, (*strategy).aBeautyStage),
		published(problem.ACE, (*strategy).aceStage),
		published(problem.Beast, (*strategy).beastStage),

		{name: symbolicSearch, preserves: aLowerBound, needs: besideAStar, idle: endedBefore},
		{name: decoupledSearch, preserves: aLowerBound, needs: besideAStar, idle: endedBefore},
		{name: flows.Name, preserves: aLowerBound, needs: flowNeeds, idle: endedBefore},
		{
			name: flows.Questions, preserves: aLowerBound, concerns: situation.hasEstimator,
			needs: questionNeeds, idle: "a proof was in reach, or the searches had the better bound",
		},
		{
			name: reduction.Pairs, preserves: everyPlan, idle: endedBefore, wasTried: triedPairs,
			needs: []need{ownAlgorithm, freeChoice, {func(s situation) bool { return s.isExpensive || !s.countsEdges }, sameGraph.otherwise}},
		},
		{name: reduction.Phases, preserves: anOptimalPlan, needs: append(slices.Clip(besideAStar), fixedCosts), idle: endedBefore, wasTried: triedPruning},
		{name: reduction.OpenGoals, preserves: anOptimalPlan, needs: append(slices.Clip(besideAStar), fixedCosts), idle: endedBefore, wasTried: triedPruning},
		{name: reduction.StubbornSets, preserves: anOptimalPlan, needs: append(slices.Clip(besideAStar), fixedCosts), idle: endedBefore, wasTried: triedPruning},
		{name: reduction.Symmetries, preserves: anOptimalPlan, needs: append(slices.Clip(besideAStar), fixedCosts), idle: endedBefore, wasTried: triedPruning},
		{
			name: reduction.ReducedCosts, preserves: anOptimalPlan, idle: "the flow bound ruled out too few steps",
			needs: slices.Concat(besideAStar, flowNeeds, []need{
				{func(s situation) bool { return !s.hasEstimator() }, "an estimator may yet take the best plan back"},
				{func(s situation) bool { return !s.isRounded }, "costs had to be rounded"},
			}),
		},
		{
			name: reduction.Dominated, preserves: anOptimalPlan, concerns: func(s situation) bool { return s.hasNumbers || s.hasNumericVariables },
			idle: "no state was found worse than another by its numbers",
			needs: []need{
				ownAlgorithm, freeChoice, sameGraph,
				{func(s situation) bool { return !s.seesStates }, "the estimator sees the numbers, and may charge more where they are better"},
			},
		},

		{name: plaingraph.DistancesName, preserves: aLowerBound, concerns: isPlainGraph, needs: []need{anyHeuristic}, idle: endedBefore},
		estimate("scp", nil),
		estimate("potentials", nil, onlyFacts),
		estimate(admissible.Multipliers, nil, slices.Concat(flowNeeds, aStarNeeds, []need{
			{func(s situation) bool { return !s.costsVary || !s.hasEstimator() }, "the estimator's costs depend on the state"},
		})...),
		estimate("lmcut", nil),
		estimate("hmax", func(s situation) bool { return s.Heuristic == problem.HMax }),
		estimate("operator counting", hasNumbers),
		estimate("operator counting plus lmcut", hasNumbers),
		estimate("second-order bounds", hasNumbers),
		estimate("intervals", hasNumbers),

		{name: exactTies, preserves: anOptimalPlan, idle: "no plans differed only by rounding"},
		{
			name: unknownSteps, preserves: anOptimalPlan, idle: "no unknown step stood in the way of a proof",
			concerns: func(s situation) bool { return s.source == latency.Program && s.Upper },
			needs: []need{
				{func(s situation) bool { return s.source == latency.Program && s.Upper }, "it serves only the upper bounds of functions, programs and services"},
			},
		},
		{
			name: upperTies, preserves: anOptimalPlan, idle: "no plan was proven optimal, or its bounds are equal",
			concerns: func(s situation) bool { return s.source == latency.Table || s.source == latency.Program },
			needs: []need{
				automatic,
				{func(s situation) bool { return s.source == latency.Table || s.source == latency.Program }, "it serves only tables, functions, programs and services"},
				{func(s situation) bool { return !s.WantsGuarantee() }, "a guarantee was asked for"},
				{func(s situation) bool { return !s.FirstPlan && !s.NoClaim }, "no plan is to be proven optimal"},
			},
		},
	}
}

// concernsLazy serves the searches that stand in for A*, also without an estimator.
func concernsLazy(algorithm problem.Algorithm) func(situation) bool {
	return func(s situation) bool {
		return s.hasEstimator() || s.Algorithm == algorithm || s.Algorithm == problem.Auto && !s.allowsAStar()
	}
}

func (t technique) isOfConcern(s situation) bool {
	return (t.concerns == nil || t.concerns(s)) && (!s.isPlainGraph || t.servesPlainGraphs())
}

// whyNot says why a technique cannot serve, or is "".
func (t technique) whyNot(s situation) string {
	if t.asked != "" && t.asked == s.Algorithm {
		return ""
	}
	return unmet(t.needs, s)
}

// choose lists the techniques that can serve, in the table's order.
func choose(s situation) []technique {
	return slices.DeleteFunc(techniques(), func(t technique) bool { return !t.isOfConcern(s) || t.whyNot(s) != "" })
}

func allows(s situation, name string) bool {
	return slices.ContainsFunc(choose(s), func(t technique) bool { return t.name == name })
}
