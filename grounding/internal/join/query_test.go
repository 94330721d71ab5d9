package join_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/join"
	"github.com/plandem-go/plandem/pddl/ast"
)

const objects, slots = 4, 3

// answersByLoops tries every binding. Slot 0 takes only the objects 0 and 1.
func answersByLoops(body join.Conjunction, outputs []int) map[string]bool {
	answers := map[string]bool{}
	for code := range int32(2 * objects * objects) {
		binding := []int32{code % 2, code / 2 % objects, code / 2 / objects}
		rowOf := func(p join.Pattern) int32 {
			a, b := join.Resolve(p.Args[0], binding), join.Resolve(p.Args[1], binding)
			if p.Table == nil {
				return min(a-b, b-a)
			}
			return p.Table.Find([]int32{a, b})
		}
		isMissing := func(p join.Pattern) bool { return rowOf(p) < 0 }
		isViolated := func(e join.Exclusion) bool {
			return rowOf(e.Pattern) >= 0 && (e.Table == nil || rowOf(e.Pattern) < e.Rows)
		}
		if !slices.ContainsFunc(body.Patterns, isMissing) && !slices.ContainsFunc(body.Exclusions, isViolated) {
			answers[fmt.Sprint(binding[:len(outputs)])] = true
		}
	}
	return answers
}

func TestQueriesFindWhatNestedLoopsDo(t *testing.T) {
	task := &ast.Task{Objects: make([]string, objects), Types: []ast.Type{{Objects: []int32{0, 1, 2, 3}}, {Objects: []int32{0, 1}}}}
	answered := 0
	for seed := range uint64(1000) {
		random, poll := rand.New(rand.NewPCG(seed, 1)), interrupt.NewPoll(t.Context())
		tables := []*join.Table{join.NewTable(2, poll), join.NewTable(2, poll)}
		grow := func() {
			for range 6 {
				tables[random.IntN(2)].Insert([]int32{random.Int32N(objects), random.Int32N(objects)})
			}
		}
		pattern := func() join.Pattern {
			terms := []ast.Term{ast.VariableTerm(0), ast.VariableTerm(1), ast.VariableTerm(2), 1}
			return join.Pattern{Table: tables[random.IntN(2)], Args: []ast.Term{terms[random.IntN(4)], terms[random.IntN(4)]}}
		}
		grow()
		excluded := pattern()
		exclusions := []join.Exclusion{{Pattern: excluded, Rows: excluded.Table.Len()}, {Pattern: join.Pattern{Args: pattern().Args}}}
		body := join.Conjunction{Unknowns: []int{0, 1, 2}, Exclusions: exclusions[:random.IntN(3)]}
		for range random.IntN(4) {
			body.Patterns = append(body.Patterns, pattern())
		}
		outputs, db := body.Unknowns[:1+random.IntN(slots)], join.NewDatabase(task, poll)
		whole, incremental := db.NewQuery(body, []int{1, 0, 0}, outputs), db.NewQuery(body, []int{1, 0, 0}, outputs)
		binding, updates := make([]int32, slots), map[string]bool{}
		recordIn := func(answers map[string]bool) func() bool {
			return func() bool {
				answers[fmt.Sprint(binding[:len(outputs)])] = true
				return true
			}
		}
		for range 3 {
			all := map[string]bool{}
			whole.Each(binding, recordIn(all))
			incremental.Update(binding, recordIn(updates))
			require.Equal(t, answersByLoops(body, outputs), all, seed)
			require.Equal(t, all, updates, seed)
			grow()
		}
		answered += min(len(updates), 1)
	}
	assert.Greater(t, answered, 500)
}
