package abstraction

import (
	"math"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// Unneeded is the saturated cost of a label that no abstract plan uses.
const Unneeded = math.MinInt32

// maxRemaining bounds a finite cost, so that with any distance it stays below Infinite.
const maxRemaining = int64(heuristic.MaxValue / 2)

// Everywhere asks Distances for all states' distances.
const Everywhere = -1

// Solver is one goroutine's scratch memory. A slice that one of its methods
// returns is valid until that method's next call.
type Solver struct {
	labelCosts, distances, saturated []int32
	queue                            Queue
}

// Distances returns each state's cost to a goal under the operators' costs.
// Given a state as perimeter, it cuts all distances to that state's.
func (v *Solver) Distances(s *System, costs []int32, perimeter int32, meter *model.Meter) []int32 {
	v.priceLabels(s, costs)
	v.distances = Resize(v.distances, s.States())
	distances, labelCosts := v.distances, v.labelCosts
	for state := range distances {
		distances[state] = Infinite
	}
	v.queue.Reset()
	for _, goal := range s.Goals {
		distances[goal] = 0
		v.queue.Push(0, goal)
	}
	meter.Add(100 + s.operators + 3*len(s.Labels) + len(distances))
	for !v.queue.Empty() && !meter.Cancelled() {
		distance, state := v.queue.Pop()
		if distance != distances[state] {
			continue
		}
		if perimeter != Everywhere && distance == distances[perimeter] {
			for other := range distances {
				distances[other] = min(distances[other], distance)
			}
			break
		}
		arcs := s.Into(state)
		for _, arc := range arcs {
			// With an Infinite cost the unsigned sum is below no distance.
			if through := uint32(distance) + uint32(labelCosts[arc.Label]); through < uint32(distances[arc.From]) {
				distances[arc.From] = min(int32(through), heuristic.MaxValue)
				v.queue.Push(distances[arc.From], arc.From)
			}
		}
		meter.Add(36 + 5*len(arcs)/2)
	}
	return distances
}

// LabelCosts returns the cost of each label in the last call of Distances.
func (v *Solver) LabelCosts() []int32 { return v.labelCosts }

func (v *Solver) priceLabels(s *System, costs []int32) {
	v.labelCosts = Resize(v.labelCosts, len(s.Labels))
	for i := range s.Labels {
		cheapest := Infinite
		for _, operator := range s.Labels[i].Operators {
			cheapest = min(cheapest, costs[operator])
		}
		v.labelCosts[i] = cheapest
	}
}

// Saturate returns the least cost of each label that keeps the distances
// admissible. It is negative for a label that only leads away from the goal.
func (v *Solver) Saturate(s *System, distances []int32, meter *model.Meter) []int32 {
	v.saturated = Resize(v.saturated, len(s.Labels))
	saturated := v.saturated
	for i := range s.Labels {
		saturated[i] = Unneeded
		if s.Labels[i].Loops {
			saturated[i] = 0
		}
	}
	for state, distance := range distances {
		if distance == Infinite {
			continue
		}
		for _, arc := range s.Into(int32(state)) {
			if from := distances[arc.From]; from != Infinite {
				saturated[arc.Label] = max(saturated[arc.Label], from-distance)
			}
		}
	}
	meter.Add(50 + 2*len(s.Labels) + 6*len(distances) + 3*len(s.arcs)/2)
	return saturated
}

// Consume takes from costs what the distances need of them.
func (v *Solver) Consume(s *System, distances, costs []int32, meter *model.Meter) {
	for label, needed := range v.Saturate(s, distances, meter) {
		if needed == 0 {
			continue
		}
		for _, operator := range s.Labels[label].Operators {
			if needed == Unneeded {
				costs[operator] = Infinite
			} else if costs[operator] != Infinite {
				costs[operator] = int32(min(int64(costs[operator])-int64(needed), maxRemaining))
			}
		}
	}
	meter.Add(s.operators)
}
