package ledger_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/ledger/cover"
)

// A vertex is three bits. Labels 0 and 1 may share their answers.
const vertices, labels, bits = 8, 3, 3

// model is an estimator with a plain list of all that it has answered.
type model struct {
	t       *testing.T
	seed    uint64
	perEdge []bool
	// reads has, by level, the bits on which an answer depends.
	reads        []uint64
	shares, give bool

	answered []question
	sent     []int64
	// failAt is the number of the request that fails, or -1.
	failAt int64
}

type question struct {
	vertex uint64
	label  int32
	level  int
}

var errFault = errors.New("fault")

func (m *model) class(label int32) int32 {
	if m.shares && label == 1 {
		return 0
	}
	return label
}

// answer encloses 20, so no two contradict each other.
func (m *model) answer(q question) ledger.Answer {
	random := rand.New(rand.NewPCG(m.seed, uint64(m.class(q.label))<<16|uint64(q.level)<<8|q.vertex&m.reads[q.level-1]))
	answer := ledger.Answer{Interval: ledger.Interval{Lower: random.Int64N(21), Upper: 20 + random.Int64N(20)}, Final: random.IntN(5) == 0}
	switch random.IntN(7) {
	case 0:
		answer.Interval = ledger.Exactly(fixed.Infinite)
	case 1, 2:
		answer.Upper = fixed.Infinite
	}
	if m.give && m.perEdge[q.level-1] {
		answer.Given = func(int32) (when cover.Condition, _ bool) {
			for bit := range int32(bits) {
				if m.reads[q.level-1]>>bit&1 == 1 {
					when.Tests = append(when.Tests, cover.Test{Var: bit, Value: int32(q.vertex >> bit & 1)})
				}
			}
			return when, true
		}
	}
	return answer
}

func (m *model) isAnswered(q question) bool {
	same := uint64(vertices - 1)
	if m.give || !m.perEdge[q.level-1] {
		same = m.reads[q.level-1]
	}
	return slices.ContainsFunc(m.answered, func(old question) bool {
		return old.level == q.level && m.class(old.label) == m.class(q.label) && old.vertex&same == q.vertex&same
	})
}

func (m *model) ask(_ context.Context, queries []ledger.Query) (answers []ledger.Answer, err error) {
	for _, query := range queries {
		q := question{label: query.Label, level: query.Level}
		if query.From != nil {
			q.vertex = query.From[0]
		}
		require.False(m.t, m.isAnswered(q), "%v is asked, or in flight, although an answer covers it", q)
		m.sent[q.level-1]++
		if m.failAt--; m.failAt == -1 {
			answers, err = append(answers, ledger.Answer{Missing: true}), errFault
		} else {
			answers, m.answered = append(answers, m.answer(q)), append(m.answered, q)
		}
	}
	return answers, err
}

// isRemoved tells whether an answer that holds beyond one edge has ruled this one out.
func (m *model) isRemoved(vertex uint64, label int32) bool {
	for level, perEdge := range m.perEdge {
		if q := (question{vertex, label, level + 1}); (!perEdge || m.give) && m.isAnswered(q) && m.answer(q).Lower >= fixed.Infinite {
			return true
		}
	}
	return false
}

// climb intersects the ladder's answers below a level, and tells whether it has ended by then.
func (m *model) climb(vertex uint64, label int32, below int32) (bounds ledger.Interval, ended bool) {
	bounds = ledger.Unbounded
	for level := 1; level <= len(m.perEdge); level++ {
		q := question{vertex, label, level}
		if int32(level) >= below {
			return bounds, false
		}
		require.True(m.t, m.isAnswered(q), "%v is shown but was never answered", q)
		answer := m.answer(q)
		if answer.Lower >= fixed.Infinite {
			return answer.Interval, true
		}
		if bounds = (ledger.Interval{Lower: max(bounds.Lower, answer.Lower), Upper: min(bounds.Upper, answer.Upper)}); answer.Final {
			break
		}
	}
	return bounds, true
}

func (m *model) requireAgreement(l *ledger.Ledger) {
	require.Equal(m.t, m.sent, l.Calls)
	for vertex := range uint64(vertices) {
		for label := range int32(labels) {
			known := *l.Known(l.EdgeAt([]uint64{vertex}, label))
			want, ended := ledger.Exactly(fixed.Infinite), true
			if !m.isRemoved(vertex, label) {
				want, ended = m.climb(vertex, label, known.Next)
			}
			require.Equal(m.t, want, known.Interval, "label %d in vertex %d", label, vertex)
			require.Equal(m.t, ended, !known.Remain())
		}
	}
}

func (m *model) open(random *rand.Rand, budget ledger.Budget) *ledger.Ledger {
	config := ledger.Config{
		PerEdge: m.perEdge, Budget: budget, Eager: random.IntN(2) == 0, Ask: m.ask, Name: func(int32) string { return "edge" },
		Read: func(vertex []uint64, into *cover.State) {
			into.Values = []int32{int32(vertex[0] & 1), int32(vertex[0] >> 1 & 1), int32(vertex[0] >> 2)}
		},
	}
	for label := range int32(labels) {
		config.Ladders = append(config.Ladders, ledger.Ladder{Base: ledger.Unbounded, Levels: []int{1, 2, 3}[:len(m.perEdge)], Class: m.class(label) + 1})
	}
	return ledger.New(config)
}

