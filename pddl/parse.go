package pddl

import (
	"cmp"
	"context"
	"math/big"

	"github.com/plandem-go/plandem/internal/memory/atomset"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Parse reads a domain and a problem. It returns the warnings in any case.
// The error is an *Error that lists the faults found, or that of the context.
func Parse(ctx context.Context, domain, problem Source) (*ast.Task, []Diagnostic, error) {
	b := newBuilder(ctx)
	domainFile := b.open(cmp.Or(domain.Name, "domain"), domain.Data)
	problemFile := b.open(cmp.Or(problem.Name, "problem"), problem.Data)
	if swapped(domainFile, problemFile) {
		domainFile.reportFile(Invalid, "the domain and the problem are swapped: this file holds the problem and "+
			problemFile.name+" the domain; give the domain first")
		return b.finish()
	}
	hasDomain, hasProblem := domainFile.define("domain"), problemFile.define("problem")
	if !hasDomain {
		return b.finish()
	}
	if !hasProblem {
		problemFile = nil
	}
	b.build(domainFile, problemFile)
	return b.finish()
}

// ParseDomain is Parse for a domain alone. The task that it returns has only
// the domain's constants, an empty initial state and a goal that always holds.
func ParseDomain(ctx context.Context, domain Source) (*ast.Task, []Diagnostic, error) {
	b := newBuilder(ctx)
	if file := b.open(cmp.Or(domain.Name, "domain"), domain.Data); file.define("domain") {
		b.build(file, nil)
	}
	return b.finish()
}

// builder holds the task as it grows, and the names that both files share.
// Types, objects, predicates, functions and actions each have their own names.
type builder struct {
	ctx  context.Context
	task *ast.Task
	log  log

	types                          hierarchy
	objects, predicates, functions map[string]int
	// preferences has the first of each name, and readsMetric is set while they may be counted.
	preferences map[string]int
	readsMetric bool
	// constants counts the objects that the domain declares; they come first.
	constants  int
	hasProblem bool
	// signatures has the parameter types of each predicate.
	signatures [][]int
	// typeTests maps the predicates that stand for a type to that type.
	typeTests map[int]int
	// functionUses has an entry for each function.
	functionUses []functionUse
	// objectFluents has the functions that were refused for their values.
	objectFluents map[string]bool
	undeclared    []undeclared
	// ignoredCost is the first effect on total-cost that counts for nothing; its
	// Line is 0 if there is none.
	ignoredCost ast.Pos
	// untimed and recalled are conditions of durative actions that wait for settleTimes.
	untimed  []*ast.Condition
	recalled []recalled

	init atomset.Set
	// valued numbers the calls that have an initial value, and values has each.
	valued  atomset.Set
	values  []*big.Rat
	numbers map[string]*big.Rat
	// spareTerms is cut up into the arguments of atoms.
	spareTerms []ast.Term
	// steps counts work, to look at the context now and then.
	steps     int
	cancelled bool
}

func newBuilder(ctx context.Context) *builder {
	return &builder{
		ctx: ctx,
		task: &ast.Task{
			Goal: &ast.Condition{}, InitialCost: new(big.Rat), Sources: map[string]string{},
		},
		types:   newHierarchy(),
		objects: map[string]int{}, predicates: map[string]int{}, functions: map[string]int{},
		preferences: map[string]int{},
		typeTests:   map[int]int{}, objectFluents: map[string]bool{}, numbers: map[string]*big.Rat{},
	}
}

// build reads the sections in the order of their dependencies, whatever their
// order in the files. The problem may be nil.
func (b *builder) build(domain, problem *file) {
	b.task.DomainName, b.hasProblem = domain.title, problem != nil
	domain.each(":requirements", domain.requirements)
	domain.each(":types", domain.declareTypes)
	domain.checkTypeCycles()
	domain.each(":constants", domain.declareObjects)
	b.constants = len(b.task.Objects)
	if problem != nil {
		b.task.ProblemName = problem.title
		problem.each(":requirements", problem.requirements)
		problem.each(":domain", problem.domainName)
		problem.each(":objects", problem.declareObjects)
	}
	b.fillTypes()
	domain.each(":predicates", domain.declarePredicates)
	domain.each(":functions", domain.declareFunctions)
	domain.each(":derived", domain.declareDerived)
	domain.each(":derived", domain.axiom)
	domain.actions()
	b.stratify()
	if problem != nil {
		problem.initialState()
		problem.goal()
		problem.metric()
	}
	b.settleTimes()
	b.judgeUndeclared()
	b.warnOfIdleTypes()
	if b.log.counts[Invalid]+b.log.counts[Unsupported] == 0 && !b.cancelled {
		b.settleNumbers()
	}
	b.task.Init, b.task.Types = b.init.Atoms, b.types.sets
	b.task.Signatures = b.signatures
}

// settleNumbers derives the state's numbers and the costs of a faultless task.
func (b *builder) settleNumbers() {
	if !b.hasProblem { // any function may be some problem's metric
		for i, use := range b.functionUses {
			b.task.Functions[i].Changes = use.updated
		}
		return
	}
	b.separateTallies()
	b.warnOfUncounted()
	if b.completeValues(); b.log.counts[Invalid] == 0 {
		b.priceActions()
	}
}

// stopped reports whether the context has ended. It is cheap enough for loops.
func (b *builder) stopped() bool {
	if b.steps++; b.steps%256 == 0 && b.ctx.Err() != nil {
		b.cancelled = true
	}
	return b.cancelled
}

func (b *builder) finish() (*ast.Task, []Diagnostic, error) {
	if err := b.ctx.Err(); err != nil {
		return nil, nil, err
	}
	warnings, faults := b.log.sorted()
	if len(faults) > 0 {
		return nil, warnings, &Error{faults}
	}
	return b.task, warnings, nil
}
