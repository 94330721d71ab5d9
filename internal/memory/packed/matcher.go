package packed

// Query asks which conjunctions of a node hold in the state that begins at a
// word's offset.
type Query struct{ Node, Offset, Tag int32 }

// Match is a conjunction that holds, with the tag of the query.
type Match struct{ Place, Tag int32 }

// Matcher is the working memory with which one goroutine queries indexes. It
// takes many states at once, because a loop over one state's few matches would
// cost more in mispredictions than in work. The zero value is ready, and each
// result is valid until the next call.
type Matcher struct {
	queries                []Query
	hits                   []hit
	matches, found, sorted []Match
	starts                 []int32
}

// Scan answers the queries one after the other, each in the order of places.
func (m *Matcher) Scan(x *Index, queries []Query, states []uint64) []Match {
	blocks, lastOffset := 0, uint32(0)
	for _, query := range queries {
		node := x.nodes[query.Node]
		blocks = blocks + int(node.to-node.from)
		lastOffset = max(lastOffset, uint32(query.Offset))
	}
	if blocks == 0 {
		return nil
	}
	_ = states[int(lastOffset)+x.words-1] // assembly does not check bounds
	hits := Sized(&m.hits, blockWords*blocks+1)
	found, count := findHits(x, queries, states, hits)
	matches := Sized(&m.matches, count+listStep)
	listHits(hits[:found], matches)
	return matches[:count]
}

// MatchAll finds the conjunctions that hold in states of a width, state by
// state, and tags them with the state's number. Their order within a state
// depends on that state alone.
func (m *Matcher) MatchAll(x *Index, states []uint64, width int) []Match {
	queries := Sized(&m.queries, len(states)/width)
	for i := range queries {
		queries[i] = Query{Offset: int32(i * width), Tag: int32(i)}
	}
	matches := m.Scan(x, queries, states)
	if len(x.nodes) == 1 {
		return matches
	}
	count, guards := 0, int32(len(x.Order))
	for len(matches) > 0 {
		earlier := m.found[:count]
		found, opened := Sized(&m.found, count+len(matches)), Sized(&m.queries, len(matches))
		copy(found, earlier)
		nodes := 0
		for _, match := range matches {
			found[count] = match
			opened[nodes] = Query{match.Place - guards, match.Tag * int32(width), match.Tag}
			count += Count(match.Place < guards)
			nodes += Count(match.Place >= guards)
		}
		matches = m.Scan(x, opened[:nodes], states)
	}
	return m.sortByTag(m.found[:count], len(queries))
}

// sortByTag is a stable counting sort.
func (m *Matcher) sortByTag(matches []Match, tags int) []Match {
	if tags == 1 {
		return matches
	}
	starts, sorted := Sized(&m.starts, tags+1), Sized(&m.sorted, len(matches))
	clear(starts)
	for _, match := range matches {
		starts[match.Tag+1]++
	}
	for tag := range tags {
		starts[tag+1] += starts[tag]
	}
	for _, match := range matches {
		sorted[starts[match.Tag]] = match
		starts[match.Tag]++
	}
	return sorted
}
