package planner_test

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// network is a random graph with ladders of answers, by the arguments of a request.
type network struct {
	*estimators.EdgeList
	seed    uint64
	levels  int
	ladders map[[3]string][]estimators.Answer
	// questions lists the keys of ladders.
	questions [][3]string
}

// randomNetwork has loops, closed and parallel edges, names that differ only by
// case or by where a space is, and costs that differ only past the sixth decimal.
func randomNetwork(seed uint64) *network {
	random := rand.New(rand.NewPCG(seed, 3))
	n := &network{EdgeList: &estimators.EdgeList{}, seed: seed, levels: 1 + random.IntN(3), ladders: map[[3]string][]estimators.Answer{}}
	n.Nodes = []string{"a", "A", "a b", "b c", "c", "b", "Ä", "7", "8", "9", "10", "11"}[:2+random.IntN(11)]
	hasBounds, hasKeys, noise := random.IntN(4) > 0, random.IntN(4) == 0, float64(random.IntN(2))*1e-7
	for edge := range 1 + random.IntN(5*len(n.Nodes)) {
		from := random.IntN(len(n.Nodes))
		n.From, n.To = append(n.From, int32(from)), append(n.To, int32(max(from+random.IntN(6)-2, 0)%len(n.Nodes)))
		if hasKeys {
			n.Keys = append(n.Keys, strconv.Itoa(random.IntN(3)))
		}
		lower := float64(random.IntN(4)) + noise*float64(random.IntN(9))
		if hasBounds && random.IntN(30) == 0 {
			n.Lower = append(n.Lower, math.Inf(1))
		} else if hasBounds {
			n.Lower = append(n.Lower, lower)
		}
		if question := n.question(edge); n.ladders[question] == nil {
			n.questions = append(n.questions, question)
		}
		n.ladders[n.question(edge)] = randomLadder(random, n.levels, lower+float64(random.IntN(4)))
	}
	// The answer for parallel edges is about the best of them.
	for edge := range n.Lower {
		for _, answer := range n.ladders[n.question(edge)] {
			if answer.HasUpper && !math.IsInf(n.Lower[edge], 1) && n.leastLower(n.question(edge)) > answer.Upper {
				n.Lower[edge] = 0
			}
		}
	}
	return n
}

func randomLadder(random *rand.Rand, levels int, cost float64) (ladder []estimators.Answer) {
	for level := range levels {
		slack := 2 * (levels - level)
		answer := estimators.Answer{Lower: max(cost-float64(random.IntN(slack)), 0), Upper: cost + float64(random.IntN(slack)), HasUpper: true}
		answer.Guess, answer.HasGuess = float64(random.IntN(9)), random.IntN(3) == 0
		ladder = append(ladder, answer)
	}
	switch random.IntN(15) {
	case 0:
		return slices.Repeat([]estimators.Answer{{Infeasible: true}}, levels)
	case 1:
		ladder = make([]estimators.Answer, levels)
		ladder[levels-1].Infeasible = true
	}
	return ladder
}

func (n *network) question(edge int) [3]string {
	question := [3]string{n.Nodes[n.From[edge]], n.Nodes[n.To[edge]]}
	if n.Keys != nil {
		question[2] = n.Keys[edge]
	}
	return question
}

func (n *network) leastLower(question [3]string) float64 {
	least := math.Inf(1)
	for edge, lower := range n.Lower {
		if n.question(edge) == question {
			least = min(least, lower)
		}
	}
	return least
}

