package table

import (
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
)

func readLadders(path, text string, sheet *start) (*ladders, error) {
	entries, err := sheet.read(text[sheet.offset:], sheet.line)
	if err != nil {
		return nil, err
	} else if len(entries) == 0 {
		return nil, errNoRows
	}
	t := &ladders{path: path, index: newIndex(), description: describe(path, text), isBare: sheet.kind == bareRowLine}
	numbers := &numbers{separator: sheet.separator}
	for _, entry := range entries {
		numbers.observe(entry[lowerColumn].text)
		numbers.observe(entry[upperColumn].text)
	}
	for _, entry := range entries {
		if err := t.add(entry, numbers); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (t *ladders) add(cells entry, numbers *numbers) error {
	action := cells[actionColumn]
	words, err := parsePattern(action.text)
	if err != nil {
		return action.errorf("%w, found %s", err, quote(action.text))
	}
	added := &row{line: action.line, column: action.column, pattern: t.index.intern(words)}
	if added.level, err = parseLevel(cells[levelColumn]); err != nil {
		return err
	}
	if added.answer, err = parseAnswer(cells[lowerColumn], cells[upperColumn], numbers); err != nil {
		return err
	}
	for _, earlier := range added.pattern.rows {
		if earlier.level != added.level {
			continue
		}
		if earlier.answer != added.answer {
			return action.errorf("line %d gives %s other bounds at level %d", earlier.line, added.pattern, added.level)
		}
		return nil
	}
	added.pattern.rows, t.rows = append(added.pattern.rows, added), append(t.rows, added)
	for len(t.description.Levels) < added.level {
		t.description.Levels = append(t.description.Levels, estimators.PerAction)
	}
	return nil
}

func parseAnswer(lower, upper cell, numbers *numbers) (answer estimators.Answer, err error) {
	answer.HasUpper = !isOneOf(upper, "", "-", "–", "—", "na", "n/a", "#n/a", "none", "null", "inf", "infinity", "∞", "infeasible")
	if isOneOf(lower, "infeasible", "inf", "infinity", "∞") {
		if answer.HasUpper {
			return answer, upper.errorf("an infeasible action has no upper bound, found %s", quote(upper.text))
		}
		return estimators.Answer{Infeasible: true}, nil
	}
	if isOneOf(upper, "infeasible") {
		return answer, upper.errorf("\"infeasible\" belongs in the column lower")
	}
	if answer.Lower, err = numbers.parse(lower); err != nil || !answer.HasUpper {
		return answer, err
	}
	if answer.Upper, err = numbers.parse(upper); err == nil && answer.Upper < answer.Lower {
		err = lower.errorf("the lower bound %v is above the upper bound %v", answer.Lower, answer.Upper)
	}
	return answer, err
}

func isOneOf(c cell, words ...string) bool { return slices.Contains(words, strings.ToLower(c.text)) }
