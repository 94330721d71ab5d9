package satisficing

import (
	"math"
	"slices"
	"sync"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/milestone"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

const (
	// A turn is a part of all work so far, within these limits: short enough to
	// be fair on easy tasks, and long enough for caches to warm on hard ones.
	minTurn, maxTurn heuristic.Work = 200_000, 8_000_000
	turnsSoFar                      = 50
	// favour is how many times its share the tactic with the best gain per work gets on top.
	favour = 12
	// memory is the part of all work so far in which a gain fades to 1/e.
	memory = 0.2
	// fadeWork is the work after which a fading tactic has half of its share.
	fadeWork = 300e6
	// workerBytes is what one worker may store, if there is one thread.
	workerBytes, minWorkerBytes = 64 << 20, 8 << 20
)

// tactic is one way to find or improve a plan.
type tactic struct {
	name string
	run  func(*worker.Worker)
	// share is its part of the work, before gains are counted.
	share float64
	// parallel says that it draws random numbers, so that threads can each run it.
	parallel bool
	// fades says that it succeeds soon or not at all.
	fades bool

	idle    []*worker.Worker
	started int
	// pass is its work divided by its weight at the time; the least goes next.
	pass float64
	// gain and recentWork both fade.
	gain, recentWork, work float64
}

// portfolio shares work among tactics on one problem, by stride scheduling.
type portfolio struct {
	problem *worker.Problem
	best    *worker.BestPlan
	index   milestone.Index
	threads int
	seed    uint64
	// outsider prices plans between runs.
	outsider *worker.Worker

	mutex sync.Mutex
	// tactics are the finders while there is no plan, and then the improvers.
	tactics   []*tactic
	improving bool
	// repairs end by themselves, and go first.
	repairs []*tactic
	// damaged is the steps under repair.
	damaged []int32
	work    heuristic.Work
}

// turn is a worker's right to run for some work.
type turn struct {
	tactic *tactic
	worker *worker.Worker
	// It is over when spent reaches length.
	spent, length heuristic.Work
	// gain is the worker's before the turn.
	weight, gain float64
}

// switchTactics puts in those for having a plan or not. No turn may be out.
func (p *portfolio) switchTactics() {
	stopAll(p.tactics)
	if p.improving, p.work = p.best.Plan().Exists(), 0; p.improving {
		p.tactics = p.improvers()
	} else {
		p.tactics = p.finders()
	}
	p.placeRepairs()
}

func stopAll(tactics []*tactic) {
	for _, t := range tactics {
		for _, w := range t.idle {
			w.Stop()
		}
	}
}

func (p *portfolio) isReady(t *tactic) bool {
	if len(t.idle) > 0 {
		return !t.idle[len(t.idle)-1].IsWaiting()
	}
	return t.started == 0 || t.parallel && t.started < p.threads
}

func (t *tactic) rate() float64 { return t.gain / (t.recentWork + float64(maxTurn)) }

// next hands out a turn. Some tactic is always ready, since some are parallel.
func (p *portfolio) next() turn {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	var chosen *tactic
	var waiting []*tactic
	bestRate := math.SmallestNonzeroFloat64
	for _, t := range slices.Concat(p.repairs, p.tactics) {
		if !p.isReady(t) {
			waiting = append(waiting, t)
			continue
		}
		if bestRate = max(bestRate, t.rate()); chosen == nil || t.pass < chosen.pass {
			chosen = t
		}
	}
	// Waiting earns no turns.
	for _, t := range waiting {
		t.pass = max(t.pass, chosen.pass)
	}
	next := turn{tactic: chosen, worker: p.takeWorker(chosen), length: min(max(p.work/turnsSoFar, minTurn), maxTurn)}
	next.gain = next.worker.Gain
	if next.weight = chosen.share * (1 + favour*chosen.rate()/bestRate); chosen.fades {
		next.weight /= 1 + chosen.work/fadeWork
	}
	return next
}

func (p *portfolio) takeWorker(t *tactic) *worker.Worker {
	if last := len(t.idle) - 1; last >= 0 {
		w := t.idle[last]
		t.idle = t.idle[:last]
		return w
	}
	t.started++
	p.seed++
	w := worker.New(p.problem, p.best, p.seed)
	w.MaxBytes = max(workerBytes/p.threads, minWorkerBytes)
	w.Begin(t.run)
	return w
}

// settle books the work that a turn has taken, and takes the worker back unless it has ended.
func (p *portfolio) settle(t *turn, ended bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	spent := t.spent
	p.work += spent
	fade := math.Exp(-float64(spent) / (memory*float64(p.work) + float64(maxTurn)))
	for _, other := range p.tactics {
		other.gain, other.recentWork = other.gain*fade, other.recentWork*fade
	}
	own := t.tactic
	own.gain, own.recentWork, own.work = own.gain+t.worker.Gain-t.gain, own.recentWork+float64(spent), own.work+float64(spent)
	own.pass += float64(spent) / t.weight
	if ended {
		p.repairs = slices.DeleteFunc(p.repairs, func(repair *tactic) bool { return repair == own })
	} else {
		own.idle = append(own.idle, t.worker)
	}
	*t = turn{}
}

func (p *portfolio) pricer() *worker.Worker {
	if p.outsider == nil {
		p.outsider = worker.New(p.problem, p.best, 0)
	}
	return p.outsider
}
