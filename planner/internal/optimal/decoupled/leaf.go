package decoupled

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
)

// workPerLookUp is that of a map which has outgrown the caches.
const workPerLookUp = 70

// leaf numbers the price lists of one factor, and remembers how they follow each other.
type leaf struct {
	*factor
	// A setting says which of the leaf's actions the centre allows.
	settings       [][]bool
	settingNumbers map[string]int32

	lists       []priceList
	listNumbers map[string]int32
	moves       map[[2]int32]move
	handicaps   map[[2]int32]fixed.Cost

	// prices is by state, and infinite between calls. reached lists the states where it is not.
	prices  []fixed.Cost
	reached []int32
	open    queue
	name    []byte
	// work and bytes are what it has used since they were last taken.
	work, bytes int
}

// priceList has the cheapest way to each state that a leaf can be in, after some path
// of the centre. States that are no cheaper than the goal are left out.
type priceList struct {
	// The first entries are the frontier: those from which an edge would improve the list
	// if the centre allowed it. Lists with the same frontier and goal have the same future.
	entries  []entry
	frontier int
	goal     fixed.Cost
}

// move leads to a list, whose prices are all lower than the true ones by the cost.
type move struct {
	list int32
	cost fixed.Cost
}

func newLeaf(f *factor) *leaf {
	l := &leaf{factor: f, prices: slices.Repeat([]fixed.Cost{fixed.Infinite}, len(f.edges))}
	l.settingNumbers, l.listNumbers = map[string]int32{}, map[string]int32{}
	l.moves, l.handicaps = map[[2]int32]move{}, map[[2]int32]fixed.Cost{}
	// List 0 is that of a leaf which has had no chance to move.
	l.lists = []priceList{{entries: []entry{{}}, frontier: 1, goal: fixed.Infinite}}
	return l
}

// settingIn numbers the setting of a state of the centre.
func (l *leaf) settingIn(centre []int32) int32 {
	allowed := make([]bool, len(l.guards))
	l.name = l.name[:0]
	for label, guard := range l.guards {
		if allowed[label] = fdr.Holds(guard, centre); allowed[label] {
			l.name = binary.AppendUvarint(l.name, uint64(label))
		}
	}
	l.work += 100 + 6*len(allowed)
	number, known := l.settingNumbers[string(l.name)]
	if !known {
		number = int32(len(l.settings))
		l.settingNumbers[string(l.name)] = number
		l.settings = append(l.settings, allowed)
		l.bytes += bytesPerState + len(allowed) + len(l.name)
	}
	return number
}

// advance lets the leaf take all the steps that a setting allows.
func (l *leaf) advance(list, setting int32) move {
	l.work += workPerLookUp
	if l.lists[list].frontier == 0 {
		return move{list: list}
	}
	next, known := l.moves[[2]int32{list, setting}]
	if !known {
		next = l.number(l.close(&l.lists[list], l.settings[setting]))
		l.moves[[2]int32{list, setting}] = next
		l.work += 300
		l.bytes += bytesPerEdge
	}
	return next
}

func (l *leaf) load(list *priceList) {
	for _, e := range list.entries {
		l.prices[e.state] = e.price
		l.reached = append(l.reached, e.state)
	}
	l.work += 4 * len(list.entries)
}

func (l *leaf) unload() {
	for _, state := range l.reached {
		l.prices[state] = fixed.Infinite
	}
	l.reached = l.reached[:0]
}

// close loads a list and lowers its prices by the allowed edges. It returns the goal's.
func (l *leaf) close(list *priceList, allowed []bool) (goal fixed.Cost) {
	l.load(list)
	goal = list.goal
	expand := func(from entry) {
		if l.isGoal[from.state] {
			goal = min(goal, from.price)
		}
		for _, e := range l.edges[from.state] {
			if price := from.price + e.cost; allowed[e.label] && price < min(l.prices[e.to], goal) {
				if l.prices[e.to] == fixed.Infinite {
					l.reached = append(l.reached, e.to)
				}
				l.prices[e.to] = price
				l.open.push(entry{price, e.to})
				l.work += 30
			}
		}
		l.work += 10 + 3*len(l.edges[from.state])
	}
	for _, e := range list.entries[:list.frontier] {
		expand(e)
	}
	for len(l.open) > 0 {
		if next := l.open.pop(); next.price == l.prices[next.state] {
			expand(next)
		}
	}
	return goal
}

