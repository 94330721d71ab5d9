// Package invariant finds mutex groups: sets of atoms of which at most one holds.
//
// It guesses groups from the predicates, and refines failed guesses, in the
// manner of Helmert (2009). Each group is then proven on the ground operators,
// so that soundness does not depend on the guessing.
package invariant

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/join"
	"github.com/plandem-go/plandem/grounding/internal/lists"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

// The search may look at this many literals, plus so many for each in the task.
const (
	baseBudget       = 2_000_000
	budgetPerLiteral = 40
	// candidateCost is charged for making a candidate, which allocates.
	candidateCost = 150
	// lesserShare divides the budget for the less promising searches.
	lesserShare = 4
)

// part takes the atoms of a predicate whose arguments at the positions are the group's key.
type part struct {
	predicate int32
	positions []int
}

// candidate describes a group for each key. Its parts are sorted by predicate.
type candidate []part

type finder struct {
	*prover
	atomsOf lists.Index[int32]
	queue   []candidate
	seen    map[string]bool
	// hopeful groups need others to rule out that two conditional adds fire together.
	groups, hopeful [][]int32
}

// Groups returns mutex groups of at least two atoms. The first regular ones
// follow the predicates, and none of those is within another.
func Groups(task *propositional.Task, poll *interrupt.Poll) (groups [][]int32, regular int) {
	f := finder{prover: newProver(task, poll), seen: map[string]bool{}}
	f.atomsOf = lists.NewIndex(len(task.Lifted.Predicates), func(add func(int32, int32)) {
		for i, atom := range task.Atoms {
			if !atom.Derived && !atom.Constant && atom.IsNamed() {
				add(atom.Predicate, int32(i))
			}
		}
	})
	budget := baseBudget
	for i := range task.Operators {
		budget += budgetPerLiteral * (len(task.Operators[i].Pre) + len(task.Operators[i].Effects))
	}
	// Guesses that start from atoms that are never deleted mostly fail, so they get less.
	deleted := make([]bool, len(task.Lifted.Predicates))
	for i := range task.Operators {
		poll.Step(1)
		for _, effect := range task.Operators[i].Effects {
			if effect.Set.Negated() {
				deleted[task.Atoms[effect.Set.Atom()].Predicate] = true
			}
		}
	}
	f.search(budget, func(predicate int) bool { return deleted[predicate] })
	f.search(budget/lesserShare, func(predicate int) bool { return !deleted[predicate] })
	f.work = budget
	f.proveTogether()
	f.groups = f.maximalGroups()
	regular = len(f.groups)
	f.work = budget / lesserShare
	f.growGroups()
	return f.groups, regular
}

// search refines guesses that start from some predicates, breadth first.
func (f *finder) search(budget int, isSeed func(predicate int) bool) {
	f.work, f.queue = budget, nil
	for i, predicate := range f.task.Lifted.Predicates {
		if isSeed(i) && len(f.atomsOf.At(int32(i))) > 0 {
			f.seed(int32(i), predicate.Arity)
		}
	}
	// Short keys make the largest groups, so they get the budget first.
	slices.SortStableFunc(f.queue, func(a, b candidate) int { return len(a[0].positions) - len(b[0].positions) })
	for next := 0; next < len(f.queue) && f.work > 0; next++ {
		f.examine(f.queue[next])
	}
}

// proveTogether keeps the largest set of hopeful groups that are preserved
// when all of them are assumed, as those of the cubies of a Rubik's cube are.
func (f *finder) proveTogether() {
	for len(f.hopeful) > 0 && f.work > 0 {
		before := len(f.hopeful)
		assumption := *f.task
		assumption.Groups = slices.Concat(f.groups, f.hopeful)
		f.assumed = propositional.NewKnowledge(&assumption)
		f.spend(len(f.task.Atoms))
		f.hopeful = slices.DeleteFunc(f.hopeful, func(group []int32) bool {
			verdict, _ := f.prove(group)
			return verdict > clearing
		})
		if len(f.hopeful) == before {
			f.groups, f.hopeful = assumption.Groups, nil
		}
	}
	f.assumed = nil
}

