package flows

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/flow"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/statespace"
)

const (
	workPerEdge, workPerVariable = 100, 4
	// witnessBudget bounds one look for states.
	witnessBudget = 300 * engine.Millisecond
)

// witnesses finds an edge for each question, unless that is hard. It makes up no state: an
// estimator sees only those that the known answers leave reachable. The search goes on
// from a state only if that has a new fact, or a new pair of a place and a level.
func (e *Engine) witnesses(ctx context.Context, questions []question) (found []ledger.Edge) {
	costs := e.board.Costs
	open := map[int32][]question{}
	var pairs [][2]int32
	for _, q := range questions {
		open[q.action] = append(open[q.action], q)
		if pair := [2]int32{q.Place.Var, q.Where.Var}; q.Where != flow.Anywhere && !slices.Contains(pairs, pair) {
			pairs = append(pairs, pair)
		}
	}
	walker, reader := e.Space.NewTaskWalker(), costs.NewReader()
	state, seen := make([]int32, len(e.Task.Variables)), newNovelty(e.Task, pairs)
	var edges statespace.Edges
	limit := e.turn + witnessBudget
	for queue := [][]uint64{e.Space.Start()}; len(queue) > 0 && len(found) < len(questions) && e.turn < limit && ctx.Err() == nil; queue = queue[1:] {
		vertex := queue[0]
		edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
		walker.Successors(vertex, &edges)
		e.turn += engine.Work(len(edges.Labels) * (workPerEdge + workPerVariable*len(state)))
		walker.Unpack(vertex, state)
		for _, label := range edges.Labels {
			at := slices.IndexFunc(open[label], func(q question) bool { return q.Where == flow.Anywhere || state[q.Where.Var] == q.Where.Value })
			if at >= 0 && reader.Known(vertex, label).Next == open[label][at].level {
				open[label] = slices.Delete(open[label], at, at+1)
				found = append(found, costs.EdgeAt(vertex, label))
			}
		}
		for i, label := range edges.Labels {
			target := edges.Targets[i*len(vertex):][:len(vertex)]
			walker.Unpack(target, state)
			if seen.isNew(state) && reader.Known(vertex, label).Lower < fixed.Infinite {
				seen.add(state)
				queue = append(queue, slices.Clone(target))
			}
		}
	}
	return found
}

// novelty remembers the facts of some states, and the values of some pairs of variables.
type novelty struct {
	facts  [][]bool
	pairs  [][2]int32
	joints map[[3]int32]bool
}

func newNovelty(task *fdr.Task, pairs [][2]int32) *novelty {
	n := &novelty{pairs: pairs, joints: map[[3]int32]bool{}}
	for _, variable := range task.Variables {
		if !variable.Derived {
			n.facts = append(n.facts, make([]bool, len(variable.Atoms)))
		}
	}
	return n
}

func (n *novelty) joint(pair int, state []int32) [3]int32 {
	return [3]int32{int32(pair), state[n.pairs[pair][0]], state[n.pairs[pair][1]]}
}

func (n *novelty) isNew(state []int32) bool {
	for variable, values := range n.facts {
		if !values[state[variable]] {
			return true
		}
	}
	for pair := range n.pairs {
		if !n.joints[n.joint(pair, state)] {
			return true
		}
	}
	return false
}

func (n *novelty) add(state []int32) {
	for variable, values := range n.facts {
		values[state[variable]] = true
	}
	for pair := range n.pairs {
		n.joints[n.joint(pair, state)] = true
	}
}
