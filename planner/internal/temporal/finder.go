package temporal

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
	"github.com/plandem-go/plandem/planner/internal/temporal/timeline"
)

// finder has the plan finders work on one form, and schedules what they find.
type finder struct {
	*satisficing.Search
	*form
	tables *timeline.Tables
	// moves and penalties are by the form's actions. A penalty is what an Idle one costs.
	moves     []model.Move
	penalties []float64
	labels    map[model.Move]int32
	// A unit of the task's cost counts perCost in the finders, and a tick perTick, or perLateTick past a deadline.
	perCost, perTick, perLateTick float64
	// share is its part of the work while there is no plan.
	share float64
	work  heuristic.Work
	// hasPlan says that it has found one, if only a late one.
	hasPlan bool
}

func (s *Solver) newFinder(source *form) *finder {
	f := &finder{form: source, tables: s.tables, labels: map[model.Move]int32{}, share: 1}
	usable := f.findMoves(s)
	costs := f.price(usable)
	threads := 1
	if s.request.Anytime || s.request.FirstPlan {
		threads = s.request.Threads
	}
	f.Search = satisficing.New(satisficing.Model{
		Task: f.task, Costs: costs, MemoryLimit: s.request.MemoryLimit / findersPart,
		NewTimeline: func() satisficing.Timeline { return f.newSchedule() },
		OnTactic:    func(name string) { s.tactics[name] = true },
	}, threads)
	return f
}

// findMoves marks the actions of the form that the model has too.
func (f *finder) findMoves(s *Solver) (usable []bool) {
	scale := fixed.Scale(f.task.Scale)
	for label, action := range f.task.Actions {
		move, isOwn := f.form.moves[action.Name]
		penalty, exists := 0.0, true
		switch {
		case !isOwn:
			move.Part, penalty = model.Idle, scale.Float(action.Cost)
		case move.Part == model.Timed:
			move.Index = int32(slices.IndexFunc(f.tables.Timed, func(timed model.TimedEvent) bool { return timed.Source == int(move.Index) }))
			if move.Index < 0 {
				move.Part = model.Idle
			}
		default:
			move.Index, exists = s.actions[s.grounded.instanceOf(move.Index, action).Key()]
		}
		if exists {
			f.labels[move] = int32(label)
		}
		f.moves, f.penalties, usable = append(f.moves, move), append(f.penalties, penalty), append(usable, exists)
	}
	return usable
}

// price gives each action what it would cost if nothing ran beside it.
func (f *finder) price(usable []bool) []int32 {
	m, machine := f.tables.Model, f.tables.NewMachine()
	weight := max(m.TimeWeight.Float(), 0) / float64(m.PerUnit)
	amounts, count := slices.Clone(f.penalties), 0.0
	var totalTicks, totalAmount float64
	for label, move := range f.moves {
		if !usable[label] || move.Part != model.Whole && move.Part != model.Start {
			continue
		}
		action := &m.Actions[move.Index]
		duration := action.Duration
		if !machine.Restrict(&duration, &action.Start) {
			duration = action.Duration
		}
		if action.ReadsDuration {
			duration = m.Stretched(duration, m.Stretches[action.Schema][move.Stretch])
		}
		amounts[label] = weight*float64(duration.Least) + max(action.SureCost().Float(), 0)
		totalTicks += float64(duration.Least)
		totalAmount += amounts[label]
		count++
	}
	f.perCost = meanCost
	if totalAmount > 0 {
		f.perCost = meanCost * count / totalAmount
	}
	f.perTick = weight * f.perCost
	f.perLateTick = lateWeight * meanCost * max(count, 1) / max(totalTicks, float64(m.PerUnit))
	costs := make([]int32, len(amounts))
	for label, amount := range amounts {
		costs[label] = int32(min(leastCost+f.perCost*amount, float64(heuristic.MaxCost)))
		if !usable[label] {
			costs[label] = heuristic.Unusable
		}
	}
	return costs
}

// offer hands the finders a schedule from elsewhere. They repair it if their form has no such sequence.
func (f *finder) offer(steps []model.Step) {
	type timedLabel struct {
		time model.Time
		// At one time, ends go first.
		isStart, label int32
	}
	var events []timedLabel
	add := func(index int32, part model.Part, time model.Time, isStart int32) {
		if label, exists := f.labels[model.Move{Index: index, Part: part}]; exists {
			events = append(events, timedLabel{time, isStart, label})
		}
	}
	for i, timed := range f.tables.Timed {
		add(int32(i), model.Timed, timed.Late, 0)
	}
	for _, step := range steps {
		add(step.Action, model.Whole, step.Start, 1)
		add(step.Action, model.Start, step.Start, 1)
		add(step.Action, model.End, max(step.End, step.Start+1), 0)
	}
	slices.SortStableFunc(events, func(a, b timedLabel) int {
		return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.isStart, b.isStart))
	})
	labels := make([]int32, len(events))
	for i, event := range events {
		labels[i] = event.label
	}
	f.Offer(labels)
}

// stepsOf also returns by how much a plan misses its deadlines.
func (f *finder) stepsOf(plan []int32) (steps []model.Step, late model.Time) {
	s := f.newSchedule()
	for _, label := range plan {
		s.Push(label)
	}
	return s.Tightened().Steps(), s.Late()
}

// schedule is a timeline in the finders' terms.
type schedule struct {
	*timeline.Timeline
	finder *finder
	// penalties has their sum after each number of moves.
	penalties []float64
}

func (f *finder) newSchedule() *schedule { return &schedule{f.tables.New(), f, []float64{0}} }

func (s *schedule) Push(action int32) bool {
	if !s.Timeline.Push(s.finder.moves[action]) {
		return false
	}
	s.penalties = append(s.penalties, s.penalties[len(s.penalties)-1]+s.finder.penalties[action])
	return true
}

func (s *schedule) Truncate(length int) {
	s.Timeline.Truncate(length)
	s.penalties = s.penalties[:length+1]
}

func (s *schedule) Span() fixed.Cost {
	f := s.finder
	paid := max(s.Paid().Float(), 0) + s.penalties[len(s.penalties)-1]
	return fixed.Cost(min(f.perTick*float64(s.Makespan())+f.perCost*paid+f.perLateTick*float64(s.Late()), float64(fixed.MaxEdge)))
}

func (s *schedule) Value() (value float64, isValid bool) {
	cost, isPlan := s.Tightened().Cost()
	if s.Late() > 0 {
		return lateValue * float64(s.Late()), isPlan
	}
	return cost.Float(), isPlan
}

func (s *schedule) Times(step int) (start, end float64) {
	from, to := s.Timeline.Times(step)
	perTick := cmp.Or(s.finder.perTick, s.finder.perLateTick/lateWeight)
	return perTick * float64(from), perTick * float64(to)
}
