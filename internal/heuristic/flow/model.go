package flow

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/counting"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/lp"
)

// model is a relaxation of a task, whatever its costs. It drops the derived
// variables and pools each fleet. It never changes once it is built.
type model struct {
	task *fdr.Task
	*usage
	// numbers is nil unless the task has fluents. Their counts are those at the start.
	numbers *linear.Task
	counts  []int64

	movers []*mover
	fleets []*fleet
	// ownerOf is by operator, and may be nil.
	ownerOf []*mover

	// factOf numbers the facts by variable and value, and is nil for a variable
	// that is left out. The first facts are the places.
	factOf        [][]int32
	facts, places int32
	// These are by fact. variableOf has the first mover's for a place, and goals counts the movers due there.
	variableOf           []int32
	goals                []int64
	producers, consumers [][]int32

	steps []step
	// stepOf is by operator. It is none for one that helps nothing.
	stepOf []int32
	// balances hold for the steps of every plan.
	balances []*constraint
	demands  []demand
	// demandsAt lists, by place, the required ones that can be met only there.
	demandsAt [][]int32
}

// step is the operators that the model cannot tell apart.
type step struct {
	operators []int32
	// fleet may be nil. If not, the step takes a mover from a place to another or the same.
	fleet    *fleet
	from, to int32
	// It may add those facts, and surely deletes those. Neither list has what it leaves as it is.
	pre, adds, deletes []int32
	// changes is by the fleet's gauges.
	changes []change
	gains   []gain
}

// gain is a step's entry in a row on numbers.
type gain struct {
	row    int32
	amount int64
}

// What the steps of the set-up cost.
const workPerOperator, workPerNumericOperator, workPerNewStep = 400, 1200, 500

func newModel(ctx context.Context, task *fdr.Task, spend lp.Spend) (*model, error) {
	m := &model{task: task, usage: usageOf(task), factOf: make([][]int32, len(task.Variables))}
	m.findMovers()
	m.findVariableGauges()
	if err := spend(heuristic.Work(workPerOperator / 2 * len(task.Operators))); err != nil {
		return nil, err
	}
	if err := m.readNumbers(ctx, spend); err != nil {
		return nil, err
	}
	m.formFleets()
	m.numberFacts()
	changes := m.netChanges()
	if err := m.formSteps(changes, spend); err != nil {
		return nil, err
	}
	m.indexSteps()
	m.balanceNumbers(changes)
	m.findDemands()
	m.testers, m.changers = nil, nil
	return m, spend(heuristic.Work(workPerNewStep * len(m.steps)))
}

func (m *model) readNumbers(ctx context.Context, spend lp.Spend) error {
	if len(m.task.Fluents) == 0 {
		return nil
	}
	numbers, err := linear.New(ctx, m.task)
	if err != nil {
		return err
	}
	for f := range int32(len(m.task.Fluents)) {
		m.counts = append(m.counts, numbers.InitialCount(f))
	}
	if !slices.ContainsFunc(m.counts, func(count int64) bool { return max(count, -count) > linear.MaxCount }) {
		m.numbers = numbers
		m.findFluentGauges()
	}
	return spend(heuristic.Work(workPerNumericOperator * len(m.task.Operators)))
}

// isPooled reports whether a variable or a fluent is a gauge in a fleet of several.
func (m *model) isPooled(index int32, isVariable bool) bool {
	return slices.ContainsFunc(m.movers, func(member *mover) bool {
		return len(member.fleet.movers) > 1 && slices.ContainsFunc(member.gauges, func(g gauge) bool {
			return g.index == index && (g.amounts != nil) == isVariable
		})
	})
}

func (m *model) numberFacts() {
	for _, f := range m.fleets {
		m.variableOf = append(m.variableOf, slices.Repeat([]int32{f.movers[0].variable}, int(f.end-f.first))...)
	}
	for v, variable := range m.task.Variables {
		if variable.Derived || m.factOf[v] != nil || m.isPooled(int32(v), true) {
			continue
		}
		for range variable.Atoms {
			m.factOf[v] = append(m.factOf[v], m.facts)
			m.variableOf = append(m.variableOf, int32(v))
			m.facts++
		}
	}
	m.goals = make([]int64, m.facts)
	for _, fact := range m.appendFacts(nil, m.task.Goal...) {
		m.goals[fact]++
	}
}

