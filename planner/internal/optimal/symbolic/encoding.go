package symbolic

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/planner/internal/optimal/symbolic/bdd"
)

// encoding spells a state as bits. A derived variable has none: it is the set
// of states in which it holds.
type encoding struct {
	*bdd.Store
	task *fdr.Task
	// variables are in the order of their bits, which start at firstBit.
	variables []int32
	firstBit  []int
	bits      int
	// facts has the states in which each variable has each value.
	facts [][]bdd.Set
}

func (e *encoding) width(variable int32) int {
	if e.task.Variables[variable].Derived {
		return 0
	}
	return bits.Len(uint(len(e.task.Variables[variable].Atoms) - 1))
}

// digit is the i-th bit of a value, from the most significant.
func (e *encoding) digit(fact fdr.Fact, i int) bdd.Set {
	if fact.Value>>(e.width(fact.Var)-1-i)&1 != 0 {
		return bdd.All
	}
	return bdd.None
}

func (e *encoding) encodeVariables(variables []int32) {
	e.variables, e.bits = variables, 0
	e.firstBit = make([]int, len(e.variables))
	e.facts = make([][]bdd.Set, len(e.variables))
	for _, variable := range e.variables {
		e.firstBit[variable], e.bits = e.bits, e.bits+e.width(variable)
		if e.task.Variables[variable].Derived {
			e.facts[variable] = []bdd.Set{bdd.All, bdd.None}
			continue
		}
		for value := range int32(len(e.task.Variables[variable].Atoms)) {
			states := bdd.All
			for i := e.width(variable) - 1; i >= 0; i-- {
				bit := e.Bit(e.firstBit[variable] + i)
				states = e.And(states, e.If(e.digit(fdr.Fact{Var: variable, Value: value}, i), bit, bit.Not()))
			}
			e.facts[variable] = append(e.facts[variable], states)
		}
	}
}

func (e *encoding) roots(keep func(*bdd.Set)) {
	for _, values := range e.facts {
		for value := range values {
			keep(&values[value])
		}
	}
}

// derive applies the axioms to all states at once, layer by layer.
func (e *encoding) derive() {
	layerOf := func(axiom fdr.Axiom) int { return e.task.Variables[axiom.Head].Layer }
	for rest := e.task.Axioms; len(rest) > 0; {
		size := 1
		for size < len(rest) && layerOf(rest[size]) == layerOf(rest[0]) {
			size++
		}
		for changed := true; changed; {
			changed = false
			for _, axiom := range rest[:size] {
				head := e.facts[axiom.Head]
				if holds := e.Or(head[1], e.where(axiom.Body)); holds != head[1] {
					head[0] = holds.Not()
					head[1] = holds
					changed = true
				}
				e.Collect(e.roots)
			}
		}
		rest = rest[size:]
	}
}

// where is the set of states in which all facts hold.
func (e *encoding) where(facts []fdr.Fact) bdd.Set {
	e.Spend(50 * int64(len(facts)))
	states := bdd.All
	for _, fact := range slices.SortedFunc(slices.Values(facts), e.lastFirst) {
		states = e.And(states, e.facts[fact.Var][fact.Value])
	}
	return states
}

// lastFirst is the order in which a conjunction grows at its top, which is cheapest.
func (e *encoding) lastFirst(a, b fdr.Fact) int {
	return cmp.Compare(e.firstBit[b.Var], e.firstBit[a.Var])
}

func (e *encoding) start() bdd.Set {
	var facts []fdr.Fact
	for variable, value := range e.task.Init {
		if !e.task.Variables[variable].Derived {
			facts = append(facts, fdr.Fact{Var: int32(variable), Value: value})
		}
	}
	return e.where(facts)
}

func (e *encoding) relation(operator *fdr.Operator) bdd.Relation {
	ones := map[int]bdd.Set{}
	write := func(when bdd.Set, fact fdr.Fact) {
		for i := range e.width(fact.Var) {
			bit := e.firstBit[fact.Var] + i
			earlier, written := ones[bit]
			if !written {
				earlier = e.Bit(bit)
			}
			ones[bit] = e.If(when, e.digit(fact, i), earlier)
		}
	}
	for _, fact := range operator.Effects {
		write(bdd.All, fact)
	}
	for _, effect := range operator.Conditional {
		write(e.where(effect.When), effect.Set)
	}
	var writes []bdd.Write
	for _, bit := range slices.Sorted(maps.Keys(ones)) {
		writes = append(writes, bdd.Write{Bit: bit, One: ones[bit]})
	}
	e.Spend(1000 + 200*int64(len(writes)))
	return e.Step(e.where(operator.Pre), writes)
}