// seed proposes the keys that leave out at most two arguments, or keep at most one.
func (f *finder) seed(predicate int32, arity int) {
	for first := -1; first < arity && f.work > 0; first++ {
		for second := -1; second < max(first, 0); second++ {
			var positions []int
			for i := range arity {
				if i != first && i != second {
					positions = append(positions, i)
				}
			}
			f.propose(candidate{{predicate, positions}})
		}
	}
	for position := range arity {
		f.propose(candidate{{predicate, []int{position}}})
	}
	f.propose(candidate{{predicate: predicate}})
}

// propose queues a candidate, unless it only renames the key of an earlier one.
func (f *finder) propose(c candidate) {
	f.spend(candidateCost)
	slices.SortFunc(c, func(a, b part) int { return cmp.Compare(a.predicate, b.predicate) })
	ascending := slices.Sorted(slices.Values(c[0].positions))
	name := binary.AppendUvarint(make([]byte, 0, 64), uint64(len(ascending)))
	for _, p := range c {
		name = binary.AppendUvarint(name, uint64(p.predicate))
		for _, position := range ascending {
			name = binary.AppendUvarint(name, uint64(p.positions[slices.Index(c[0].positions, position)]))
		}
	}
	if !f.seen[string(name)] {
		f.seen[string(name)] = true
		f.queue = append(f.queue, c)
	}
}

func (f *finder) examine(c candidate) {
	keys, groups := f.instantiate(c)
	var refinedBy []int32
	for row := range keys.Len() {
		group := groups.At(row)
		verdict, fault := f.prove(group)
		switch {
		case f.work <= 0:
			return
		case verdict <= clearing && len(group) > 1:
			f.groups = append(f.groups, group)
		case verdict == doubtful:
			f.hopeful = append(f.hopeful, group)
		}
		if verdict != balanced && verdict != heavy {
			// The instances of one action nearly always suggest the same refinements.
			schema := f.task.Actions[f.task.Operators[fault.operator].Action].Schema
			if !slices.Contains(refinedBy, schema) && (verdict != unbalanced || !f.isHopeless(group)) {
				refinedBy = append(refinedBy, schema)
				f.eachConsumed(fault, func(atom int32) { f.refine(c, keys.Row(row), &f.task.Atoms[atom], nil) })
			}
		}
	}
}

// instantiate sorts the candidate's atoms into groups, by row of key.
func (f *finder) instantiate(c candidate) (*join.Table, lists.Index[int32]) {
	key := make([]int32, len(c[0].positions))
	keys := join.NewTable(len(key), f.poll)
	var rows []int32
	for _, p := range c {
		for _, atom := range f.atomsOf.At(p.predicate) {
			f.spend(4)
			for i, position := range p.positions {
				key[i] = f.task.Atoms[atom].Args[position]
			}
			row, _ := keys.Insert(key)
			rows = append(rows, row)
		}
	}
	return keys, lists.NewIndex(int(keys.Len()), func(add func(int32, int32)) {
		next := 0
		for _, p := range c {
			for _, atom := range f.atomsOf.At(p.predicate) {
				add(rows[next], atom)
				next++
			}
		}
	})
}

// refine proposes each way to extend c so that the key's group gains the atom.
// Positions has the places of the key's first objects in the atom.
func (f *finder) refine(c candidate, key []int32, atom *propositional.Atom, positions []int) {
	f.spend(len(c))
	if f.work <= 0 || slices.ContainsFunc(c, func(p part) bool { return p.predicate == atom.Predicate }) {
		return
	}
	if len(positions) == len(key) {
		f.propose(append(slices.Clone(c), part{atom.Predicate, slices.Clone(positions)}))
		return
	}
	for position, object := range atom.Args {
		if object == key[len(positions)] && !slices.Contains(positions, position) {
			f.refine(c, key, atom, append(positions, position))
		}
	}
}

func (f *finder) maximalGroups() [][]int32 {
	slices.SortStableFunc(f.groups, func(a, b []int32) int { return len(b) - len(a) })
	var maximal [][]int32
	keptWith := make([][]int32, len(f.task.Atoms))
	for _, group := range f.groups {
		slices.Sort(group)
		covers := func(kept int32) bool {
			return !slices.ContainsFunc(group, func(atom int32) bool {
				f.poll.Step(1)
				_, found := slices.BinarySearch(maximal[kept], atom)
				return !found
			})
		}
		if slices.ContainsFunc(keptWith[group[0]], covers) {
			continue
		}
		for _, atom := range group {
			keptWith[atom] = append(keptWith[atom], int32(len(maximal)))
		}
		maximal = append(maximal, group)
	}
	return maximal
}