func (m *model) appendFacts(numbers []int32, facts ...fdr.Fact) []int32 {
	for _, fact := range facts {
		if m.factOf[fact.Var] != nil {
			numbers = append(numbers, m.factOf[fact.Var][fact.Value])
		}
	}
	return numbers
}

func (m *model) netChanges() []counting.NetChange {
	if m.numbers == nil {
		return nil
	}
	return slices.DeleteFunc(counting.NetChanges(m.numbers), func(c counting.NetChange) bool {
		return m.numbers.Quantities[c.Threshold.Quantity].Terms == nil || m.isPooled(c.Threshold.Quantity, false)
	})
}

func (m *model) formSteps(changes []counting.NetChange, spend lp.Spend) error {
	gains := make([][]gain, len(m.task.Operators))
	for i := range changes {
		for k, operator := range changes[i].Gains.Columns {
			gains[operator] = append(gains[operator], gain{int32(i), changes[i].Gains.Value(k)})
		}
	}
	m.stepOf = make([]int32, len(m.task.Operators))
	known := map[string]int32{}
	var draft step
	var key []byte
	for operator := range int32(len(m.task.Operators)) {
		if err := spend(workPerOperator); err != nil {
			return err
		}
		m.describe(&draft, operator)
		draft.gains = gains[operator]
		if !draft.mayHelp() {
			m.stepOf[operator] = none
			continue
		}
		key = draft.appendKey(key[:0])
		index, isKnown := known[string(key)]
		if !isKnown {
			index = int32(len(m.steps))
			known[string(key)] = index
			m.steps = append(m.steps, draft.clone())
		}
		m.stepOf[operator] = index
		m.steps[index].operators = append(m.steps[index].operators, operator)
	}
	return nil
}

// describe overwrites a step, and reuses its lists.
func (m *model) describe(s *step, index int32) {
	operator, owner := &m.task.Operators[index], m.ownerOf[index]
	s.pre = m.appendFacts(s.pre[:0], operator.Pre...)
	s.adds, s.deletes = s.adds[:0], s.deletes[:0]
	for _, effect := range operator.Conditional {
		if !slices.Contains(operator.Pre, effect.Set) {
			s.adds = m.appendFacts(s.adds, effect.Set)
		}
	}
	for _, effect := range operator.Effects {
		before := fdr.Fact{Var: effect.Var, Value: valueIn(operator.Pre, effect.Var)}
		if before == effect {
			continue
		}
		s.adds = m.appendFacts(s.adds, effect)
		mayStay := slices.ContainsFunc(operator.Conditional, func(other fdr.ConditionalEffect) bool { return other.Set == before })
		if before.Value != none && !mayStay {
			s.deletes = m.appendFacts(s.deletes, before)
		}
	}
	for _, list := range []*[]int32{&s.pre, &s.adds, &s.deletes} {
		slices.Sort(*list)
		*list = slices.Compact(*list)
	}
	s.fleet, s.from, s.to = nil, none, none
	s.changes = s.changes[:0]
	if owner == nil {
		return
	}
	s.fleet = owner.fleet
	s.from = m.factOf[owner.variable][valueIn(operator.Pre, owner.variable)]
	s.to = m.factOf[owner.variable][m.placeAfter(index)]
	s.changes = slices.Grow(s.changes, len(owner.gauges))[:len(owner.gauges)]
	for k := range owner.gauges {
		s.changes[k] = m.appendChange(s.changes[k][:0], index, &owner.gauges[k])
	}
}

