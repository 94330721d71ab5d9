// Package probe tries an estimator on sampled questions, and holds its answers
// against what its description and its replies promise.
package probe

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/costs/given"
)

// The kinds of findings, which are also what is tried.
const (
	Protocol      = "protocol"
	Description   = "description"
	Contradiction = "contradiction"
	Nested        = "nested"
	Floor         = "floor"
	Repeat        = "repeat"
	State         = "state"
	Ignores       = "ignores"
	Given         = "given"
	Also          = "also"
)

const (
	// The first timedRounds have one question each, so that a call can be timed alone.
	timedRounds = 3
	// roundSize questions are asked together in the later ones.
	roundSize = 8
	// callsPerQuestion is about how many calls a question and its variants take at a level.
	callsPerQuestion = 4
)

// Config says what to try.
type Config struct {
	Lifted    *ast.Task
	Task      *fdr.Task
	Estimator estimators.Estimator
	// Values, unless nil, are asked about in the place of the Task's actions. Reads lists, for each of those, the Values that it reads.
	Values []fdr.Action
	Reads  [][]int32
	// Questions is how many are sampled, and Budget the most calls at each level, or -1.
	Questions int
	Budget    func(level int) int64
	Warn      func(message string)
}

// Finding is one thing that is wrong. Level is 0 if it concerns none.
type Finding struct {
	Kind    string
	Level   int
	Message string
}

// Level is what was measured of one level.
type Level struct {
	Calls   int64
	Latency time.Duration
}

// Report is the outcome so far.
type Report struct {
	Levels []Level
	// Trials counts, by kind, the comparisons that could have given a finding.
	Trials   map[string]int
	Findings []Finding
}

type prober struct {
	Config
	Report
	description estimators.Description
	vocabulary  *given.Vocabulary
	// parameters holds their names by the name of an action or an estimated function.
	parameters map[string][]string
	schemas    given.Schemas
	signatures *costing.Signatures
	random     *rand.Rand
	sample     *sample
	// timings has, by level, the times of the calls that were made alone.
	timings [][]time.Duration
	// found keeps a finding to one for each kind, level and action name.
	found map[topic]bool
	// tried counts how often each object has stood in an ignored parameter.
	tried map[string]int
	// labels finds actions by their text. It is made when the first "also" arrives.
	labels map[string]int32
	// These keep their warnings to one.
	warned, warnedOfMisfit bool
}

type topic struct {
	kind, action string
	level        int
}

// errFault ends the probing after a finding from which an estimator does not recover.
var errFault = errors.New("the estimator failed")

// Run returns what it has found also with an error, which is the context's.
func Run(ctx context.Context, config Config) (Report, error) {
	description := config.Estimator.Describe()
	p := &prober{
		Config: config, description: description, vocabulary: given.NewVocabulary(config.Lifted),
		Report:     Report{Levels: make([]Level, len(description.Levels)), Trials: map[string]int{}},
		parameters: map[string][]string{}, schemas: given.ReadSchemas(config.Lifted, description.Functions), random: rand.New(rand.NewPCG(1, 1)),
		timings: make([][]time.Duration, len(description.Levels)), found: map[topic]bool{}, tried: map[string]int{},
		signatures: costing.NewSignatures(config.Lifted),
	}
	for _, action := range config.Lifted.Actions {
		names := p.parameters[action.Name]
		for _, parameter := range action.Parameters {
			if !slices.Contains(names, parameter.Name) {
				names = append(names, parameter.Name)
			}
		}
		p.parameters[action.Name] = names
	}
	for _, function := range config.Lifted.Functions {
		if containsFold(description.Functions, function.Name) {
			p.parameters[function.Name] = given.ParametersOf(function)
		}
	}
	err := p.run(ctx)
	for i, times := range p.timings {
		if slices.Sort(times); len(times) > 0 {
			p.Levels[i].Latency = times[(len(times)-1)/2]
		}
	}
	if errors.Is(err, errFault) {
		err = nil
	}
	return p.Report, err
}

func (p *prober) run(ctx context.Context) (err error) {
	if p.checkDescription(); len(p.Findings) > 0 {
		return nil
	}
	if p.Task.Unsolvable != "" {
		p.Warn("the estimator was asked nothing, since the task has no plan: " + p.Task.Unsolvable)
		return nil
	}
	if p.sample, err = walk(ctx, p.Task, p.random); err != nil {
		return err
	}
	p.sample.description = p.description
	if p.Values != nil {
		p.sample.turnTo(p.Values, p.Reads)
	}
	questions := p.chooseQuestions()
	if len(questions) == 0 {
		p.Warn("the estimator was asked nothing, since none of its actions applies in a sampled state")
	}
	for round := 0; len(questions) > 0; round++ {
		size := 1
		if round >= timedRounds {
			size = p.roundLength(questions)
		}
		for level := 1; level <= len(p.Levels); level++ {
			if err := p.climb(ctx, questions[:size], level); err != nil {
				return err
			}
		}
		questions = questions[size:]
	}
	return nil
}

// roundLength keeps the requests of a round distinct, and leaves budget for their variants.
func (p *prober) roundLength(questions []*question) (size int) {
	most := min(roundSize, len(questions))
	for level := range p.Levels {
		if left := p.callsLeft(level + 1); left > 0 {
			most = min(most, max(1, left/callsPerQuestion))
		}
	}
	for size < most && !slices.ContainsFunc(questions[:size], func(q *question) bool { return q.class == questions[size].class }) {
		size++
	}
	return size
}

func (p *prober) callsLeft(level int) int {
	if budget := p.Budget(level); budget >= 0 {
		return int(min(budget-p.Levels[level-1].Calls, math.MaxInt32))
	}
	return math.MaxInt32
}

func (p *prober) report(kind string, request estimators.Request, message string) {
	if about := (topic{kind, request.Name(), request.Level}); !p.found[about] {
		p.found[about] = true
		p.Findings = append(p.Findings, Finding{kind, request.Level, message})
	}
}
