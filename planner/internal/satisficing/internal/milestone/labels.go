package milestone

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/meansends"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
)

const noLabel = -1

// label is a path that has passed the milestones before its place.
type label struct {
	length fixed.Cost
	last   uint32
	place  int32
	// parent is the label that it extends, and rival the one stored before it at the same place.
	parent, rival int32
	// estimate is the length of the whole plan if the rest goes as before. It includes bias, which is noise.
	estimate, bias fixed.Cost
	// variables is a hash of all variables but levels, and progress one of the goal's.
	variables, progress uint64
	// refilled is what its last step replenished, and offered what refills from here are queued for.
	refilled, offered structure.Resources
	// employed is the vehicle whose burden it has borne last, or None.
	employed int32
	// spare counts the refills that it has beyond the plan's.
	spare  int32
	isDone bool
	// isInserted says that its last step is not one of the plan's.
	isInserted bool
}

// labels are those of one insertion.
type labels struct {
	all      []label
	vertices []uint64
	// newest is by place.
	newest []int32
}

func (p *Planner) pathOf(id int32) meansends.Path {
	words, l := len(p.Start), &p.labels.all[id]
	return meansends.Path{Vertex: p.labels.vertices[int(id)*words:][:words], Length: l.length, Last: l.last}
}

func mix(hash, word uint64) uint64 {
	hash = (hash ^ word) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}

// store completes a label from its path and keeps it, unless it is of no use
// beside those at its place. It returns its index, or noLabel.
func (p *Planner) store(l label, path *meansends.Path) int32 {
	l.length, l.last = path.Length, path.Last
	l.variables, l.progress = 0, 0
	for i, word := range path.Vertex {
		l.variables = mix(l.variables, word&p.variableBits[i])
	}
	for _, v := range p.target.Variables {
		l.progress = mix(l.progress, 1+uint64(p.Value(path.Vertex, v)))
	}
	l.isDone = p.isReached(path.Vertex)
	if l.isDone && p.target.Ways != nil {
		l.progress++
	}
	p.Charge(workPerLabel + 3*len(path.Vertex))
	if p.isRedundant(&l, path.Vertex) {
		return noLabel
	}
	l.estimate = l.length + l.bias + p.plan.length() - p.plan.lengths[p.plan.ends[l.place]]
	for _, change := range p.Changes(p.stateAt(l.place), path.Vertex) {
		l.estimate = min(l.estimate+p.detour(l.place, change), meansends.Far)
	}
	id := int32(len(p.labels.all))
	l.rival, p.labels.newest[l.place] = p.labels.newest[l.place], id
	p.labels.all = append(p.labels.all, l)
	p.labels.vertices = append(p.labels.vertices, path.Vertex...)
	return id
}

// isRedundant reports that a label is dominated, or that enough others have got as far with the goal.
func (p *Planner) isRedundant(l *label, vertex []uint64) bool {
	alike := 0
	for id := p.labels.newest[l.place]; id != noLabel; id = p.labels.all[id].rival {
		other := &p.labels.all[id]
		p.Charge(4)
		if other.progress != l.progress {
			continue
		}
		if other.variables == l.variables && other.length <= l.length && p.HasNoWorseNumbers(p.pathOf(id).Vertex, vertex) {
			return true
		}
		alike++
	}
	return !l.isDone && alike >= maxAlike
}
