package estimators

import (
	"strconv"
	"strings"
)

// Given promises the same answer for an action in every state where some
// literals hold. The zero value promises nothing. It can be compared with ==.
//
// A literal is an atom, "(load ?v n2)", or a comparison of a numeric fluent with
// a number, "(<= (weight ?v) 300)", or an equality of names, "(= ?v van1)", or any
// of these under "not". A variable is one of the action's parameters.
// Under "not", an argument may be *: "(not (load ?v *))"
// says that no such atom holds, apart from those that the same Given lists.
// "(:undefined (toll a b))" says that a fluent has no value, and "(:same-task)" keeps
// a cached answer to tasks with the same names and static facts.
type Given struct {
	// packed has each literal after its length and a colon.
	packed string
	set    bool
}

// NewGiven returns the promise for the states where all the literals hold. With
// no literals, that is every state.
func NewGiven(literals ...string) Given {
	var packed strings.Builder
	for _, literal := range literals {
		packed.WriteString(strconv.Itoa(len(literal)) + ":" + literal)
	}
	return Given{packed.String(), true}
}

// IsSet reports whether anything is promised.
func (g Given) IsSet() bool { return g.set }

// Literals returns the literals, which are nil only if nothing is promised.
func (g Given) Literals() []string {
	if !g.set {
		return nil
	}
	literals := []string{}
	for rest := g.packed; rest != ""; {
		digits, tail, _ := strings.Cut(rest, ":")
		length, _ := strconv.Atoi(digits)
		literals, rest = append(literals, tail[:length]), tail[length:]
	}
	return literals
}
