package replay

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// planHeading is what a planner prints before each plan that it finds.
	planHeading = regexp.MustCompile(strings.Join([]string{
		`solution found!`,                     // Fast Downward and its forks
		`;;;; solution found`,                 // POPF, OPTIC
		`; plan found with metric`,            // their plans on the way
		`found (legal )?plan as follows`,      // FF, Metric-FF, PDDL4J
		`the empty plan solves it`,            // FF
		`^(found (new )?plan|plan computed):`, // ENHSP, Temporal Fast Downward, LPG
	}, "|"))
	// planFooter ends each of Fast Downward's plan files, and ours.
	planFooter = regexp.MustCompile(`^; cost = \S+ \((unit|general) cost\)`)
	// jsonPlan has the steps of a result in JSON as its group.
	jsonPlan = regexp.MustCompile(`"plan"\s*:\s*\[((?:\s*"\([^"]*\)"\s*,?)*)\s*\]`)

	timedStep  = regexp.MustCompile(`^(step\s+)?-?\d[\d.]*(e[-+]?\d+|/\d+)?\s*:\s*[(\pL]`)
	pricedStep = regexp.MustCompile(`^\pL[^():]* \(\d[\d.e+]*\)$`)
	stepLabel  = regexp.MustCompile(`^((step\s+)?\d[\d.]*\s*[:)]?\s*|[-*]\s+)`)
	plainName  = regexp.MustCompile(`^[\pL\d_-]+$`)
)

// planLog is a file in which a plan stands among other text.
type planLog struct {
	*planFile
	// lines are as written, and folded trimmed and in lower case.
	lines, folded []string
}

// extractPlan blanks all but the last plan of a text. What it keeps stays in
// its place, and whatever looks like a step is kept, so that a misspelt one is
// reported and not passed over. It returns false for a text with no plan at all.
func (p *planFile) extractPlan() (text string, found bool) {
	if plans := jsonPlan.FindAllStringSubmatchIndex(p.text, -1); plans != nil {
		start, end := plans[len(plans)-1][2], plans[len(plans)-1][3]
		if schedule, found := scheduleOfJSON(p.text[end:]); p.isTimed && found {
			p.text = schedule
			return schedule, true
		}
		return blanked(p.text[:start]) + strings.ReplaceAll(p.text[start:end], `"`, " "), true
	}
	log := planLog{planFile: p, lines: strings.Split(p.text, "\n")}
	for _, line := range log.lines {
		line = strings.ToLower(strings.TrimSpace(line))
		if last := len(log.folded) - 1; line == "^" && last >= 0 { // it marks an excerpt of PDDL in one of our warnings
			log.folded[last] = ""
		}
		log.folded = append(log.folded, line)
	}
	kept, hasHeading := log.afterLastHeading()
	if kept == nil {
		kept = log.withoutSurroundings()
	}
	if kept == nil && !hasHeading && slices.ContainsFunc(log.folded, isText) {
		return "", false
	}
	plan := make([]string, len(log.lines))
	for _, i := range kept {
		plan[i] = log.lines[i]
	}
	return strings.Join(plan, "\n"), true
}

func blanked(text string) string {
	return strings.Map(func(r rune) rune {
		if r == '\n' {
			return r
		}
		return ' '
	}, text)
}

func isText(line string) bool {
	return line != "" && line[0] != ';' && line[0] != '#' && !strings.HasPrefix(line, "//") && !strings.HasPrefix(line, "```")
}

// afterLastHeading lists the steps under the last heading that has some. An
// anytime planner prints its best plan last.
func (l *planLog) afterLastHeading() (steps []int, hasHeading bool) {
	isNew := false
	for i, line := range l.folded {
		switch {
		case hasHeading && (timedStep.MatchString(line) || pricedStep.MatchString(line) || l.startsWithAction(line)):
			if isNew {
				steps, isNew = nil, false
			}
			steps = append(steps, i)
		case (strings.Contains(line, "plan") || strings.Contains(line, "found")) && planHeading.MatchString(line):
			hasHeading, isNew = true, true
		}
	}
	return steps, hasHeading
}

func (l *planLog) startsWithAction(line string) bool {
	words := wordsOf(line)
	return strings.HasPrefix(line, "(") && len(words) > 0 && l.actions[words[0]] != nil
}

func wordsOf(line string) []string {
	line, _, _ = strings.Cut(line, ";")
	return strings.FieldsFunc(line, func(r rune) bool { return r <= ' ' || strings.ContainsRune(`(),[]"`, r) })
}

// withoutSurroundings lists the lines from the first step to the last. Of
// several plan files joined into one, it takes the last.
func (l *planLog) withoutSurroundings() (kept []int) {
	hasLists := slices.ContainsFunc(l.folded, l.startsWithAction)
	first, last, ended := -1, -1, false
	for i, line := range l.folded {
		if planFooter.MatchString(line) {
			ended = !l.joinsPlans
		} else if l.looksLikeStep(line, hasLists) {
			if first < 0 || ended {
				l.hasSeveralPlans = first >= 0
				first, ended = i, false
			}
			last = i
		}
	}
	for i := first; i >= 0 && i <= last; i++ {
		kept = append(kept, i)
	}
	return kept
}

// looksLikeStep is generous, and also takes the rest of a step that spans lines.
func (l *planLog) looksLikeStep(line string, hasLists bool) bool {
	if !isText(line) {
		return false
	}
	rest := stepLabel.ReplaceAllString(line, "")
	words := wordsOf(rest)
	if timedStep.MatchString(line) || pricedStep.MatchString(line) || strings.IndexAny(rest, "()") == 0 {
		return true
	}
	isObject := func(word string) bool { _, found := l.objects[word]; return found }
	switch {
	case len(words) == 0:
		return false
	case l.actions[words[0]] != nil || l.actions[wordsOf(line)[0]] != nil:
		return true
	case len(words) == 1:
		return isObject(words[0]) || !hasLists && plainName.MatchString(words[0])
	}
	return plainName.MatchString(words[0]) && !slices.ContainsFunc(words[1:], func(word string) bool { return !isObject(word) })
}
