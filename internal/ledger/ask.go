package ledger

import (
	"cmp"
	"context"
	"slices"
	"time"
)

// Question is what a step would ask for an edge that has estimators left.
func (l *Ledger) Question(edge Edge, step Step) Question {
	level := l.Known(edge).Next
	if l.tabulated {
		return Question{subject: edge.ID, level: level}
	}
	if ladder := &l.config.Ladders[edge.Label]; step == Best && ladder.Nested && !l.lacksBound {
		level = ladder.last()
	}
	return l.questionAt(edge, level)
}

func (l *Ledger) questionAt(edge Edge, level int32) Question {
	vertex := l.VertexOf(edge)
	if l.reader.visit(vertex); l.config.PerEdge[level-1] {
		l.number(vertex)
	}
	question, _ := l.reader.question(edge.Label, level)
	return question
}

// need is an edge that wants the answer to a question.
type need struct {
	edge Edge
	Question
}

// flight is the questions that are sent together.
type flight struct {
	queries []Query
	// askers has the need behind each query.
	askers  []need
	byLevel []int64
	// later has the needs that these answers may settle.
	later   []need
	refusal error
}

// Refine takes one step on each edge that has estimators left. It asks all that
// is needed at once, except what another of those answers may cover. Answers
// are applied in the order of the edges, however they arrived.
func (l *Ledger) Refine(ctx context.Context, edges []Edge, step Step) error {
	if l.Instant() {
		for _, edge := range edges {
			if known := l.Known(edge); known.Remain() {
				l.apply(ctx, edge, known, step)
			}
		}
		return nil
	}
	l.Settle(edges)
	needs := make([]need, 0, len(edges))
	for _, edge := range edges {
		if l.Known(edge).Remain() {
			needs = append(needs, need{edge, l.Question(edge, step)})
		}
	}
	var refusal error
	for len(needs) > 0 {
		f, err := l.board(needs)
		if err != nil {
			return err
		}
		if err := l.send(ctx, f); err != nil {
			return err
		}
		needs, refusal = f.later, cmp.Or(refusal, f.refusal)
	}
	return refusal
}

// board settles the needs that cost nothing, and sorts the others.
func (l *Ledger) board(needs []need) (*flight, error) {
	f := &flight{byLevel: make([]int64, len(l.Calls))}
	asked := make(map[Question]bool, len(needs))
	for i, n := range needs {
		if l.isFull(f) {
			f.later = prepend(f.later, needs, i)
			break
		}
		if settled, err := l.settleFree(n); err != nil {
			return nil, err
		} else if settled {
			continue
		}
		anywhere := Question{subject: n.subject, level: n.level}
		if asked[n.Question] || n.vertex != 0 && asked[anywhere] && l.mayGeneralise(n) {
			f.later = append(f.later, n)
		} else if refusal := l.refusal(int(n.level), f.byLevel); refusal != nil {
			f.refusal = cmp.Or(f.refusal, refusal)
		} else {
			if asked[n.Question] = true; n.vertex != 0 && l.config.Read != nil {
				asked[anywhere] = true
			}
			f.byLevel[n.level-1]++
			f.queries, f.askers = append(f.queries, l.query(n)), append(f.askers, n)
		}
	}
	return f, nil
}

// isFull ends a flight with the calls that can be made at once, where their
// answers may bring others. The first calls of a level show whether they do.
func (l *Ledger) isFull(f *flight) bool {
	if len(f.queries) == 0 || len(f.queries)%max(l.config.Concurrency, 1) != 0 {
		return false
	}
	level := f.queries[len(f.queries)-1].Level
	return l.volunteers[level-1] || l.Calls[level-1] == 0 && l.config.MayVolunteer
}

// prepend puts some needs in front of needs[from:], in the place of those that are done with.
func prepend(front, needs []need, from int) []need {
	copy(needs[from-len(front):], front)
	return needs[from-len(front):]
}

// mayGeneralise guesses whether the answer to a need's question would have a Given.
func (l *Ledger) mayGeneralise(n need) bool {
	if l.config.OnlyAlsoHasGiven || l.launch != nil && l.launch.distinct {
		return false
	}
	if general, known := l.wasGeneral[classLevel{int32(n.subject), n.level}]; known {
		return general
	}
	return l.general[n.level-1] >= l.particular[n.level-1]
}

func (l *Ledger) query(n need) Query {
	query := Query{Label: n.edge.Label, Level: int(n.level), Retry: l.attempts[n.Question].count}
	if n.vertex != 0 || l.config.Ladders[query.Label].Varies {
		query.From = l.VertexOf(n.edge)
	}
	return query
}

// send saves every answer that arrives, whatever becomes of the others.
func (l *Ledger) send(ctx context.Context, f *flight) error {
	if len(f.queries) == 0 {
		return nil
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	width, highest := int64(max(l.config.Concurrency, 1)), 0
	for level, calls := range f.byLevel {
		l.Calls[level] += calls
		if l.Waits[level] += (calls + width - 1) / width; calls > 0 {
			highest = level
		}
	}
	hold := l.launch.depart()
	start := time.Now()
	answers, failure := l.config.Ask(ctx, f.queries)
	waited := time.Since(start)
	hold()
	l.Waited, l.WaitedAt[highest] = l.Waited+waited, l.WaitedAt[highest]+waited
	var faults []error
	for i, answer := range answers {
		if answer.Missing {
			continue
		}
		answer, retry := l.countAttempt(f.askers[i].Question, answer)
		if retry {
			f.later = append(f.later, f.askers[i])
		} else if err := l.save(f.askers[i], answer, false); err != nil {
			faults = append(faults, err)
		}
	}
	// What was asked for comes first, since it counts for more than what was not.
	for i, answer := range answers {
		if err := l.saveAlso(f.askers[i], answer.Also); err != nil {
			faults = append(faults, err)
		}
	}
	// Going on after ErrOverruled must not hide anything worse.
	if worse := slices.IndexFunc(faults, func(err error) bool { return err != ErrOverruled }); worse >= 0 { //nolint:errorlint // save returns it bare
		return faults[worse]
	}
	return cmp.Or(failure, cmp.Or(faults...))
}
