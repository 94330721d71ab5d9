package softgoals

import (
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// analysis bounds how far the fluents of a ground task can move. A nil number is infinite.
type analysis struct {
	ctx  context.Context
	task *fdr.Task

	groups  map[fdr.Fact][]*group
	writes  map[fdr.Fact][]write
	chances map[string]*chance

	gains map[direction][]gain
	// totals has nil for one that is still being computed, which breaks cycles.
	totals map[direction]*big.Rat
}

// direction is a fluent times a sign, so that falling is rising too.
type direction struct {
	fluent int32
	sign   int
}

func (d direction) opposite() direction { return direction{d.fluent, -d.sign} }

// gain is an update that may move a fluent in some direction.
type gain struct {
	operator *fdr.Operator
	before   []fdr.Fact
	most     *big.Rat
	// isFixed tells that it always moves by just that.
	isFixed bool
}

func newAnalysis(ctx context.Context, task *fdr.Task) *analysis {
	a := &analysis{
		ctx: ctx, task: task, groups: map[fdr.Fact][]*group{}, writes: map[fdr.Fact][]write{}, chances: map[string]*chance{},
		gains: map[direction][]gain{}, totals: map[direction]*big.Rat{},
	}
	a.indexFacts()
	for i := range task.Operators {
		operator := &task.Operators[i]
		for _, update := range operator.Updates {
			for _, towards := range []direction{{update.Fluent, 1}, {update.Fluent, -1}} {
				most := a.mostOf(update.Value, towards.sign)
				if update.Assigns {
					most = sum(most, a.limit(towards.opposite()))
				}
				if most == nil || most.Sign() > 0 {
					isFixed := !update.Assigns && len(update.Value.Terms)+len(update.Value.Products) == 0
					a.gains[towards] = append(a.gains[towards], gain{operator, slices.Concat(operator.Pre, update.When), most, isFixed})
				}
			}
		}
	}
	return a
}

// most bounds a direction in every reachable state.
func (a *analysis) most(towards direction) *big.Rat {
	limit, reach := a.limit(towards), sum(a.start(towards), a.total(towards))
	if limit == nil || reach != nil && reach.Cmp(limit) < 0 {
		return reach
	}
	return limit
}

func (a *analysis) start(towards direction) *big.Rat {
	return signed(a.task.Fluents[towards.fluent].Init, towards.sign)
}

// limit is the grounder's own bound on a direction.
func (a *analysis) limit(towards direction) *big.Rat {
	if towards.sign > 0 {
		return a.task.Fluents[towards.fluent].Upper
	}
	return signed(a.task.Fluents[towards.fluent].Lower, -1)
}

// total bounds the sum of all gains along any path. Each must end a chance or use up a stock.
func (a *analysis) total(towards direction) *big.Rat {
	if total, known := a.totals[towards]; known {
		return total
	}
	a.totals[towards] = nil
	once, rates := newMaxima[*chance](), newMaxima[direction]()
	for _, gain := range a.gains[towards] {
		if gain.most == nil || a.ctx.Err() != nil {
			return nil
		}
		if c := a.chanceEndedBy(gain, towards); c != nil {
			once.add(c, gain.operator, gain.most)
		} else if stock, used := a.stockUsedBy(gain); used != nil {
			rates.add(stock, gain.operator, new(big.Rat).Quo(gain.most, used))
		} else {
			return nil
		}
	}
	total := new(big.Rat)
	for _, amount := range once.most {
		total.Add(total, amount)
	}
	for stock, rate := range rates.most {
		total.Add(total, new(big.Rat).Mul(rate, a.supply(stock)))
	}
	a.totals[towards] = total
	return total
}

// stockUsedBy finds a direction with a finite supply, in which a fluent moves by at least some amount with the gain.
func (a *analysis) stockUsedBy(gain gain) (stock direction, used *big.Rat) {
	for _, update := range gain.operator.Updates {
		if update.Assigns || !implies(gain.before, update.When) {
			continue
		}
		for _, stock := range []direction{{update.Fluent, -1}, {update.Fluent, 1}} {
			least := signed(a.mostOf(update.Value, -stock.sign), -1)
			if least != nil && least.Sign() > 0 && a.supply(stock) != nil {
				return stock, least
			}
		}
	}
	return direction{}, nil
}

// supply bounds the sum of all moves in a direction: the room at the start, and what moves back make.
func (a *analysis) supply(stock direction) *big.Rat {
	room := sum(a.limit(stock), a.start(stock.opposite()))
	if room == nil {
		return nil
	}
	return sum(room, a.total(stock.opposite()))
}

// mostOf bounds an expression times a sign.
func (a *analysis) mostOf(e *fdr.Expression, sign int) *big.Rat {
	most := signed(e.Constant, sign)
	for _, term := range e.Terms {
		limit := a.limit(direction{term.Fluent, sign * term.Coefficient.Sign()})
		if limit == nil {
			return nil
		}
		most = sum(most, new(big.Rat).Mul(limit, new(big.Rat).Abs(term.Coefficient)))
	}
	for _, product := range e.Products {
		most = sum(most, a.mostOfProduct(product, sign))
	}
	return most
}

func (a *analysis) mostOfProduct(product fdr.Product, sign int) (most *big.Rat) {
	ends := func(e *fdr.Expression) []*big.Rat { return []*big.Rat{signed(a.mostOf(e, -1), -1), a.mostOf(e, 1)} }
	left, right := ends(product.Left), ends(product.Right)
	if product.Divides {
		if right[0] == nil || right[0].Sign() <= 0 {
			return nil
		}
		least := new(big.Rat)
		if right[1] != nil {
			least.Inv(right[1])
		}
		right = []*big.Rat{least, new(big.Rat).Inv(right[0])}
	}
	if slices.Contains(left, nil) || slices.Contains(right, nil) {
		return nil
	}
	for _, x := range left {
		for _, y := range right {
			if corner := signed(new(big.Rat).Mul(x, y), sign); most == nil || corner.Cmp(most) > 0 {
				most = corner
			}
		}
	}
	return most
}

// maxima keeps, for each key, the largest sum of the amounts of one operator. Those must be added in a row.
type maxima[K comparable] struct {
	most     map[K]*big.Rat
	operator *fdr.Operator
	sums     map[K]*big.Rat
}

func newMaxima[K comparable]() *maxima[K] {
	return &maxima[K]{most: map[K]*big.Rat{}, sums: map[K]*big.Rat{}}
}

func (m *maxima[K]) add(key K, operator *fdr.Operator, amount *big.Rat) {
	if operator != m.operator {
		m.operator = operator
		clear(m.sums)
	}
	if earlier := m.sums[key]; earlier != nil {
		amount = sum(earlier, amount)
	}
	m.sums[key] = amount
	if m.most[key] == nil || amount.Cmp(m.most[key]) > 0 {
		m.most[key] = amount
	}
}

func sum(x, y *big.Rat) *big.Rat {
	if x == nil || y == nil {
		return nil
	}
	return new(big.Rat).Add(x, y)
}

func signed(x *big.Rat, sign int) *big.Rat {
	if x == nil || sign > 0 {
		return x
	}
	return new(big.Rat).Neg(x)
}
