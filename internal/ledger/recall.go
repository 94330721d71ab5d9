package ledger

import (
	"cmp"
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
)

// settleFree meets a need from this run's answers or from the Memory, if it can.
func (l *Ledger) settleFree(n need) (bool, error) {
	if settled, err := l.settleFromStore(n, true); settled || err != nil || l.config.Memory == nil {
		return settled, err
	}
	// The very question comes first, so that a run like an earlier one learns in the same order.
	answer, found, err := l.config.Memory.Recall(l.query(n))
	if err != nil {
		return false, err
	} else if found && !l.isRecallInDoubt(n, answer) {
		l.CacheHits[n.level-1]++
		return true, l.save(n, answer, true)
	}
	if err := l.recallGiven(n.edge.Label, n.level); err != nil {
		return false, err
	}
	return l.settleFromStore(n, false)
}

func (l *Ledger) settleFromStore(n need, counts bool) (bool, error) {
	if l.Known(n.edge).Next > n.level {
		l.Settle([]Edge{n.edge})
		return true, nil
	}
	l.reader.visit(l.VertexOf(n.edge))
	answer := l.reader.find(n.edge.Label, n.level)
	if answer == nil || l.config.TrustLater && l.isInDoubt(n, answer) {
		return false, nil
	}
	if counts && l.isReuse(n.edge.Label, answer) {
		l.Reused[n.level-1]++
	}
	if answer.volunteered {
		l.takenUp++
	}
	return true, l.take(n, answer)
}

// isReuse tells an answer that serves another edge by an estimator's promise
// from one that was for all of the label's edges anyway.
func (l *Ledger) isReuse(label int32, answer *record) bool {
	return answer.Given != nil || answer.label != label
}

func (l *Ledger) recallGiven(label, level int32) error {
	key := classLevel{l.Class(label), level}
	if l.config.Memory == nil || l.config.Read == nil || !l.config.PerEdge[level-1] || l.recalledGiven[key] {
		return nil
	}
	l.recalledGiven[key] = true
	answers, err := l.config.Memory.RecallGiven(Query{Label: label, Level: int(level)})
	for _, answer := range answers {
		l.CacheHits[level-1]++
		l.file(Question{subject: uint32(key.class), level: level}, label, answer, true)
	}
	return err
}

// RecallAll loads all that the Memory knows of more than single edges. Where it
// may hold answers about single edges instead, it loads nothing: a run finds
// those only if it learns in the same order as the one that asked.
func (l *Ledger) RecallAll(ctx context.Context) error {
	if l.config.Memory == nil {
		return nil
	}
	err := l.eachLevel(ctx, func(edge Edge, level int32) error { return l.recallGiven(edge.Label, level) })
	if err != nil || len(l.rules) == 0 && slices.Contains(l.config.PerEdge, true) {
		return err
	}
	return l.eachLevel(ctx, func(edge Edge, level int32) (err error) {
		switch next := l.rungs[edge.Label].Next; {
		case l.config.PerEdge[level-1] || l.config.Ladders[edge.Label].Varies:
		case next == level:
			_, err = l.settleFree(need{edge, l.questionAt(edge, level)})
		case next < level:
			err = l.recallAhead(need{edge, l.questionAt(edge, level)})
		}
		return err
	})
}

// recallAhead files an answer for the edges that get past the levels before it.
func (l *Ledger) recallAhead(n need) error {
	if l.answers[n.Question] != nil {
		return nil
	}
	answer, found, err := l.config.Memory.Recall(l.query(n))
	if err != nil || !found {
		return err
	}
	l.CacheHits[n.level-1]++
	if filed := l.file(n.Question, n.edge.Label, answer, true); answer.Lower >= fixed.Infinite {
		return l.take(n, filed)
	}
	return nil
}

func (l *Ledger) eachLevel(ctx context.Context, visit func(edge Edge, level int32) error) error {
	for label, ladder := range l.config.Ladders {
		for _, level := range ladder.Levels {
			if err := cmp.Or(ctx.Err(), visit(Edge{ID: noEdge, Label: int32(label)}, int32(level))); err != nil {
				return err
			}
		}
	}
	return nil
}

// RecallRemovals takes from the Memory the answers that remove edges of a path,
// at levels that the edges have not reached.
func (l *Ledger) RecallRemovals(path Path) error {
	if l.config.Memory == nil {
		return nil
	}
	for _, edge := range path {
		for _, level := range l.config.Ladders[edge.Label].Levels {
			if err := l.recallGiven(edge.Label, int32(level)); err != nil {
				return err
			} else if int(l.Known(edge).Next) > level {
				continue
			}
			n := need{edge, l.questionAt(edge, int32(level))}
			answer, found, err := l.config.Memory.Recall(l.query(n))
			if err == nil && found && answer.Lower >= fixed.Infinite && !l.isRecallInDoubt(n, answer) {
				l.CacheHits[level-1]++
				err = l.save(n, answer, true)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// Settle takes on each edge the steps that an Eager ledger shows already, so
// that they are counted as Reused.
func (l *Ledger) Settle(edges []Edge) {
	if !l.config.Eager {
		return
	}
	for _, edge := range edges {
		vertex, rules := l.VertexOf(edge), l.labels[edge.Label].rules
		if rules == nil || vertex == nil {
			continue
		}
		key := edgeKey{l.number(vertex), edge.Label}
		if before := l.reader.applied(edge.Label); before.Remain() && l.reader.removal(rules) == nil {
			after := l.reader.climb(edge.Label, before, AllLevels, func(answer *record) {
				if l.isReuse(edge.Label, answer) {
					l.Reused[answer.level-1]++
				}
			})
			if after != before {
				l.own[key] = after
			}
		}
	}
}
