package given

import (
	"math/big"
	"testing"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/pddl/ast"
)

func vocabularyOf(objects ...string) *Vocabulary {
	toll := ast.Function{Name: "toll", Arity: 1}
	return NewVocabulary(&ast.Task{Objects: objects, Functions: []ast.Function{toll}})
}

func TestUndefinedHoldsWhereAFluentHasNoValue(t *testing.T) {
	encoding := vocabularyOf("constant", "variable", "number", "never").Encode(&fdr.Task{
		Constants: map[string]*big.Rat{"(toll constant)": big.NewRat(1, 1)},
		Variables: []fdr.Variable{
			{Fluent: "(toll variable)", Atoms: []string{"", ""}, Numbers: []*big.Rat{nil, big.NewRat(1, 1)}},
			{Atoms: []string{"", ""}},
		},
		Fluents: []fdr.Fluent{{Name: "(toll number)", Defined: []fdr.Fact{{Var: 1, Value: 1}}}},
	})
	schema := &Schema{lists: [][]string{{"?x"}}}
	literals, err := encoding.Parse([]string{"(:undefined (toll ?x))"}, schema)
	if err != nil {
		t.Fatal(err)
	}
	for object, want := range map[string][2]bool{"constant": {}, "variable": {true, false}, "number": {true, false}, "never": {true, true}} {
		for value := range int32(2) {
			state := cover.State{Values: []int32{value, value}}
			if got := encoding.FirstFalse(literals, []string{object}, state) == ""; got != want[value] {
				t.Errorf("%s with the variables at %d: holds is %v", object, value, got)
			}
		}
	}
}

func TestSameTaskServesNoOtherTask(t *testing.T) {
	stored := vocabularyOf("a").Stamp(estimators.NewGiven("(:same-task)")).Literals()
	if _, usable := vocabularyOf("a").ParseStored(stored, nil); !usable {
		t.Error("the same task cannot use the answer")
	}
	if _, usable := vocabularyOf("a", "b").ParseStored(stored, nil); usable {
		t.Error("a task with another object can use the answer")
	}
}

func TestNeitherMayBeNegated(t *testing.T) {
	for _, text := range []string{"(not (:same-task))", "(not (:undefined (toll a)))", "(:undefined toll)"} {
		if _, err := vocabularyOf("a").Parse([]string{text}, nil); err == nil {
			t.Errorf("%s is accepted", text)
		}
	}
}
