package ledger

import (
	"context"
	"fmt"
	"time"

	"github.com/plandem-go/plandem/internal/fixed"
)

// BudgetError reports that a level may not be asked again. The answers that
// the budget still covered are saved.
type BudgetError struct{ Level int }

func (e *BudgetError) Error() string {
	return fmt.Sprintf("the budget of calls at level %d ran out", e.Level)
}

// ContradictionError reports answers that no cost can satisfy.
type ContradictionError struct{ message string }

func (e *ContradictionError) Error() string { return e.message }

// Question is equal for edges that one answer serves.
type Question struct {
	subject uint32 // an edge's ID or a label
	level   int32
	perEdge bool
	variant fixed.Cost
}

// Question is what a step would ask for an edge that has estimators left.
func (l *Ledger) Question(edge Edge, step Step) Question {
	level := l.Known(edge).Next
	if l.tabulated {
		return Question{edge.ID, level, true, 0}
	}
	ladder := l.config.Ladders[edge.Label]
	if step == Best && ladder.Nested {
		level = int32(ladder.Levels[len(ladder.Levels)-1])
	}
	if l.config.PerEdge[level-1] {
		return Question{edge.ID, level, true, 0}
	}
	if ladder.Varies {
		return Question{uint32(edge.Label), level, false, l.config.Variant(l.Vertex(edge.From), edge.Label)}
	}
	return Question{uint32(edge.Label), level, false, 0}
}

// wave is the scratch space of Refine.
type wave struct {
	queries []Query
	asked   map[Question]int
	waiting []waiter
	byLevel []int64
}

type waiter struct {
	edge     Edge
	question Question
}

// Refine takes one step on each edge that has estimators left, asking all that
// is needed at once. Answers are applied in the order of the edges, however
// they arrived.
func (l *Ledger) Refine(ctx context.Context, edges []Edge, step Step) error {
	if l.Instant() || len(edges) == 0 {
		for _, edge := range edges {
			if known := l.Known(edge); known.Remain() {
				l.apply(ctx, edge, known, step)
			}
		}
		return nil
	}
	w := &l.wave
	*w = wave{w.queries[:0], map[Question]int{}, w.waiting[:0], make([]int64, len(l.Calls))}
	for _, edge := range edges {
		if l.Known(edge).Remain() {
			w.waiting = append(w.waiting, waiter{edge, l.Question(edge, step)})
		}
	}
	var overBudget error
	for _, waiting := range w.waiting {
		if answered, err := l.answerOrEnlist(waiting); err != nil {
			return err
		} else if !answered && overBudget == nil {
			overBudget = &BudgetError{int(waiting.question.level)}
		}
	}
	if err := l.askWave(ctx); err != nil {
		return err
	}
	return overBudget
}

// answerOrEnlist returns false if the budget does not cover the question.
func (l *Ledger) answerOrEnlist(waiting waiter) (bool, error) {
	w, question := &l.wave, waiting.question
	if _, asked := w.asked[question]; asked || l.Known(waiting.edge).Next > question.level {
		return true, nil
	}
	if answer, found := l.reusable[question]; found {
		return true, l.save(waiting, answer)
	}
	query := Query{Label: waiting.edge.Label, Level: int(question.level)}
	if question.perEdge || l.config.Ladders[query.Label].Varies {
		query.From = l.Vertex(waiting.edge.From)
	}
	if l.config.Recall != nil {
		if answer, found, err := l.config.Recall(query); err != nil {
			return false, err
		} else if found {
			l.CacheHits[query.Level-1]++
			return true, l.save(waiting, answer)
		}
	}
	if !l.affords(query.Level, w.byLevel[query.Level-1]+1) {
		return false, nil
	}
	w.byLevel[query.Level-1]++
	w.asked[question], w.queries = len(w.queries), append(w.queries, query)
	return true, nil
}

func (l *Ledger) affords(level int, calls int64) bool {
	budget := l.config.Budget
	return level > len(budget) || budget[level-1] < 0 || l.Calls[level-1]+calls <= budget[level-1]
}

func (l *Ledger) askWave(ctx context.Context) error {
	w := &l.wave
	if len(w.queries) == 0 {
		return nil
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for level, calls := range w.byLevel {
		l.Calls[level] += calls
	}
	start := time.Now()
	answers, err := l.config.Ask(ctx, w.queries)
	waited := time.Since(start)
	l.Waited += waited
	if w.byLevel[len(w.byLevel)-1] > 0 {
		l.WaitedLast += waited
	}
	if err != nil {
		return err
	}
	for _, waiting := range w.waiting {
		if index, asked := w.asked[waiting.question]; asked {
			if err := l.save(waiting, answers[index]); err != nil {
				return err
			}
		}
	}
	return nil
}

// save intersects an answer with what is known of the edge.
func (l *Ledger) save(waiting waiter, answer Answer) error {
	edge, level := waiting.edge, int(waiting.question.level)
	known := l.Known(edge)
	if int(known.Next) > level {
		return nil // another edge with this label brought the same answer
	}
	ladder := l.config.Ladders[edge.Label]
	next := Progress{Interval: Exactly(fixed.Infinite), Next: noLevel, Estimated: true}
	if answer.Lower < fixed.Infinite {
		next.Interval = Interval{max(known.Lower, answer.Lower), min(known.Upper, answer.Upper)}
		if err := l.checkAgreement(edge.Label, level, known, answer.Interval); err != nil {
			return err
		}
		if !answer.Final {
			next.Next = ladder.after(level)
		}
		l.SawUpper = l.SawUpper || answer.Upper < fixed.Infinite
	}
	if !waiting.question.perEdge && !l.byLabel {
		l.reusable[waiting.question] = answer
	}
	if shared := &l.rungs[edge.Label]; known != shared || waiting.question.perEdge {
		l.own[edge.ID] = &next
	} else {
		if next.Lower > shared.Lower {
			l.Revision++
		}
		*shared = next
	}
	return nil
}

func (l *Ledger) checkAgreement(label int32, level int, known *Progress, answer Interval) error {
	describe := func(relation string) string {
		return fmt.Sprintf("%s at level %d: the answer %s %s %s, which was known before",
			l.config.Name(label), level, l.format(answer), relation, l.format(known.Interval))
	}
	if max(known.Lower, answer.Lower) > min(known.Upper, answer.Upper) {
		return &ContradictionError{"the estimator contradicts itself on " + describe("has nothing in common with")}
	}
	// A promised floor above an answer is no disagreement between levels.
	lowerFell := answer.Lower < known.Lower && known.Lower > l.config.Ladders[label].Base.Lower
	upperRose := answer.Upper > known.Upper && answer.Upper < fixed.Infinite
	if known.Estimated && (lowerFell || upperRose) && !l.warned && l.config.Warn != nil {
		l.warned = true
		l.config.Warn(describe("is not inside") + "; such answers are intersected")
	}
	return nil
}

func (l *Ledger) format(interval Interval) string {
	upper := "unknown"
	if interval.Upper < fixed.Infinite {
		upper = l.config.Scale.Format(interval.Upper)
	}
	return "[" + l.config.Scale.Format(interval.Lower) + ", " + upper + "]"
}
