package bdd_test

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner/internal/optimal/symbolic/bdd"
)

// A truth table of six bits fits a word.
const bits, vectors = 6, 64

type table uint64

func (t table) has(vector int) bool { return t>>vector&1 == 1 }

func vectorOf(number int) (vector []bool) {
	for bit := range bits {
		vector = append(vector, number>>bit&1 == 1)
	}
	return vector
}

type store struct{ bdd.Store }

func withStore(t *testing.T, test func(*store, *rand.Rand)) {
	s := &store{bdd.Store{Tick: func() error { return nil }, Guard: func(int64) error { return nil }}}
	defer s.Release()
	require.NoError(t, s.Try(func() { test(s, rand.New(rand.NewPCG(1, 2))) }))
}

func (s *store) set(truth table) bdd.Set {
	set := bdd.None
	for vector := range vectors {
		if truth.has(vector) {
			set = s.Or(set, s.Only(vectorOf(vector)))
		}
	}
	return set
}

func (s *store) table(set bdd.Set) (truth table) {
	for vector := range vectors {
		if s.Meets(set, s.Only(vectorOf(vector))) {
			truth |= 1 << vector
		}
	}
	return truth
}

// randomTable is sparse at times, so that some sets do not meet.
func randomTable(random *rand.Rand) table {
	truth := random.Uint64()
	for range random.IntN(4) {
		truth &= random.Uint64()
	}
	return table(truth)
}

func TestOperationsAgreeWithTruthTablesAndEqualSetsAreOneNode(t *testing.T) {
	withStore(t, func(s *store, random *rand.Rand) {
		require.Equal(t, table(0xaaaaaaaaaaaaaaaa), s.table(s.Bit(0)))
		for range 200 {
			a, b, c := randomTable(random), randomTable(random), randomTable(random)
			x, y, z := s.set(a), s.set(b), s.set(c)
			for want, got := range map[table]bdd.Set{^a: x.Not(), a & b: s.And(x, y), a | b: s.Or(x, y), a&b | ^a&c: s.If(x, y, z)} {
				require.Equal(t, want, s.table(got))
				require.Equal(t, s.set(want), got)
			}
			require.Equal(t, a&b != 0, s.Meets(x, y))
			if a != 0 {
				require.True(t, s.Meets(x, s.Only(s.Pick(x, bits))))
				require.True(t, s.IsWithin(x, s.Size(x)))
				require.False(t, s.IsWithin(x, s.Size(x)-1))
			}
		}
	})
}

// randomStep returns a relation, and the vector that it leads to from each of those where it applies.
func (s *store) randomStep(random *rand.Rand) (bdd.Relation, map[int]int) {
	condition, next := randomTable(random), map[int]int{}
	for from := range vectors {
		if condition.has(from) {
			next[from] = from
		}
	}
	var writes []bdd.Write
	for bit := range bits {
		if random.IntN(3) > 0 {
			continue
		}
		one := randomTable(random)
		writes = append(writes, bdd.Write{Bit: bit, One: s.set(one)})
		for from := range next {
			next[from] = next[from]&^(1<<bit) | int(one>>from&1)<<bit
		}
	}
	return s.Step(s.set(condition), writes), next
}

func TestImagesOfJoinedStepsAgreeWithTruthTables(t *testing.T) {
	withStore(t, func(s *store, random *rand.Rand) {
		for range 100 {
			states := randomTable(random)
			var joined bdd.Relation
			var after, before table
			for range 3 {
				step, next := s.randomStep(random)
				joined = s.Join(joined, step)
				for from, to := range next {
					after |= states >> from & 1 << to
					before |= states >> to & 1 << from
					require.True(t, s.Relates(step, vectorOf(from), vectorOf(to)))
					require.False(t, s.Relates(step, vectorOf(from), vectorOf(to^1)))
				}
				require.Equal(t, after, s.table(s.Image(s.set(states), joined, false)))
				require.Equal(t, before, s.table(s.Image(s.set(states), joined, true)))
			}
		}
	})
}

func TestCollectingKeepsTheRoots(t *testing.T) {
	withStore(t, func(s *store, random *rand.Rand) {
		var truth table
		var root bdd.Set
		for range 100 {
			truth = randomTable(random)
			root = s.set(truth)
		}
		before := root
		s.Collect(func(keep func(*bdd.Set)) { keep(&root) })
		require.Less(t, root, before)
		require.Equal(t, s.set(truth), root)
	})
}

func TestAnErrorOfTickEndsTryAndLeavesEarlierSetsValid(t *testing.T) {
	withStore(t, func(s *store, random *rand.Rand) {
		const truth = 0x1234
		kept, stop := s.set(truth), errors.New("stop")
		s.Tick = func() error { return stop }
		require.ErrorIs(t, s.Try(func() {
			for range 1000 {
				s.set(randomTable(random))
			}
		}), stop)
		s.Tick = func() error { return nil }
		require.Equal(t, table(truth), s.table(kept))
	})
}