// run takes random steps until every edge is tight or the budget is spent, and returns the number of calls.
func run(t *testing.T, perEdge []bool, seed uint64, failAt int64, budget ledger.Budget) (calls int64) {
	random := rand.New(rand.NewPCG(seed, 1))
	m := &model{t: t, seed: seed, perEdge: perEdge, shares: seed&1 == 0, give: seed&2 == 0, sent: make([]int64, len(perEdge)), failAt: failAt}
	for _, sees := range perEdge {
		if m.reads = append(m.reads, 0); sees {
			m.reads[len(m.reads)-1] = random.Uint64N(vertices)
		}
	}
	l := m.open(random, budget)
	for range 12 {
		var edges []ledger.Edge
		var before []int32
		for range 1 + random.IntN(6) {
			edge := l.EdgeAt([]uint64{random.Uint64N(vertices)}, random.Int32N(labels))
			edges, before = append(edges, edge), append(before, l.Known(edge).Next)
		}
		err := l.Refine(t.Context(), edges, ledger.Next)
		m.requireAgreement(l)
		if over, ok := errors.AsType[*ledger.BudgetError](err); ok {
			require.Zero(t, l.CallsLeft(over.Level))
		} else if !errors.Is(err, errFault) {
			require.NoError(t, err)
			for i, edge := range edges {
				require.True(t, l.Known(edge).Next > before[i] || !l.Known(edge).Remain())
			}
		}
	}
	for level, limit := range budget.Calls {
		require.LessOrEqual(t, l.Calls[level], limit)
	}
	if budget.MaxSpend != nil {
		require.LessOrEqual(t, l.Worth(l.Calls), *budget.MaxSpend+1e-9)
	}
	return l.Answered()
}

func TestTheLedgerAgreesWithAPlainModelWhereverItIsCutShort(t *testing.T) {
	for levels := 1; levels <= 3; levels++ {
		for scopes := range 1 << levels {
			perEdge := make([]bool, levels)
			for level := range perEdge {
				perEdge[level] = scopes>>level&1 == 1
			}
			t.Run(fmt.Sprint(perEdge), func(t *testing.T) {
				for seed := range uint64(4) {
					seed += uint64(4 * scopes)
					for point := range run(t, perEdge, seed, -1, ledger.Budget{}) {
						run(t, perEdge, seed, point, ledger.Budget{})
						run(t, perEdge, seed, -1, ledger.Budget{Calls: slices.Repeat([]int64{point}, levels)})
						run(t, perEdge, seed, -1, ledger.Budget{Price: []float64{0.1, 0, 0.3}[:levels], MaxSpend: new(float64(point) / 10)})
					}
				}
			})
		}
	}
}

// ladderOf returns a ledger of one label whose levels answer with these bounds.
func ladderOf(trustLater bool, answers ...ledger.Interval) (*ledger.Ledger, ledger.Path) {
	l := ledger.New(ledger.Config{
		PerEdge: make([]bool, len(answers)), TrustLater: trustLater, Name: func(int32) string { return "(a)" },
		Ladders: []ledger.Ladder{{Base: ledger.Unbounded, Levels: []int{1, 2, 3}[:len(answers)]}},
		Ask: func(_ context.Context, queries []ledger.Query) ([]ledger.Answer, error) {
			return []ledger.Answer{{Interval: answers[queries[0].Level-1]}}, nil
		},
	})
	return l, ledger.Path{l.EdgeAt(nil, 0)}
}

func TestALaterAnswerOverrulesOnlyWhatItContradicts(t *testing.T) {
	answers := []ledger.Interval{{Lower: 6, Upper: 30}, {Lower: 10, Upper: 12}, {Lower: 4, Upper: 8}}
	l, path := ladderOf(true, answers...)
	require.ErrorIs(t, l.Tighten(t.Context(), path, ledger.Next, ledger.AllLevels), ledger.ErrOverruled)
	require.NoError(t, l.Tighten(t.Context(), path, ledger.Next, ledger.AllLevels))
	require.Equal(t, ledger.Interval{Lower: 6, Upper: 8}, l.Known(path[0]).Interval)
	require.Equal(t, []int64{1, 1, 1}, l.Calls)
	require.EqualValues(t, 1, l.Conflicts)

	l, path = ladderOf(false, answers...)
	require.ErrorAs(t, l.Tighten(t.Context(), path, ledger.Next, ledger.AllLevels), new(*ledger.ContradictionError))
}

func TestBoundsThatCrossByNoiseAreEqual(t *testing.T) {
	const large = 1e15
	l, path := ladderOf(false, ledger.Exactly(large+100), ledger.Exactly(large))
	require.NoError(t, l.Tighten(t.Context(), path, ledger.Next, ledger.AllLevels))
	require.Equal(t, ledger.Exactly(large+100), l.Known(path[0]).Interval)
}
