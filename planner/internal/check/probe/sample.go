package probe

import (
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/statespace"
)

// The bounds of the random walks. Edges are counted since they are all kept.
const (
	walkSteps   = 6000
	longestWalk = 150
	mostEdges   = 2_000_000
)

// edge is an action in a sampled state.
type edge struct{ state, label int32 }

// sample is the states that random walks have met, with all their edges.
type sample struct {
	task     *fdr.Task
	walker   *statespace.TaskWalker
	vertices [][]uint64
	// subjects are the task's actions or, if areValues, the values that those read.
	subjects    []fdr.Action
	areValues   bool
	description estimators.Description
	// states lists, by label, where a subject applies or is read.
	states [][]int32
}

func walk(ctx context.Context, task *fdr.Task, random *rand.Rand) (*sample, error) {
	space := statespace.New(task)
	s := &sample{task: task, subjects: task.Actions, walker: space.NewTaskWalker(), states: make([][]int32, len(task.Actions))}
	seen, kept := map[string]bool{}, 0
	vertex := space.Start()
	var edges statespace.Edges
	for step := 0; step < walkSteps && kept < mostEdges; step++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
		s.walker.Successors(vertex, &edges)
		if key := keyOf(vertex); !seen[key] {
			for _, label := range edges.Labels {
				s.states[label] = append(s.states[label], int32(len(s.vertices)))
			}
			seen[key], s.vertices, kept = true, append(s.vertices, vertex), kept+len(edges.Labels)
		}
		if len(edges.Labels) == 0 || random.IntN(longestWalk) == 0 {
			vertex = space.Start()
		} else {
			at := s.chooseStep(edges.Labels, random) * len(vertex)
			vertex = slices.Clone(edges.Targets[at : at+len(vertex)])
		}
	}
	return s, nil
}

// turnTo makes values the subjects. Reads lists those of each action. The walks took made-up
// values, so one counts as read in every state that has the atoms of one where it is.
func (s *sample) turnTo(values []fdr.Action, reads [][]int32) {
	groupOf, groups := s.groupByAtoms()
	readIn := make([][]int32, len(values))
	for action, read := range reads {
		for _, value := range read {
			for _, state := range s.states[action] {
				readIn[value] = append(readIn[value], groupOf[state])
			}
		}
	}
	states := make([][]int32, len(values))
	for value, list := range readIn {
		slices.Sort(list)
		for _, group := range slices.Compact(list) {
			states[value] = append(states[value], groups[group]...)
		}
		slices.Sort(states[value])
	}
	s.subjects, s.states, s.areValues = values, states, true
}

// groupByAtoms puts together the states that differ only in numbers.
func (s *sample) groupByAtoms() (groupOf []int32, groups [][]int32) {
	indexes := map[string]int32{}
	for state, vertex := range s.vertices {
		key := strings.Join(s.atoms(vertex), "")
		if _, exists := indexes[key]; !exists {
			indexes[key] = int32(len(groups))
			groups = append(groups, nil)
		}
		group := indexes[key]
		groupOf = append(groupOf, group)
		groups[group] = append(groups[group], int32(state))
	}
	return groupOf, groups
}

// atoms lists those that hold and may change.
func (s *sample) atoms(vertex []uint64) (atoms []string) {
	values := make([]int32, len(s.task.Variables))
	s.walker.Unpack(vertex, values)
	for v, value := range values {
		if atom := s.task.Variables[v].Atoms[value]; atom != "" {
			atoms = append(atoms, atom)
		}
	}
	return atoms
}

func keyOf(vertex []uint64) string {
	var key []byte
	for _, word := range vertex {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	return string(key)
}

// chooseStep gives each action name the same chance, or a van that has a hundred
// roads to choose from would hardly ever load.
func (s *sample) chooseStep(labels []int32, random *rand.Rand) int {
	var names []string
	byName := map[string][]int{}
	for i, label := range labels {
		name := s.task.Actions[label].Name
		if byName[name] = append(byName[name], i); len(byName[name]) == 1 {
			names = append(names, name)
		}
	}
	return pick(byName[pick(names, random)], random)
}

func pick[T any](items []T, random *rand.Rand) T { return items[random.IntN(len(items))] }

// request spells an edge with its state, whatever the level.
func (s *sample) request(e edge, level int) estimators.Request {
	action, vertex := s.subjects[e.label], s.vertices[e.state]
	request := costing.About(s.description, action.Name, action.Args)
	request.Level, request.State = level, append([]string{}, s.task.AlwaysTrue...)
	if !s.areValues {
		request.Cost, _ = s.walker.ExactCost(vertex, e.label).Float64()
	} else if action.Exact != nil {
		request.Cost, _ = action.Exact.Float64()
	}
	request.State = append(request.State, s.atoms(vertex)...)
	slices.Sort(request.State)
	for name, number := range s.walker.Values(vertex) {
		if request.Values == nil {
			request.Values = map[string]float64{}
		}
		request.Values[name], _ = number.Float64()
	}
	return request
}

// differences lists what holds in b's state and not in a's, and the reverse under "not".
func differences(a, b estimators.Request) (found []string) {
	for _, atom := range b.State {
		if _, shared := slices.BinarySearch(a.State, atom); !shared {
			found = append(found, atom)
		}
	}
	for _, atom := range a.State {
		if _, shared := slices.BinarySearch(b.State, atom); !shared {
			found = append(found, "(not "+atom+")")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(b.Values)) {
		if before, defined := a.Values[name]; !defined || before != b.Values[name] {
			found = append(found, fmt.Sprintf("(= %s %v)", name, b.Values[name]))
		}
	}
	return found
}
