package monotone

// claim says of one fluent that moving it in one direction never does harm.
type claim int32

func claimOf(fluent int32, better Direction) claim {
	if better == More {
		return claim(2*fluent + 1)
	}
	return claim(2 * fluent)
}

// claims all stand until they are refuted, or rest on one that is.
type claims struct {
	refuted []bool
	// dependents has, by claim, those that rest on it.
	dependents [][]claim
	isLinked   map[[2]claim]bool
}

func newClaims(fluents int32) *claims {
	return &claims{refuted: make([]bool, 2*fluents), dependents: make([][]claim, 2*fluents), isLinked: map[[2]claim]bool{}}
}

func (c *claims) refute(first claim) {
	for stack := []claim{first}; len(stack) > 0; {
		last := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !c.refuted[last] {
			c.refuted[last] = true
			stack = append(stack, c.dependents[last]...)
		}
	}
}

// refuteAgainst leaves a fluent at most its claim for one direction.
func (c *claims) refuteAgainst(fluent int32, helpful Direction) {
	for _, better := range [...]Direction{Less, More} {
		if better != helpful {
			c.refute(claimOf(fluent, better))
		}
	}
}

func (c *claims) restOn(dependent, ground claim) {
	if c.refuted[ground] {
		c.refute(dependent)
	} else if link := [2]claim{dependent, ground}; !c.isLinked[link] {
		c.isLinked[link] = true
		c.dependents[ground] = append(c.dependents[ground], dependent)
	}
}

// feed notes that a fluent's new value goes with others, by their slopes times a sign.
func (c *claims) feed(fluent int32, slopes []Slope, sign Direction) {
	for _, slope := range slopes {
		if slope.Direction == Neither {
			c.refuteAgainst(slope.Fluent, Neither)
			continue
		}
		for _, better := range [...]Direction{Less, More} {
			c.restOn(claimOf(slope.Fluent, better), claimOf(fluent, better*slope.Direction*sign))
		}
	}
}

// solve leaves each fluent one claim at most. It settles all that have two at
// once, so that fluents which play the same part get the same direction.
func (c *claims) solve() []Direction {
	better := make([]Direction, len(c.refuted)/2)
	var undecided []int32
	for fluent := range int32(len(better)) {
		if !c.refuted[claimOf(fluent, Less)] && !c.refuted[claimOf(fluent, More)] {
			undecided = append(undecided, fluent)
		}
	}
	for _, fluent := range undecided {
		c.refute(claimOf(fluent, More))
	}
	for fluent := range int32(len(better)) {
		for _, direction := range [...]Direction{Less, More} {
			if !c.refuted[claimOf(fluent, direction)] {
				better[fluent] = direction
			}
		}
	}
	return better
}