// estimator fails on a question that it has had before, and with some seeds volunteers other answers.
func (n *network) estimator() estimators.Estimator {
	asked := map[string]bool{}
	description := estimators.Description{Name: "network", Levels: slices.Repeat([]estimators.Scope{estimators.PerEdge}, n.levels)}
	return estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		var question [3]string
		arity := copy(question[:], request.Args)
		spelt := fmt.Sprintf("%q %d", question, request.Level)
		if asked[spelt] || n.Lower != nil && request.Cost != n.leastLower(question) {
			return estimators.Answer{}, fmt.Errorf("%s was asked twice, or with the cost %v", spelt, request.Cost)
		}
		asked[spelt] = true
		answer := n.ladders[question][request.Level-1]
		if other := n.questions[len(asked)*7%len(n.questions)]; n.seed%3 == 0 {
			answer.Also = estimators.NewAlso(estimators.Volunteered{Args: other[:arity], Answer: n.ladders[other][request.Level-1]})
		}
		return answer, nil
	})
}

// tightest is nil for an edge that no path may have.
func (n *network) tightest(edge int, upper bool) *big.Rat {
	lower, least := 0.0, math.Inf(1)
	if n.Lower != nil {
		lower = n.Lower[edge]
	}
	for _, answer := range n.ladders[n.question(edge)] {
		if answer.Infeasible || math.IsInf(lower, 1) {
			return nil
		} else if lower = max(lower, answer.Lower); answer.HasUpper {
			least = min(least, answer.Upper)
		}
	}
	if upper {
		return fixed.Decimal(least)
	}
	return fixed.Decimal(lower)
}

// distances to the last node are the oracle, by Bellman and Ford on fractions.
func (n *network) distances(weight func(edge int) *big.Rat) (floats []float64) {
	distances := make([]*big.Rat, len(n.Nodes))
	distances[len(n.Nodes)-1] = new(big.Rat)
	for changed := true; changed; {
		changed = false
		for edge, from := range n.From {
			cost, rest := weight(edge), distances[n.To[edge]]
			if cost != nil && rest != nil && (distances[from] == nil || cost.Add(cost, rest).Cmp(distances[from]) < 0) {
				distances[from], changed = new(big.Rat).Add(weight(edge), rest), true
			}
		}
	}
	for _, distance := range distances {
		floats = append(floats, fixed.ToFloat(distance))
	}
	return floats
}

func (n *network) trip() planner.Trip {
	return planner.Trip{From: n.Nodes[0], To: n.Nodes[len(n.Nodes)-1]}
}

func (n *network) requirePath(t *testing.T, plan *planner.Plan) {
	t.Helper()
	nodes := []string{n.trip().From}
	for _, edge := range plan.Edges {
		require.Equal(t, nodes[len(nodes)-1], n.Nodes[n.From[edge]])
		nodes = append(nodes, n.Nodes[n.To[edge]])
	}
	require.Equal(t, nodes, plan.Nodes)
	require.Equal(t, n.trip().To, nodes[len(nodes)-1])
}

func forRandomNetworks(t *testing.T, check func(t *testing.T, n *network)) {
	seeds := uint64(80)
	if os.Getenv("PLANDEM_LONG") != "" {
		seeds = 3000
	}
	for seed := range seeds {
		require.True(t, t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) { check(t, randomNetwork(seed)) }))
	}
}

