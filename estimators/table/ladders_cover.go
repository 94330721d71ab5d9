package table

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl"
)

// coverValues is Cover for ladders. As in a list, a value that has no row and none in :init is
// undefined, with a warning, and is refused if its function's rows never mention one of its objects.
func (t *table) coverValues(needed iter.Seq2[string, []string]) ([]pddl.Diagnostic, error) {
	if len(t.description.Functions) == 0 {
		return nil, nil
	}
	const advice = `add a row, with "infeasible" where there is no value`
	mentions := t.mentions()
	var omitted []string
	for function, args := range needed {
		if !slices.Contains(t.description.Functions, function) || hasRepeat(args) {
			continue
		}
		key := valueKey(function, args)
		if _, isStated := t.stated[key]; isStated || len(t.ladders.index.matching(function, args)) > 0 {
			continue
		}
		for _, object := range args {
			if !mentions[[2]string{function, strings.ToLower(object)}] && !mentions[[2]string{function, wildcard}] {
				return nil, inFile(t.path, fmt.Errorf("the table lacks (%s), which the task needs: %s", key, advice))
			}
		}
		omitted = append(omitted, key)
	}
	if len(omitted) == 0 {
		return nil, nil
	}
	message := fmt.Sprintf("no row gives (%s), so it is undefined", omitted[0])
	if len(omitted) > 1 {
		message += ", like " + spelling.Count(len(omitted)-1, "other value")
	}
	return []pddl.Diagnostic{{Severity: pddl.Warning, File: t.path, Message: message + ": " + advice}}, nil
}

// mentions has each name with each object that a row or :init has for it.
func (t *table) mentions() map[[2]string]bool {
	mentions := map[[2]string]bool{}
	note := func(text string) {
		words := strings.Fields(text)
		for _, object := range words[1:] {
			mentions[[2]string{words[0], object}] = true
		}
	}
	for text := range t.ladders.index.patterns {
		note(text)
	}
	for text := range t.stated {
		note(text)
	}
	return mentions
}
