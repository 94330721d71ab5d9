package satisficing

import (
	"math"
	"slices"
	"sync"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// account is what a tactic has had and done.
type account struct {
	idle    []*worker.Worker
	started int
	// pass is its work divided by its weight at the time; the least goes next.
	pass float64
	// gain and recentWork both fade.
	gain, recentWork, work float64
}

// portfolio shares work among tactics on one problem, by stride scheduling.
type portfolio struct {
	problem  *worker.Problem
	best     *worker.BestPlan
	index    structure.Index
	threads  int
	onTactic func(name string)
	// memoryLimit is the model's.
	memoryLimit int64
	seed        uint64
	// pricer prices plans between runs.
	pricer *worker.Worker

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
	p.improving, p.work = p.best.Plan().Exists(), 0
	p.tactics = p.finders()
	if p.improving {
		p.tactics = append(p.improvers(), timedImprovers(p.problem.HasTime())...)
	}
	p.tactics = slices.DeleteFunc(p.tactics, func(t *tactic) bool { return t.whyNot(p.problem.Task) != "" })
	for _, t := range p.tactics {
		if t.leads {
			t.pass = -p.lead()
		}
	}
	p.placeRepairs()
}

// lead is the work that a leading tactic has to itself.
func (p *portfolio) lead() float64 {
	task := p.problem.Task
	if p.problem.HasNumbers() {
		return leadWithNumbers * float64(len(task.Operators)+len(task.Variables))
	}
	return leadPerOperator * float64(len(task.Operators))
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
	if t.numeric && !p.pricer.NumbersBind() {
		return false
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
		bestRate = max(bestRate, t.rate())
		if chosen == nil || t.pass < chosen.pass {
			chosen = t
		}
	}
	// Waiting earns no turns.
	for _, t := range waiting {
		t.pass = max(t.pass, chosen.pass)
	}
	next := turn{tactic: chosen, worker: p.takeWorker(chosen), length: min(max(p.work/turnsSoFar, minTurn), maxTurn)}
	next.gain = next.worker.Gain
	next.weight = chosen.share * (1 + favour*chosen.rate()/bestRate)
	if chosen.fades {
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
	if !slices.Contains(p.repairs, t) { // so that the tactics draw what they would without a repair
		p.seed++
		if p.onTactic != nil {
			p.onTactic(t.name)
		}
	}
	w := worker.New(p.problem, p.best, p.seed)
	w.MaxBytes, w.Ceiling = p.memoryFor(t)
	w.Rebalance()
	w.Begin(t.run)
	return w
}

// memoryFor divides the memory among the tactics, and a parallel one's among the threads.
func (p *portfolio) memoryFor(t *tactic) (bytes, ceiling int) {
	part, ceiling := bytesPerPart, math.MaxInt/4
	if p.memoryLimit > 0 {
		available := p.memoryLimit - p.memoryLimit/proofPart - programBytes
		parts := 1 // for a repair
		for _, other := range p.tactics {
			parts += 1 + other.memory
		}
		part = int(min(bytesPerPart, available/int64(growthRoom*parts)))
		ceiling = int(min(int64(ceiling), available/ceilingPart))
	}
	if t.parallel {
		part /= p.threads
	}
	return (1 + t.memory) * max(part, minBytesPerPart), ceiling
}

// settle books the work that a turn has taken, and takes the worker back unless it has ended.
func (p *portfolio) settle(t *turn, ended bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	spent := t.spent
	p.work += spent
	fade := math.Exp(-float64(spent) / (gainSpan*float64(p.work) + float64(maxTurn)))
	for _, other := range p.tactics {
		other.gain *= fade
		other.recentWork *= fade
	}
	own := t.tactic
	own.gain += t.worker.Gain - t.gain
	own.recentWork += float64(spent)
	own.work += float64(spent)
	own.pass += float64(spent) / t.weight
	if ended {
		p.repairs = slices.DeleteFunc(p.repairs, func(repair *tactic) bool { return repair == own })
	} else {
		own.idle = append(own.idle, t.worker)
	}
	*t = turn{}
}
