package values

import (
	"math"
	"math/big"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// Guesser says what the last level is likely to answer, from what it has so far. No bound rests on it.
type Guesser struct {
	book *Book
	// trends are by function and by the level that has answered.
	trends map[trendKey]*trend
	// sizes has the final answers of each function, and units what those are multiples of.
	sizes map[int]*trend
	units map[int]fixed.Rational
	// elsewhere has, by label, the logarithms of its final answers over the lower bound that holds everywhere.
	elsewhere map[int32]*trend
	// within pools how those differ for one label, by function.
	within map[int]*trend
}

type trendKey struct {
	function int
	level    int32
}

// trend sums up a sample.
type trend struct{ count, sum, squares float64 }

func (t *trend) note(x float64) {
	t.count++
	t.sum += x
	t.squares += x * x
}

func (t *trend) mean() float64 { return t.sum / t.count }

func (t *trend) variance() float64 { return max(t.squares/t.count-t.mean()*t.mean(), 0) }

func trendOf[Key comparable](trends map[Key]*trend, key Key) *trend {
	if trends[key] == nil {
		trends[key] = &trend{}
	}
	return trends[key]
}

// finestShare is the least part of a typical value that a guess tells apart.
const finestShare = 1e-3

// NewGuesser takes the Cases of every label.
func (b *Book) NewGuesser(cases [][]Case) *Guesser {
	g := &Guesser{
		book: b, trends: map[trendKey]*trend{}, sizes: map[int]*trend{}, units: map[int]fixed.Rational{},
		elsewhere: map[int32]*trend{}, within: map[int]*trend{},
	}
	for label, all := range cases {
		function := b.Subjects[label].Value.Predicate
		for _, c := range all {
			if !c.IsDefined() {
				continue
			}
			g.units[function] = g.units[function].GCD(fixed.Exactly(c.Lower))
			if c.IsFinal() && !c.IsUndecided {
				g.note(int32(label), function, c)
			}
		}
		if own := g.elsewhere[int32(label)]; own != nil && own.count > 1 {
			trendOf(g.within, function).note(own.variance() * own.count / (own.count - 1))
		}
	}
	return g
}

func (g *Guesser) note(label int32, function int, final Case) {
	answer := fixed.ToFloat(final.Lower)
	if final.Upper != nil {
		answer = (answer + fixed.ToFloat(final.Upper)) / 2
	}
	trendOf(g.sizes, function).note(answer)
	if answer == 0 {
		return
	}
	if floor := g.book.Stated(label); floor > 0 && g.book.HasFloor() {
		trendOf(g.trends, trendKey{function, 0}).note(math.Log(answer / g.book.Scale.Float(floor)))
	}
	earlier, _ := g.book.Answers(ledger.Anywhere(label))
	for i, before := range earlier {
		if level := int32(i + 1); level < final.Level && before.Stated.Lower > 0 {
			trendOf(g.trends, trendKey{function, level}).note(math.Log(answer / before.Stated.Lower))
		}
	}
	if everywhere := g.book.Everywhere(label); everywhere.Remain() && everywhere.Lower > 0 {
		trendOf(g.elsewhere, label).note(math.Log(answer / g.book.Scale.Float(everywhere.Lower)))
	}
}

// Guess lies within what is known of a defined value. Caution raises it by so many standard deviations.
func (g *Guesser) Guess(label int32, known Known, caution float64) *big.Rat {
	if known.IsPoint() {
		return known.Lower
	}
	function := g.book.Subjects[label].Value.Predicate
	guess := g.rounded(function, g.expect(label, function, known, caution))
	switch {
	case guess.Cmp(known.Lower) < 0:
		return known.Lower
	case known.Upper != nil && guess.Cmp(known.Upper) > 0:
		return known.Upper
	}
	return guess
}

// usualSpread is taken for the logarithm of a ratio until a few answers show its own.
const usualSpread, fewAnswers = 0.2, 2

func (g *Guesser) expect(label int32, function int, known Known, caution float64) float64 {
	lower := fixed.ToFloat(known.Lower)
	ratios, sizes := g.trends[trendKey{function, known.Level}], g.sizes[function]
	switch {
	case known.guess > 0:
		return known.guess * math.Exp(caution*usualSpread)
	case lower > 0 && ratios != nil:
		mean, spread := g.ratio(label, function, ratios)
		return lower * math.Exp(mean+caution*spread)
	case known.Upper != nil:
		return lower + (fixed.ToFloat(known.Upper)-lower)*(1+caution)/2
	case lower > 0:
		return lower * math.Exp(caution*usualSpread)
	case sizes != nil:
		return sizes.mean() + caution*math.Sqrt(sizes.variance())
	}
	return 1
}

// ratio weighs a label's answers in other regions against those of all labels, by how much each kind varies.
func (g *Guesser) ratio(label int32, function int, all *trend) (mean, spread float64) {
	variance := (all.variance()*all.count + usualSpread*usualSpread*fewAnswers) / (all.count + fewAnswers)
	own := g.elsewhere[label]
	if own == nil {
		return all.mean(), math.Sqrt(variance)
	}
	const usualShare = 0.25 // of the variance, that lies between the regions of one label
	within := usualShare * variance
	if pooled := g.within[function]; pooled != nil {
		within = min((pooled.sum+within*fewAnswers)/(pooled.count+fewAnswers), variance)
	}
	between := variance - within
	weight := between / (between + within/own.count)
	return all.mean() + weight*(own.mean()-all.mean()), math.Sqrt(within + (1-weight)*between)
}

// rounded keeps the numbers of a guessed task as few as those of the true one.
func (g *Guesser) rounded(function int, x float64) *big.Rat {
	x = min(max(x, 0), g.book.Scale.Float(fixed.MaxEdge))
	unit, typical := g.units[function].Rat(), 1.0
	if sizes := g.sizes[function]; sizes != nil && sizes.sum > 0 {
		typical = sizes.mean()
	}
	if finest := math.Pow(10, math.Floor(math.Log10(typical*finestShare))); unit.Sign() == 0 || fixed.ToFloat(unit) < finest {
		unit = fixed.Decimal(finest)
	}
	multiple := new(big.Rat).SetFloat64(math.Round(x / fixed.ToFloat(unit)))
	return multiple.Mul(multiple, unit)
}