func TestShortestPathsAgainstBruteForce(t *testing.T) {
	requests := []planner.Options{
		{}, {Heuristic: planner.Blind}, {Concurrency: 4}, {Anytime: true}, {Algorithm: planner.Lazy, Concurrency: 3}, {Algorithm: planner.LazySP},
		{Algorithm: planner.EIUCS}, {Algorithm: planner.Beauty}, {Algorithm: planner.ABeauty},
		{Minimize: planner.UpperBound}, {Algorithm: planner.Beast}, {Within: 1.5}, {MaxCalls: []int64{3}}, {FirstPlan: true},
	}
	forRandomNetworks(t, func(t *testing.T, n *network) {
		lowers := n.distances(func(edge int) *big.Rat { return n.tightest(edge, false) })
		lStar, uStar := lowers[0], n.distances(func(edge int) *big.Rat { return n.tightest(edge, true) })[0]
		for i, options := range requests {
			options.Estimator, options.Threads = n.estimator(), 1
			trip := n.trip()
			if n.seed%4 == 1 && options.Heuristic == "" {
				trip.Heuristic = slices.Clone(lowers)
				trip.Heuristic[len(lowers)/2] = 0 // so that it is inconsistent
			}
			result, err := planner.ShortestPath(t.Context(), n.EdgeList, trip, options)
			require.NoError(t, err, i)
			require.LessOrEqual(t, result.ProvenBound, lStar, i)
			if result.Plan != nil {
				n.requirePath(t, result.Plan)
			}
			switch {
			case options.MaxCalls != nil && !result.Optimal:
				require.LessOrEqual(t, slices.Max(result.Calls), options.MaxCalls[0])
			case math.IsInf(lStar, 1) && result.Plan != nil: // a later level would remove an edge
				require.True(t, options.FirstPlan || options.Within != 0, i)
			case math.IsInf(lStar, 1):
				require.Equal(t, planner.Unsolvable, result.Status, i)
				require.Contains(t, result.Reason, "no path leads from a to")
			case options.FirstPlan:
				require.True(t, result.Plan.Checked)
			case options.Within != 0:
				if math.Abs(uStar-options.Within*lStar) > 1e-5 {
					require.Equal(t, uStar < options.Within*lStar, result.Status == planner.Solved)
				}
				require.True(t, result.Status != planner.Solved || result.Plan.Upper <= options.Within*lStar+1e-12)
			case options.Minimize == planner.UpperBound || options.Algorithm == planner.Beast:
				require.True(t, result.Optimal, i)
				require.Equal(t, uStar, result.Plan.Upper, i)
			default:
				require.True(t, result.Optimal, i)
				require.Equal(t, lStar, result.Plan.Lower, i)
			}
		}
	})
}

func TestAGraphsOwnBoundsAreItsCostsWithoutAnEstimator(t *testing.T) {
	forRandomNetworks(t, func(t *testing.T, n *network) {
		best := n.distances(func(edge int) *big.Rat {
			if n.Lower == nil {
				return big.NewRat(1, 1)
			}
			return fixed.Decimal(n.Lower[edge])
		})[0]
		result, err := planner.ShortestPath(t.Context(), n.EdgeList, n.trip(), planner.Options{Threads: 1})
		require.NoError(t, err)
		require.Equal(t, best, result.ProvenBound)
		if !math.IsInf(best, 1) {
			require.True(t, result.Optimal)
			require.Equal(t, best, result.Plan.Upper)
			n.requirePath(t, result.Plan)
		}
	})
}

// The grid has long paths and many rounds, so that the tree is repaired and paths are asked about in parts.
func TestAPathAcrossAGridIsDijkstrasOnFewCalls(t *testing.T) {
	const side = 24
	random := rand.New(rand.NewPCG(1, 2))
	n := &network{EdgeList: &estimators.EdgeList{}, seed: 1, levels: 1, ladders: map[[3]string][]estimators.Answer{}}
	for node := range side * side {
		n.Nodes = append(n.Nodes, strconv.Itoa(node))
	}
	for from := int32(side*side - 1); from >= 0; from-- { // the order in which the oracle is quickest
		for _, to := range []int32{from - side, from - 1, from + 1, from + side} {
			if to >= 0 && to < side*side && (to/side == from/side || to%side == from%side) {
				n.From, n.To, n.Lower = append(n.From, from), append(n.To, to), append(n.Lower, 1+random.Float64())
				question, cost := n.question(len(n.From)-1), n.Lower[len(n.From)-1]*(1+random.Float64()/4)
				n.questions, n.ladders[question] = append(n.questions, question), []estimators.Answer{{Lower: cost, Upper: cost, HasUpper: true}}
			}
		}
	}
	result, err := planner.ShortestPath(t.Context(), n.EdgeList, n.trip(), planner.Options{Estimator: n.estimator(), Threads: 1})
	require.NoError(t, err)
	require.True(t, result.Optimal)
	require.Equal(t, n.distances(func(edge int) *big.Rat { return n.tightest(edge, false) })[0], result.Plan.Lower)
	require.Less(t, int(result.Calls[0]), len(n.From)/3)
	require.Equal(t, "lazysp with distances to the target", result.Strategy)
}

