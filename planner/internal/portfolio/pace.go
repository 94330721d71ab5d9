package portfolio

import (
	"math"

	"github.com/plandem-go/plandem/planner/internal/portfolio/schedule"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// ownPace is that of a side which knows by itself when it is due.
type ownPace func() (budget engine.Work, isDue bool)

func (next ownPace) Next(schedule.Standing) (engine.Work, bool)       { return next() }
func (ownPace) Pay(engine.Work, schedule.Standing, schedule.Standing) {}

// earned is the work that a share, in percent, brings for that of the others.
func earned(others, share engine.Work) engine.Work { return max(others, 0) * share / (100 - share) }

// aim is what a run puts first.
type aim int

const (
	// prove wants the optimum, and a good plan in case that is out of reach.
	prove aim = iota
	// approximate wants a plan within a factor.
	approximate
	// improve wants the best plan that the time allows.
	improve
	// findOne wants any plan.
	findOne
)

// finderPace gives the finder a share that follows the aim and the proof's progress.
type finderPace struct {
	aim        aim
	leastShare engine.Work

	// credit is the work that the finder is owed, for the proof's work and waits up to seen.
	credit engine.Work
	seen   schedule.Standing
	// spent is its work in all, and atLastPlan when it last brought a better plan.
	spent, atLastPlan engine.Work
	wasPressed        bool
	rise              history
}

func newFinderPace(aim aim, leastShare engine.Work) *finderPace {
	pace := &finderPace{aim: aim, leastShare: leastShare}
	if aim == improve || aim == findOne {
		pace.credit = longestTurn
	}
	return pace
}

// allowForSetUp lets a finder that goes first build its tables before the proof builds its own, which cannot pause.
func (f *finderPace) allowForSetUp(operators int) {
	if f.credit > 0 {
		f.credit += finderSetUpPerOperator * engine.Work(operators)
	}
}

func (f *finderPace) Next(now schedule.Standing) (engine.Work, bool) {
	if now.Proof > 0 {
		f.rise.note(now.Proof, now.Lower)
	}
	others := now.Proof - f.seen.Proof
	if !now.HasPlan || f.aim == improve { // time spent waiting is then time withheld from a plan
		others += now.Waited - f.seen.Waited
	}
	f.seen = now
	if now.NeedsCheck && !f.wasPressed { // old debts must not delay it
		f.wasPressed = true
		f.credit = max(f.credit, longestTurn)
	}
	share := max(f.share(now), f.leastShare)
	f.credit += earned(others, share)
	least := min(max(leastTurn, f.spent/turnsSoFar), longestTurn)
	return min(max(least, f.credit, earned(schedule.LeadTurn, share)), longestTurn), f.credit >= least
}

func (f *finderPace) Pay(spent engine.Work, before, now schedule.Standing) {
	f.spent += spent
	f.credit -= spent
	f.seen.Waited = now.Waited // its own calls earn it nothing
	if now.Plans != before.Plans {
		f.atLastPlan = f.spent
	}
	if now.HasPlan && !before.HasPlan && f.aim != improve {
		f.credit = min(f.credit, 0) // it was owed for a first plan
	}
}

func (f *finderPace) share(now schedule.Standing) engine.Work {
	// Gains come ever more rarely, so a finder may take as long again for the next.
	pays := f.spent < 2*f.atLastPlan+longestTurn
	outOfReach := f.isOutOfReach(now)
	switch {
	case f.aim == findOne || f.aim == improve && !now.HasPlan:
		return shareToFindOne
	case f.aim == improve && outOfReach:
		return shareToImproveAlone
	case f.aim == improve:
		return shareToImprove
	case f.aim == approximate:
		return shareToApproximate
	case now.NeedsCheck:
		return shareToCheck
	case !now.HasPlan:
		return shareForAFallBack
	case outOfReach && pays:
		return shareOutOfReach
	case outOfReach:
		return shareWhenStuck
	case pays:
		return shareWhileItPays
	}
	return shareBesideAProof
}

// isOutOfReach extrapolates: A* takes about a fixed multiple of work for each
// further unit of its bound.
func (f *finderPace) isOutOfReach(now schedule.Standing) bool {
	spent := f.seen.Proof
	return spent >= leastEvidence && now.Upper-now.Lower > f.rise.rate(spent, now.Lower)*reach
}

func (f *finderPace) isHopeless(now schedule.Standing, checksAreQuick bool) bool {
	patience := hopelessAfter
	if checksAreQuick {
		patience = quicklyHopelessAfter
	}
	return f.seen.Proof > patience && f.isOutOfReach(now)
}

// runner is one of two ways to a proof.
type runner struct {
	// bound is what it has shown by itself.
	bound func() float64
	spent engine.Work
	rise  history
	// startsAtZero tells that the bound is all its own work, and no heuristic's. Where
	// such a search does well, each doubling raises it by a factor rather than an amount.
	startsAtZero bool
}

func (r *runner) add(spent engine.Work) {
	r.spent += spent
	r.rise.note(r.spent, r.bound())
}

// doublingsTo extrapolates the logarithm of the work at which the bound reaches a target.
func (r *runner) doublingsTo(target float64) float64 {
	bound := r.bound()
	rate := max(r.rise.rate(r.spent, bound), leastRise*target)
	left := (target - bound) / rate
	if r.startsAtZero && bound > 0 {
		left = math.Log(target/bound) * bound / rate
	}
	return math.Log2(float64(r.spent+1)) + left
}

// rivalPace shares the work between the lead and a rival, by how soon each promises to end.
type rivalPace struct {
	lead, rival runner
	// mayJoin tells that the rival's time has come, and upper is the cost of the best plan.
	mayJoin func() bool
	upper   func() float64
	// isAdvancing, unless nil, is false while the rival's work cannot show in its bound.
	isAdvancing func() bool
	// excused is how much such work has not been held against it.
	excused engine.Work

	started, joined bool
	// credit is the work that the rival is owed, for the lead's up to seen.
	credit, seen engine.Work
}

func (r *rivalPace) Next(now schedule.Standing) (engine.Work, bool) {
	if !r.started {
		r.started, r.seen = true, now.Lead
	}
	led := now.Lead - r.seen
	r.seen = now.Lead
	if led > 0 {
		r.lead.add(led)
	}
	if !r.joined {
		if !r.mayJoin() {
			return 0, false
		}
		r.joined, r.credit = true, rivalTurn
	}
	r.credit += earned(led, r.share())
	return rivalTurn, r.credit >= rivalTurn
}

func (r *rivalPace) Pay(spent engine.Work, _, _ schedule.Standing) {
	r.credit -= spent
	if r.isAdvancing != nil && !r.isAdvancing() && r.excused < setUpExcuse+2*r.rival.spent {
		r.excused += spent
		return
	}
	r.rival.add(spent)
}

func (r *rivalPace) share() engine.Work {
	if r.rival.spent < trial {
		return shareOnTrial
	}
	switch lag := r.lag(); {
	case lag < 0 && r.rival.bound() < r.lead.bound() && 2*(r.rival.spent+r.excused) > r.lead.spent:
		return shareOnPromise
	case lag < 0:
		return shareAhead
	case lag < closeLag || r.rival.bound() > r.lead.bound():
		return shareClose
	case lag < farLag:
		return shareBehind
	}
	return shareFarBehind
}

// lag is how many more doublings of work the rival needs than the lead, to
// reach a bound somewhat above both of theirs.
func (r *rivalPace) lag() float64 {
	front := max(r.lead.bound(), r.rival.bound(), 1)
	target := max(min(r.upper(), finishLine*front), front)
	return r.rival.doublingsTo(target) - r.lead.doublingsTo(target)
}

// history has a lower bound each time that the work for it has doubled.
type history []milestone

type milestone struct {
	spent engine.Work
	lower float64
}

func (h *history) note(spent engine.Work, lower float64) {
	if last := len(*h) - 1; last < 0 || spent >= 2*(*h)[last].spent {
		*h = append(*h, milestone{max(spent, schedule.LeadTurn), lower})
	}
}

// rate is what the bound has lately gained for each doubling of work.
func (h history) rate(spent engine.Work, lower float64) float64 {
	if len(h) == 0 {
		return 0
	}
	then := h[max(len(h)-1-lookBack, 0)]
	return (lower - then.lower) / max(math.Log2(float64(spent)/float64(then.spent)), 1)
}
