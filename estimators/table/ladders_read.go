package table

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/text/textfile"
)

// Read loads a table. An error in its content reads "FILE:LINE:COLUMN: message".
func Read(path string) (*Table, error) {
	data, err := textfile.Read(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return parse(path, data)
}

func parse(path string, data []byte) (*Table, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	entries, separator, err := readSheet(text)
	if err != nil {
		return nil, fmt.Errorf("%s:%w", path, err)
	} else if len(entries) == 0 {
		return nil, fmt.Errorf("%s: the table has a header but no rows", path)
	}
	digest := sha256.Sum256([]byte(text))
	t := &Table{
		path: path, index: newIndex(),
		description: estimators.Description{Name: "table:" + filepath.Base(path), Version: fmt.Sprintf("%x", digest[:16])},
	}
	numbers := surveyNumbers(entries, separator)
	for _, entry := range entries {
		if err := t.add(entry, numbers); err != nil {
			return nil, fmt.Errorf("%s:%w", path, err)
		}
	}
	return t, nil
}

func (t *Table) add(cells entry, numbers *numbers) error {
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