// diamond leads from s to t by a, which seems shorter, or by b.
func diamond() *estimators.EdgeList {
	return &estimators.EdgeList{Nodes: []string{"s", "a", "b", "t"}, From: []int32{0, 1, 0, 2}, To: []int32{1, 3, 2, 3}, Lower: []float64{1, 1, 2, 2}}
}

func TestAPathGoesAroundUnknownEdgesAndOverruledBounds(t *testing.T) {
	solve := func(viaA estimators.Answer, options planner.Options) (*planner.Result, error) {
		description := estimators.Description{Name: "roads", Levels: []estimators.Scope{estimators.PerAction}}
		options.Estimator = estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
			if request.Args[1] == "a" {
				return viaA, nil
			}
			return estimators.Answer{Lower: request.Cost, Upper: request.Cost, HasUpper: true, Data: strconv.Quote(request.Args[1])}, nil
		})
		return planner.ShortestPath(t.Context(), diamond(), planner.Trip{From: "s", To: "t"}, options)
	}
	result, err := solve(estimators.Answer{Unknown: true}, planner.Options{})
	require.NoError(t, err)
	require.Equal(t, []string{"s", "b", "t"}, result.Plan.Nodes)
	require.False(t, result.Optimal)
	require.Equal(t, 2.0, result.ProvenBound)
	require.Equal(t, `"b"`, result.Plan.Checks[0].Data)

	belowItsBound := estimators.Answer{Lower: 0.5, Upper: 0.5, HasUpper: true}
	_, err = solve(belowItsBound, planner.Options{})
	require.ErrorContains(t, err, "contradicts itself on (edge s a)")
	result, err = solve(belowItsBound, planner.Options{OnConflict: planner.TrustLater})
	require.NoError(t, err)
	require.Equal(t, 1.5, result.Plan.Lower)
	require.Equal(t, 1.5, result.ProvenBound)
}

func TestFaultsOfAGraphAreNamed(t *testing.T) {
	for message, spoil := range map[string]func(*estimators.EdgeList, *planner.Trip){
		`the graph has no node "x"`:                                func(_ *estimators.EdgeList, trip *planner.Trip) { trip.To = "x" },
		`two nodes are named "s"`:                                  func(g *estimators.EdgeList, _ *planner.Trip) { g.Nodes[1] = "s" },
		`the edge from "a" to "t" has the lower bound -1`:          func(g *estimators.EdgeList, _ *planner.Trip) { g.Lower[1] = -1 },
		`the edge from "s" to "a" has the lower bound NaN`:         func(g *estimators.EdgeList, _ *planner.Trip) { g.Lower[0] = math.NaN() },
		"edge 2 leads from node 0 to node 9":                       func(g *estimators.EdgeList, _ *planner.Trip) { g.To[2] = 9 },
		"From has 4 entries":                                       func(g *estimators.EdgeList, _ *planner.Trip) { g.To = nil },
		"too large":                                                func(g *estimators.EdgeList, _ *planner.Trip) { g.Lower[0] = 5e17 },
		"the heuristic has 1 value for 4 nodes":                    func(_ *estimators.EdgeList, trip *planner.Trip) { trip.Heuristic = []float64{0} },
		`the heuristic is 2 at the target "t", where it must be 0`: func(_ *estimators.EdgeList, trip *planner.Trip) { trip.Heuristic = []float64{0, 0, 0, 2} },
	} {
		graph, trip := diamond(), planner.Trip{From: "s", To: "t"}
		spoil(graph, &trip)
		_, err := planner.ShortestPath(t.Context(), graph, trip, planner.Options{})
		require.ErrorAs(t, err, new(*pddl.Error))
		require.ErrorContains(t, err, message)
	}
}
