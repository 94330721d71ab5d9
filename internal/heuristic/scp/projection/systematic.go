package projection

import (
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

const (
	// maxCandidates bounds the memory of the list of patterns.
	maxCandidates  = 1 << 20
	maxCachedBytes = 32 << 20
	// deadEndSamples is how many of the latest samples are tested for dead ends.
	deadEndSamples = 200
	// passes is the least number of times that a round starts over.
	passes = 3
)

// Systematic selects patterns as Sys-SCP does (Seipp, IJCAI 2019). It goes
// through the causally connected patterns from small to large, and takes each
// that still gains something from the costs that the earlier ones left over.
type Systematic struct {
	task   *model.Task
	graph  *model.CausalGraph
	solver abstraction.Solver

	goals []int32
	// goalChildren lists, per variable, the goal variables it is a parent of.
	goalChildren [][]int32
	// candidates is in breadth-first order; the first extended have had their
	// extensions by one variable added.
	candidates abstraction.Interner[int32]
	extended   int
	// known has an entry for each candidate that was tried.
	known       []candidate
	cachedBytes int
}

// candidate saves later passes from projecting again.
type candidate struct {
	// system is nil if the projection was not made or not kept.
	system *abstraction.System
	// exceeds is a size that the projection is known to be above.
	exceeds int
	taken   bool
}

// NewSystematic returns a generator that has taken no pattern yet.
func NewSystematic(task *model.Task) *Systematic {
	return &Systematic{task: task, graph: model.NewCausalGraph(task)}
}

// Generate returns projections that it has not returned before.
func (s *Systematic) Generate(request abstraction.Request) []*abstraction.System {
	if s.goalChildren == nil {
		s.start(request.Meter)
	}
	var found []*abstraction.System
	meter, b := request.Meter, newBuilder(s.task, request.Roots)
	limit, share := meter.Limit, meter.Left()/passes
	for !meter.Exhausted() {
		meter.Limit = min(limit, meter.Spent+share+1)
		more := s.pass(b, &request)
		meter.Limit = limit
		if len(more) == 0 {
			// Nothing is left among the first patterns, so one pass gets all the rest.
			return append(found, s.pass(b, &request)...)
		}
		found = append(found, more...)
	}
	return found
}

func (s *Systematic) start(meter *model.Meter) {
	s.goals = s.graph.Support(s.task.Goal, meter)
	s.goalChildren = make([][]int32, len(s.task.Domain))
	s.candidates.Reset()
	for _, goal := range s.goals {
		s.candidates.Add([]int32{goal})
		for _, parent := range s.graph.Parents(goal, meter) {
			s.goalChildren[parent] = append(s.goalChildren[parent], goal)
		}
	}
}

// pass partitions the full costs among patterns that are not taken yet.
func (s *Systematic) pass(b *builder, request *abstraction.Request) (found []*abstraction.System) {
	meter, remaining := request.Meter, slices.Clone(request.Costs)
	samples := request.Samples[max(0, len(request.Samples)-deadEndSamples):]
	dead := make([]bool, len(samples))
	maxSize := int(min(meter.Left()/200, 1<<20)) + 256
	for next := 0; !meter.Exhausted() && request.MaxBytes > 0 && s.reach(next, meter); next++ {
		meter.Add(5)
		if next == len(s.known) {
			s.known = append(s.known, candidate{})
		}
		c := &s.known[next]
		if c.taken || 2*c.exceeds > maxSize {
			continue
		}
		system := c.system
		if system == nil {
			system = b.build(s.candidates.At(next), maxSize, meter)
			if system == nil {
				if !meter.Exhausted() {
					c.exceeds = maxSize
				}
				continue
			}
		}
		distances := s.solver.Distances(system, remaining, abstraction.Everywhere, meter)
		c.taken = gains(system, distances, samples, dead, meter)
		if c.system == nil && (c.taken || s.cachedBytes < maxCachedBytes) {
			c.system, s.cachedBytes = b.keep(), s.cachedBytes+system.Bytes()
		}
		if c.taken {
			s.solver.Consume(system, distances, remaining, meter)
			found, c.system = append(found, c.system), nil
			request.MaxBytes = request.MaxBytes - system.Bytes()
			s.cachedBytes = s.cachedBytes - system.Bytes()
		}
	}
	return found
}

// gains reports whether the distances raise some state's estimate or find a
// sample dead that was not known to be.
func gains(system *abstraction.System, distances []int32, samples [][]int32, dead []bool, meter *model.Meter) bool {
	gain := slices.ContainsFunc(distances, func(d int32) bool { return d > 0 && d != abstraction.Infinite })
	if slices.Contains(distances[1:], abstraction.Infinite) {
		for i, sample := range samples {
			if !dead[i] && distances[system.Mapping.Locate(sample)] == abstraction.Infinite {
				dead[i], gain = true, true
			}
		}
		meter.Add(10 * len(samples))
	}
	return gain
}

// reach lists candidates until there is one of that number, if it can.
func (s *Systematic) reach(number int, meter *model.Meter) bool {
	var larger []int32
	for ; number >= s.candidates.Len(); s.extended++ {
		if s.extended == s.candidates.Len() || number >= maxCandidates || meter.Exhausted() {
			return false
		}
		pattern := s.candidates.At(s.extended)
		for _, member := range pattern {
			for _, v := range slices.Concat(s.graph.Parents(member, meter), s.goalChildren[member]) {
				if at, has := slices.BinarySearch(pattern, v); !has {
					larger = slices.Insert(append(larger[:0], pattern...), at, v)
					s.candidates.Add(larger)
				}
				meter.Add(60)
			}
		}
	}
	return true
}
