package instantiate

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/join"
	"github.com/plandem-go/plandem/pddl/ast"
)

// quantifier is what an Exists or a ForAll has beside its body.
type quantifier struct {
	// domain finds the witnesses of Exists and the counterexamples of ForAll.
	*domain
	variables []ast.Variable
}

// cache saves work on a formula or an expression for all the instances that agree on its free variables.
type cache struct {
	// seen has the values of free, row for row with memos.
	free  []ast.Term
	seen  *join.Table
	memos []memo
}

func (g *grounder) newCache(free []ast.Term) *cache {
	return &cache{free: free, seen: join.NewTable(len(free), g.poll)}
}

type memo struct {
	mayHold                bool
	instantiated, possible bool
	literals               []literal
	value                  *fdr.Expression
}

// memoIn returns the entry for the current binding, which lasts until the next one in this cache.
func (g *grounder) memoIn(c *cache) *memo {
	row, added := c.seen.Insert(g.db.Tuple(c.free, g.binding))
	if added {
		c.memos = append(c.memos, memo{})
	}
	return &c.memos[row]
}

// pushOnce calls push the first time, and later repeats what that pushed and returned.
func (g *grounder) pushOnce(memo *memo, push func() bool) bool {
	if memo.instantiated {
		g.stack = append(g.stack, memo.literals...)
		return memo.possible
	}
	start := len(g.stack)
	memo.possible = push()
	memo.instantiated = true
	memo.literals = g.literals.Clone(g.stack[start:])
	return memo.possible
}

// quantify gives the variables the smallest scopes it can, so that independent
// ones add to the size of the ground formula and do not multiply it.
func (s scope) quantify(kind ast.ConditionKind, variables []ast.Variable, body *formula) *formula {
	connective := ast.And
	if kind == ast.ForAll {
		connective = ast.Or
	}
	type cluster struct {
		variables []ast.Variable
		parts     []*formula
		free      []ast.Term
	}
	var clusters []cluster
	for _, part := range flatten(connective, body, nil) {
		clusters = append(clusters, cluster{parts: []*formula{part}, free: s.freeIn(part, nil)})
	}
	for _, variable := range variables {
		s.poll.Step(len(clusters))
		merged := cluster{variables: []ast.Variable{variable}}
		term := ast.VariableTerm(variable.Slot)
		clusters = slices.DeleteFunc(clusters, func(c cluster) bool {
			uses := slices.Contains(c.free, term)
			if uses {
				merged = cluster{append(merged.variables, c.variables...), append(merged.parts, c.parts...), append(merged.free, c.free...)}
			}
			return uses
		})
		slices.Sort(merged.free)
		merged.free = slices.DeleteFunc(slices.Compact(merged.free), func(t ast.Term) bool { return t == term })
		clusters = append(clusters, merged)
	}
	var parts []*formula
	for _, c := range clusters {
		part := connect(connective, c.parts)
		if len(c.variables) > 0 {
			slices.SortFunc(c.variables, func(a, b ast.Variable) int { return a.Slot - b.Slot })
			part = &formula{kind: kind, parts: []*formula{part}, cache: s.newCache(c.free), quantifier: &quantifier{
				domain: s.newDomain(s.declare(c.variables), part, kind == ast.ForAll), variables: c.variables,
			}}
		}
		parts = append(parts, part)
	}
	return connect(connective, parts)
}

func connect(kind ast.ConditionKind, parts []*formula) *formula {
	if len(parts) == 1 {
		return parts[0]
	}
	return &formula{kind: kind, parts: parts}
}

// freeIn appends the free variables of a formula, perhaps repeatedly.
func (g *grounder) freeIn(f *formula, free []ast.Term) []ast.Term {
	g.poll.Step(1)
	if f.cache != nil {
		return append(free, f.cache.free...)
	}
	if f.comparison != nil {
		return append(free, variablesOf(f.comparison.Left, f.comparison.Right)...)
	}
	for _, term := range f.atom.Args {
		if term.IsVariable() {
			free = append(free, term)
		}
	}
	for _, part := range f.parts {
		free = g.freeIn(part, free)
	}
	return free
}
