package bound

import (
	"maps"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// Pool is some like resources, such as the robots that are free. They are the
// true atoms of a set. A user's start takes one, its end may give one back, and
// nothing else adds any. So only so many users run at once.
type Pool struct {
	users []int32
	size  int64
	sum   *Sum
	// atStart is its Makespan at the start of a plan.
	atStart model.Time
}

// pooling sorts the atoms of each predicate into the sets between which resources move.
type pooling struct {
	*model.Model
	// parent is a forest of places, and isLeaky marks the places that are added in some other way.
	parent  []int32
	isLeaky []bool
	takers  [][]int32
}

// Pools lists each whole predicate that is one, and then its parts, such as the places of each truck.
func (r *Relaxation) Pools() []*Pool {
	p := r.newPooling()
	wholes, parts := p.sets()
	maps.DeleteFunc(parts, func(root int32, places []int32) bool { return len(places) == len(wholes[r.Predicates[root]]) })
	return append(p.poolsOf(wholes), p.poolsOf(parts)...)
}

func (r *Relaxation) newPooling() *pooling {
	p := &pooling{Model: r.Model, isLeaky: make([]bool, r.Places()), takers: make([][]int32, r.Places())}
	for place := range int32(r.Places()) {
		p.parent = append(p.parent, place)
	}
	for _, action := range r.actions {
		p.addAction(action)
	}
	for i := range r.Timed {
		p.eachAdded(&r.Timed[i].Event, p.leak)
	}
	return p
}

// sets lists the atoms by their predicate, and by their root.
func (p *pooling) sets() (wholes, parts map[int32][]int32) {
	wholes, parts = map[int32][]int32{}, map[int32][]int32{}
	for place := range int32(p.Places()) {
		if predicate := p.Predicates[place]; predicate != model.NoPredicate {
			wholes[predicate] = append(wholes[predicate], place)
			parts[p.root(place)] = append(parts[p.root(place)], place)
		}
	}
	return wholes, parts
}

func (p *pooling) leak(place int32) { p.isLeaky[place] = true }

func (p *pooling) root(place int32) int32 {
	for p.parent[place] != place {
		p.parent[place] = p.parent[p.parent[place]]
		place = p.parent[place]
	}
	return place
}

func (p *pooling) eachAdded(event *model.Event, visit func(place int32)) {
	p.EachWrite(event, func(literal model.Literal) {
		if !literal.Negated() {
			visit(literal.Place())
		}
	}, func(int32) {})
}

func (p *pooling) addAction(index int32) {
	action := &p.Actions[index]
	p.eachAdded(&action.Start, p.leak)
	var taken []int32
	for _, literal := range action.Start.Needs.Literals {
		if !literal.Negated() && slices.Contains(action.Start.Sets, literal.Not()) {
			taken = append(taken, literal.Place())
			p.takers[literal.Place()] = append(p.takers[literal.Place()], index)
		}
	}
	p.eachAdded(&action.End, func(given int32) {
		at := slices.Index(taken, given)
		if at < 0 {
			at = slices.IndexFunc(taken, func(place int32) bool { return p.Predicates[place] == p.Predicates[given] })
		}
		if at < 0 {
			p.leak(given)
			return
		}
		p.parent[p.root(given)] = p.root(taken[at])
		taken = slices.Delete(taken, at, at+1)
	})
}

func (p *pooling) poolsOf(sets map[int32][]int32) (pools []*Pool) {
	for _, key := range slices.Sorted(maps.Keys(sets)) {
		pool := &Pool{}
		for _, place := range sets[key] {
			pool.users = append(pool.users, p.takers[place]...)
			if p.Init.Has(model.Positive(place)) {
				pool.size++
			}
		}
		slices.Sort(pool.users)
		pool.users = slices.Compact(pool.users)
		isLeaky := slices.ContainsFunc(sets[key], func(place int32) bool { return p.isLeaky[place] })
		if !isLeaky && pool.size > 0 && int64(len(pool.users)) > pool.size {
			pools = append(pools, pool)
		}
	}
	return pools
}

// Weigh prepares a pool for Makespan. Each use but a resource's last is followed by the separation.
func (r *Relaxation) Weigh(pool *Pool) {
	pool.sum = r.NewSum(func(action int32) fixed.Rational {
		if _, isUser := slices.BinarySearch(pool.users, action); isUser {
			return fixed.Whole(r.Actions[action].Duration.Least + r.Separation)
		}
		return fixed.Rational{}
	})
}

// Makespan is when the pool's work is over at best, if it is shared evenly from the
// earliest start of any user on. The path must have been through the situation last.
func (p *Pool) Makespan(at *Situation, path *CriticalPath) model.Time {
	return p.share(p.sum.Least(at), at, path)
}

func (p *Pool) share(total fixed.Rational, at *Situation, path *CriticalPath) model.Time {
	if total.Sign() == 0 {
		return 0
	}
	first := model.Never
	for _, user := range p.users {
		if start := 2 * path.position[user]; path.waiting[start] == 0 {
			first = min(first, path.times[start])
		}
	}
	return min(first+model.Floor(total.Quo(fixed.Whole(p.size)).Ceil())-at.Separation, model.Never)
}
