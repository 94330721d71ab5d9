package relax

import (
	"cmp"
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// varyingGain is an effect whose gain is a rate that depends on the state.
type varyingGain struct {
	gainer
	subgoal *subgoal
	rate    linear.Form
	// raiser is the operator that adds most to the rate, by raise, which is 0 if there is none.
	raiser int32
	raise  float64
	// raises is how often the last state's plan would apply it first.
	raises float64
}

// listVarying returns such effects by mention.
func (n *Numeric) listVarying() (varying []varyingGain) {
	writers := make([][]int32, len(n.task.Fluents))
	for i, operator := range n.task.Operators {
		for _, update := range operator.Updates {
			writers[update.Fluent] = append(writers[update.Fluent], int32(i))
		}
	}
	for i := range n.subgoals {
		for _, achiever := range n.subgoals[i].achievers {
			v := varyingGain{gainer: achiever, subgoal: &n.subgoals[i]}
			if rate, ok := n.task.Rate(int(achiever.operator), v.subgoal.Threshold); ok && len(rate.Terms) > 0 {
				v.rate = rate
				v.findRaiser(n.task, writers)
				varying = append(varying, v)
			}
		}
	}
	slices.SortFunc(varying, func(a, b varyingGain) int { return cmp.Compare(a.mention, b.mention) })
	return varying
}

func (v *varyingGain) findRaiser(task *linear.Task, writers [][]int32) {
	const mostTried = 16
	for _, term := range v.rate.Terms {
		// An assignment gains more once the fluent has fallen, which gets a plan nowhere.
		if slices.Contains(task.Quantities[v.subgoal.Quantity].Reads, term.Fluent) {
			continue
		}
		for _, writer := range writers[term.Fluent][:min(len(writers[term.Fluent]), mostTried)] {
			if raise := task.MostAdded(int(writer), v.rate.Terms); raise < linear.Unbounded && float64(raise) > v.raise {
				v.raiser, v.raise = writer, float64(raise)
			}
		}
	}
}

// measureVarying goes by what an operator gains now, or after the number of
// raises that saves the most steps, and not by the most that it ever can.
func (p *NumericPlan) measureVarying(state *linear.State) {
	for i := range p.varying {
		v := &p.varying[i]
		deficit := float64(p.deficits[v.subgoal.fact])
		v.raises = 0
		if deficit == 0 || !state.IsCounted {
			continue
		}
		rate := float64(v.rate.Constant + linear.Sum(v.rate.Terms, state.Counts))
		if v.raise > 0 {
			wanted := min(math.Sqrt(deficit*v.raise), float64(p.gains[v.mention]), deficit)
			v.raises = max(math.Floor((wanted-rate)/v.raise), math.Ceil((1-rate)/v.raise), 0)
			rate += float64(v.raises * v.raise)
		}
		p.repeats[v.mention] = float32(v.raises + max(deficit/max(rate, 0.5), 1))
		p.work += 40
	}
}

// repeatFor adds to the plan what it takes for an effect to achieve its fact.
func (p *NumericPlan) repeatFor(operator int32, mention uint32) {
	repeats := float64(p.repeats[mention])
	i, varies := slices.BinarySearchFunc(p.varying, mention, func(v varyingGain, mention uint32) int { return cmp.Compare(v.mention, mention) })
	if !varies || p.varying[i].raises == 0 {
		p.repeat(operator, repeats)
		return
	}
	p.repeat(operator, repeats-p.varying[i].raises)
	p.include(p.varying[i].raiser, p.varying[i].raises)
}
