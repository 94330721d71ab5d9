package scp

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// scoring is a way to weigh a member's estimate against the costs that it takes
// from others. None is best on all tasks, so they take turns.
type scoring int

const (
	perStolen scoring = iota
	perStolenWithNoise
	perRootOfStolen
	estimateAlone
	scorings
)

func (how scoring) score(m *member, sample int, random *rand.Rand) float64 {
	score, stolen := float64(m.distances[m.located[sample]]), max(1, m.stolen)
	switch how {
	case perStolenWithNoise:
		score *= math.Exp(0.5*random.NormFloat64()) / stolen
	case perRootOfStolen:
		score /= math.Sqrt(stolen)
	case estimateAlone:
		score *= 1 + 0.1*random.Float64()
	default:
		score /= stolen
	}
	// Ties go to the member that takes less, and then to chance.
	return (score + 1e-9/stolen) * (1 + 1e-6*random.Float64())
}

// rank sorts the pool for a sample, best score first. To save time it mostly
// leaves out the large members that have seldom been of use.
func (h *Heuristic) rank(sample int, how scoring, random *rand.Rand) []*member {
	type scored struct {
		*member
		score float64
	}
	all, bytes := make([]scored, 0, len(h.pool)), 0
	for _, m := range h.pool {
		bytes += m.system.Bytes()
	}
	for _, m := range h.pool {
		size := float64(m.system.Bytes()*len(h.pool)) / float64(bytes)
		if random.Float64()*size > float64(m.uses+1)/float64(m.offers+1) && len(all) > 0 {
			continue
		}
		all = append(all, scored{m, how.score(m, sample, random)})
	}
	slices.SortFunc(all, func(a, b scored) int { return cmp.Compare(b.score, a.score) })
	members := make([]*member, len(all))
	for i := range all {
		members[i] = all[i].member
	}
	return members
}

// mutate puts the members of a good order before the ranked ones, and then
// moves a few that could estimate more towards the front.
func mutate(parent *order, ranked []*member, sample int, random *rand.Rand) []*member {
	members, got := make([]*member, 0, len(ranked)), map[*member]int32{}
	for _, s := range parent.shares {
		members = append(members, s.member)
		got[s.member] = s.distances[s.member.located[sample]]
	}
	for _, m := range ranked {
		if _, has := got[m]; !has {
			members = append(members, m)
		}
	}
	unmet := func(at int) int32 { return members[at].distances[members[at].located[sample]] - got[members[at]] }
	for range 1 + random.IntN(3) {
		from := random.IntN(len(members))
		if other := random.IntN(len(members)); unmet(other) > unmet(from) {
			from = other
		}
		moved := members[from]
		to := random.IntN(2) * random.IntN(1+min(from, len(parent.shares)))
		members = slices.Insert(slices.Delete(members, from, from+1), to, moved)
	}
	return members
}

// credit notes which members the order had a use for.
func (o *order) credit() {
	for _, m := range o.tried {
		m.offers++
	}
	for _, s := range o.shares {
		if s.distances[s.member.located[o.sample]] > 0 {
			s.member.uses++
		}
	}
	o.tried = nil
}