// number unloads the prices into a list.
func (l *leaf) number(goal fixed.Cost) move {
	defer l.unload()
	var frontier, others []entry
	least := goal
	for _, state := range l.reached {
		price := l.prices[state]
		improves := func(e edge) bool { return price+e.cost < min(l.prices[e.to], goal) }
		switch {
		case price >= goal:
		case slices.ContainsFunc(l.edges[state], improves):
			frontier = append(frontier, entry{price, state})
			least = min(least, price)
		default:
			others = append(others, entry{price, state})
		}
		l.work += 25 + 2*len(l.edges[state])
	}
	slices.SortFunc(frontier, func(a, b entry) int { return cmp.Compare(a.state, b.state) })
	list := priceList{entries: slices.Concat(frontier, others), frontier: len(frontier), goal: goal}
	if goal < fixed.Infinite {
		list.goal -= least
	}
	l.name = binary.AppendVarint(l.name[:0], list.goal)
	for i := range list.entries {
		e := &list.entries[i]
		e.price -= least
		if i < list.frontier {
			l.name = binary.AppendVarint(binary.AppendUvarint(l.name, uint64(e.state)), e.price)
		}
	}
	l.work += 300 + 40*len(frontier)
	number, known := l.listNumbers[string(l.name)]
	if !known {
		number = int32(len(l.lists))
		l.listNumbers[string(l.name)] = number
		l.lists = append(l.lists, list)
		l.bytes += bytesPerState + 16*len(list.entries) + len(l.name)
	}
	return move{number, least}
}

// handicap is the most, and at least 0, by which the goal may turn out more expensive after one list than after another.
func (l *leaf) handicap(list, other int32) fixed.Cost {
	if list == other {
		return 0
	}
	l.work += workPerLookUp
	most, known := l.handicaps[[2]int32{list, other}]
	if known {
		return most
	}
	own, theirs := &l.lists[list], &l.lists[other]
	most = 0
	compare := func(ownPrice, theirPrice fixed.Cost) {
		if ownPrice == fixed.Infinite {
			most = fixed.Infinite
		} else {
			most = max(most, ownPrice-theirPrice)
		}
	}
	if theirs.goal < fixed.Infinite {
		compare(own.goal, theirs.goal)
	}
	if most < fixed.Infinite {
		l.load(own)
		for _, e := range theirs.entries[:theirs.frontier] {
			compare(min(l.prices[e.state], own.goal), e.price)
		}
		l.unload()
	}
	l.handicaps[[2]int32{list, other}] = most
	l.work += 150 + 4*theirs.frontier
	l.bytes += bytesPerEdge
	return most
}

// steps returns a cheapest way to the goal under a sequence of settings, as the actions to take under each.
func (l *leaf) steps(settings []int32) [][]int32 {
	// An arrival is the last step to a state, and the arrival before it.
	type arrival struct {
		time   int
		action int32
		before *arrival
	}
	arrivals := make([]*arrival, len(l.edges))
	prices := slices.Clone(l.prices)
	prices[0] = 0
	best := int32(-1)
	for time, setting := range settings {
		for state, price := range prices {
			if price < fixed.Infinite {
				l.open.push(entry{price, int32(state)})
			}
		}
		for len(l.open) > 0 {
			from := l.open.pop()
			if from.price != prices[from.state] {
				continue
			}
			if l.isGoal[from.state] && (best < 0 || from.price < prices[best]) {
				best = from.state
			}
			for _, e := range l.edges[from.state] {
				if price := from.price + e.cost; l.settings[setting][e.label] && price < prices[e.to] {
					prices[e.to] = price
					arrivals[e.to] = &arrival{time, l.actions[e.label], arrivals[from.state]}
					l.open.push(entry{price, e.to})
				}
			}
			l.work += 50 + 3*len(l.edges[from.state])
		}
	}
	steps := make([][]int32, len(settings))
	for a := arrivals[best]; a != nil; a = a.before {
		steps[a.time] = slices.Insert(steps[a.time], 0, a.action)
	}
	return steps
}
