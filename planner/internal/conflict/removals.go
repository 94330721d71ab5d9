package conflict

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/statespace"
)

// Removals are the steps that an estimator has declared infeasible in a run. It is
// never asked again: any other step counts as possible. A nil one has none.
type Removals struct {
	book   *ledger.Book
	space  *statespace.Space
	labels map[string]int32
}

// NewRemovals reads a run's answers about a task in which no two actions have one name.
func NewRemovals(task *fdr.Task, space *statespace.Space, book *ledger.Book) *Removals {
	r := &Removals{book: book, space: space, labels: map[string]int32{}}
	for label, action := range task.Actions {
		r.labels[action.String()] = int32(label)
	}
	return r
}

// needsStates reports whether a step may be infeasible in some states only.
func (r *Removals) needsStates() bool { return r != nil && r.book.SeesStates() && !r.book.NeedsIDs() }

// labelsFor has the run's label for each action of another task, or -1.
func (r *Removals) labelsFor(task *fdr.Task) []int32 {
	labels := slices.Repeat([]int32{-1}, len(task.Actions))
	for i, action := range task.Actions {
		if label, found := r.labels[action.String()]; found {
			labels[i] = label
		}
	}
	return labels
}

// dropOperators removes what is infeasible in every state.
func (r *Removals) dropOperators(task *fdr.Task) {
	if r == nil {
		return
	}
	labels := r.labelsFor(task)
	task.Operators = slices.DeleteFunc(task.Operators, func(operator fdr.Operator) bool {
		return labels[operator.Action] >= 0 && r.book.Floor(labels[operator.Action]) >= fixed.Infinite
	})
}

// twins takes each step of a search in the run's own graph too, since the answers
// are about its vertices. Both tasks keep the whole state. A nil one rules nothing out.
type twins struct {
	reader *ledger.Reader
	walker statespace.Walker
	labels []int32
	// vertices has one for each state of the search, or nil where the run's graph has none.
	vertices [][]uint64
	current  []uint64
	edges    statespace.Edges
}

func (r *Removals) twinsOf(task *fdr.Task) *twins {
	if !r.needsStates() {
		return nil
	}
	return &twins{reader: r.book.NewReader(), walker: r.space.NewWalker(), labels: r.labelsFor(task), vertices: [][]uint64{r.space.Start()}}
}

// moveTo takes up a state of the search, by its number.
func (t *twins) moveTo(state int) {
	if t == nil {
		return
	}
	t.current, t.vertices[state] = t.vertices[state], nil
	t.edges.Labels, t.edges.Targets = t.edges.Labels[:0], t.edges.Targets[:0]
	if t.current != nil {
		t.walker.Successors(t.current, &t.edges)
	}
}

func (t *twins) isRuledOut(label int32) bool {
	return t != nil && slices.Contains(t.edges.Labels, t.labels[label]) && t.reader.Known(t.current, t.labels[label]).Lower >= fixed.Infinite
}

// follow notes that a step has led the search to its next new state.
func (t *twins) follow(label int32) {
	if t == nil {
		return
	}
	var target []uint64
	if at, width := slices.Index(t.edges.Labels, t.labels[label]), len(t.current); at >= 0 {
		target = slices.Clone(t.edges.Targets[at*width : (at+1)*width])
	}
	t.vertices = append(t.vertices, target)
}