// mayHelp is false for a step that never applies, and for one that only uses up fluents, such as a wait.
func (s *step) mayHelp() bool {
	helps := len(s.adds) > 0 || slices.ContainsFunc(s.gains, func(g gain) bool { return g.amount > 0 })
	for k, c := range s.changes {
		if len(c) == 0 {
			return false
		}
		isVariable := s.fleet.movers[0].gauges[k].amounts != nil
		helps = helps || c.leastGain() < 0 || isVariable && (c[0].resets || c[0].constant != 0)
	}
	return helps
}

func appendList(key []byte, list []int32) []byte {
	key = binary.AppendUvarint(key, uint64(len(list)))
	for _, number := range list {
		key = binary.AppendVarint(key, int64(number))
	}
	return key
}

func (s *step) appendKey(key []byte) []byte {
	for _, list := range [][]int32{{s.from, s.to, int32(len(s.gains))}, s.pre, s.adds, s.deletes} {
		key = appendList(key, list)
	}
	for _, g := range s.gains {
		key = binary.AppendVarint(binary.AppendVarint(key, int64(g.row)), g.amount)
	}
	for _, c := range s.changes {
		key = binary.AppendUvarint(key, uint64(len(c)))
		for _, p := range c {
			key = binary.AppendVarint(binary.AppendVarint(binary.AppendVarint(key, p.least), p.most), p.constant)
			key = append(key, 0)
			if p.resets {
				key[len(key)-1] = 1
			}
		}
	}
	return key
}

func (s *step) clone() step {
	copied := step{fleet: s.fleet, from: s.from, to: s.to, gains: s.gains}
	all := slices.Concat(s.pre, s.adds, s.deletes)
	copied.pre, all = all[:len(s.pre)], all[len(s.pre):]
	copied.adds, copied.deletes = all[:len(s.adds)], all[len(s.adds):]
	for _, c := range s.changes {
		copied.changes = append(copied.changes, slices.Clone(c))
	}
	return copied
}

func (m *model) indexSteps() {
	m.producers, m.consumers = make([][]int32, m.facts), make([][]int32, m.facts)
	for i := range int32(len(m.steps)) {
		s := &m.steps[i]
		for _, fact := range s.adds {
			m.producers[fact] = append(m.producers[fact], i)
		}
		for _, fact := range s.deletes {
			m.consumers[fact] = append(m.consumers[fact], i)
		}
		if s.from != s.to {
			s.fleet.moves = append(s.fleet.moves, i)
		}
	}
	for _, f := range m.fleets {
		m.chooseMerged(f)
	}
}

// isSpentOnce reports whether a plan has at most one of the steps that delete a fact.
func (m *model) isSpentOnce(fact int32) bool { return fact >= m.places && len(m.producers[fact]) == 0 }

// balanceNumbers says that each number ends within its limits, and so does the sum of a fleet's gauges.
func (m *model) balanceNumbers(changes []counting.NetChange) {
	for _, c := range changes {
		terms, threshold, divisor := m.numbers.Quantities[c.Threshold.Quantity].Terms, c.Threshold, c.Divisor
		m.balances = append(m.balances, &constraint{work: len(terms), least: func(v *view) int64 {
			return -linear.FloorDivide(threshold.Sign*linear.Sum(terms, v.counts)-threshold.Least, divisor)
		}})
	}
	for i := range m.steps {
		for _, g := range m.steps[i].gains {
			m.balances[g.row].steps.Add(int32(i), g.amount)
		}
	}
	for _, f := range m.fleets {
		for k, room := range f.rooms {
			if len(f.movers) > 1 && room <= maxRoom {
				m.balances = append(m.balances, m.gaugeBalance(f, k))
			}
		}
	}
}

func (m *model) gaugeBalance(f *fleet, k int) *constraint {
	c := &constraint{work: len(f.movers), least: func(v *view) (least int64) {
		for _, member := range f.movers {
			least -= member.gauges[k].room - v.amount(member, k)
		}
		return least
	}}
	for i := range m.steps {
		if s := &m.steps[i]; s.fleet == f {
			c.steps.Add(int32(i), -s.changes[k].leastGain())
		}
	}
	return c
}
