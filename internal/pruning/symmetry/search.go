package symmetry

import "slices"

const (
	// maxAttempts bounds the failed choices while looking for one generator.
	maxAttempts = 32
	// maxBytes bounds the generators and the moves that are made of them.
	maxBytes = 64 << 20
)

// searcher looks for generators by individualisation and refinement. It makes
// choices in two partitions at once, until they agree but for single facts.
// That moves as few facts as it can, so interchangeable objects show up as swaps.
type searcher struct {
	*meter
	verifier    *verifier
	left, right *partition
	orbits      []int32 // a union-find forest over facts
	generators  []permutation
	attempts    int
	bytes       int
}

// findGenerators returns verified symmetries: all that it takes to generate
// the group, unless a limit is met.
func findGenerators(m *model, graph *structure, budget *meter) []permutation {
	if budget.stopped() {
		return nil
	}
	graph.colourFacts(m)
	s := &searcher{meter: budget, left: newPartition(graph, budget), orbits: identity(m.facts())}
	if s.stopped() || s.smallestCell() < 0 {
		return nil
	}
	s.verifier, s.right = newVerifier(m, budget), s.left.clone()
	// Half of the budget is kept for the way back, where generators are found.
	s.explore(budget.limit - (budget.limit-budget.spent)/2)
	return s.generators
}

// explore finds the symmetries that fix all facts chosen so far: first those
// that also fix one more, then one for each orbit that this fact can move to.
func (s *searcher) explore(descentLimit int64) {
	cell := s.smallestCell()
	if cell < 0 || s.stopped() {
		return
	}
	candidates := slices.Sorted(slices.Values(s.left.members(cell)))
	base, splits := candidates[0], len(s.left.splits)
	if s.spent < descentLimit {
		s.left.individualise(base)
		s.right.individualise(base)
		s.explore(descentLimit)
		s.left.undo(splits)
		s.right.undo(splits)
	}
	var refused []int32
	for _, image := range candidates[1:] {
		if s.stopped() || s.bytes > maxBytes {
			return
		}
		sameOrbit := func(fact int32) bool { return s.orbit(fact) == s.orbit(image) }
		s.spend(3 * len(refused))
		if sameOrbit(base) || slices.ContainsFunc(refused, sameOrbit) {
			continue
		}
		if s.attempts = maxAttempts; !s.tryImages(base, []int32{image}) {
			refused = append(refused, image)
		}
	}
}

// tryImages looks for a symmetry that maps the fact to one of the images.
func (s *searcher) tryImages(fact int32, images []int32) bool {
	splits := len(s.left.splits)
	trace := s.left.individualise(fact)
	defer s.left.undo(splits)
	for _, image := range images {
		alike := s.right.individualise(image) == trace && slices.Equal(s.left.splits[splits:], s.right.splits[splits:])
		found := alike && !s.stopped() && s.complete()
		s.right.undo(splits)
		if found {
			return true
		}
		if s.attempts--; s.attempts <= 0 || s.stopped() {
			break
		}
	}
	return false
}

// complete extends the choices made so far to a symmetry.
func (s *searcher) complete() bool {
	image := identity(s.left.facts)
	s.spend(4 * len(image))
	for fact := range s.left.facts {
		cell := s.left.cell[fact]
		if s.left.size[cell] == 1 {
			image[fact] = s.right.order[cell]
		} else if s.right.cell[fact] != cell {
			return s.tryImages(fact, s.likelyImages(fact))
		}
	}
	if candidate := newPermutation(image); s.verifier.accepts(candidate) {
		s.generators = append(s.generators, candidate)
		s.bytes += 4*len(image) + 128*len(candidate.moved)
		for _, fact := range candidate.moved {
			s.orbits[s.orbit(fact)] = s.orbit(image[fact])
		}
		return true
	}
	cell := s.smallestCell()
	return cell >= 0 && s.tryImages(s.left.order[cell], s.likelyImages(s.left.order[cell]))
}

// likelyImages lists where the fact may go, beginning with those that close a
// cycle or leave it in place.
func (s *searcher) likelyImages(fact int32) []int32 {
	cell := s.left.cell[fact]
	rank := func(image int32) int {
		switch {
		case image == fact, s.left.cell[image] == s.right.cell[fact]:
			return 0
		case s.left.cell[image] != cell:
			return 1
		}
		return 2
	}
	images := slices.Sorted(slices.Values(s.right.members(cell)))
	slices.SortStableFunc(images, func(a, b int32) int { return rank(a) - rank(b) })
	if at := slices.Index(images, fact); at > 0 {
		images[0], images[at] = fact, images[0]
	}
	s.spend(30 * len(images))
	return images
}

// smallestCell returns the smallest cell of several facts, or -1. Small cells
// tend to hold facts about a single object.
func (s *searcher) smallestCell() int32 {
	best, p := int32(-1), s.left
	for cell := int32(0); cell < p.facts; cell += p.size[cell] {
		if p.size[cell] > 1 && (best < 0 || p.size[cell] < p.size[best]) {
			best = cell
		}
	}
	s.spend(int(p.facts))
	return best
}

func (s *searcher) orbit(fact int32) int32 {
	for s.orbits[fact] != fact {
		s.orbits[fact] = s.orbits[s.orbits[fact]]
		fact = s.orbits[fact]
	}
	return fact
}
