package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

const (
	popfFormat = "popf"
	// popfTimeLimit leaves a margin within ROSPlan's usual 10 s, and PlanSys2's 15 s.
	popfTimeLimit = 8 * time.Second
	// popfInstant is the duration that POPF prints for an instantaneous action. Its readers need one.
	popfInstant = 0.001
	// longestEmptyProblem is far above the 42 bytes that PlanSys2 writes.
	longestEmptyProblem = 1024
)

var (
	// popfSwitch matches those of POPF's flags that only tune its search or its log.
	popfSwitch = regexp.MustCompile(`^-([28ABDEFGIOQRSbcdehikmopsz]|TT?|[LWnv][\d.]*)$`)
	// emptyProblem is how PlanSys2 asks whether a domain can be read.
	emptyProblem = regexp.MustCompile(`(?i)^\s*\(\s*define\s*\(\s*problem\s[^()]*\)\s*\(\s*:domain\s[^()]*\)\s*\)\s*$`)
)

func isCalledPOPF(path string) bool {
	return strings.TrimSuffix(strings.ToLower(filepath.Base(path)), ".exe") == popfFormat
}

// withoutPOPFSwitches takes POPF's own flags out of a command line that stands in for POPF's.
func (r *run) withoutPOPFSwitches(flags []cli.Flag, arguments []string) []string {
	var kept, ignored []string
	standsIn := r.calledPOPF
	for i := 0; i < len(arguments); i++ {
		name, hasValue := flagName(arguments[i])
		length := 1
		switch {
		case arguments[i] == "--":
			length = len(arguments) - i
		case popfSwitch.MatchString(arguments[i]):
			ignored = append(ignored, arguments[i])
			continue
		case !hasValue && takesValue(findFlag(flags, name)):
			length = min(2, len(arguments)-i)
		}
		words := arguments[i : i+length]
		if name == "format" {
			_, value, _ := strings.Cut(strings.Join(words, "="), "=")
			standsIn = strings.EqualFold(value, popfFormat)
		}
		kept = append(kept, words...)
		i += length - 1
	}
	if !standsIn {
		return arguments
	}
	// -n asks POPF to go on improving its plan, which is done anyway.
	if ignored = slices.DeleteFunc(ignored, func(flag string) bool { return flag == "-n" }); len(ignored) > 0 {
		r.warn(pddl.Diagnostic{Severity: pddl.Warning, Message: "POPF's own flags are ignored: " + strings.Join(ignored, " ")})
	}
	return kept
}

// readFormat gives a run that stands in for POPF its defaults: a good plan, in time for an executor.
func (r *run) readFormat(f *flagReader, options *planner.Options, limits *budget) {
	format := f.choice("format")
	if r.json {
		f.refuse("does not apply with --json or --json-lines", "format")
	}
	r.popf = format == popfFormat || format == "" && r.calledPOPF && !r.json
	if !r.popf {
		return
	}
	limits.time = cmp.Or(limits.time, popfTimeLimit)
	if cmp.Or(options.Algorithm, planner.Auto) == planner.Auto && !options.FirstPlan {
		options.Anytime = true
	}
}

// isEmptyProblem leaves a pipe unread.
func isEmptyProblem(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() > longestEmptyProblem {
		return false
	}
	text, err := os.ReadFile(path)
	return err == nil && emptyProblem.Match(text)
}

// solveEmptyProblem checks the domain alone, and starts no estimator.
func (r *run) solveEmptyProblem(ctx context.Context, domain string) (*planner.Result, error) {
	if err := r.lint(ctx, []string{domain, ""}, nil); err != nil {
		return nil, err
	}
	return &planner.Result{Status: planner.Solved, Optimal: true, Plan: &planner.Plan{Cost: "0", Checked: true}}, nil
}

// popfText is a result as the readers of POPF's output take it. They look for
// capitalized headings anywhere in a line, and take all that follows for steps.
func (s style) popfText(result *planner.Result, schedule []planner.StepTime, elapsed time.Duration) []byte {
	var t planText
	s.summary(&t, result)
	plan := result.Plan
	if plan != nil {
		s.aboutSteps(&t, plan)
		if last := len(schedule) - 1; last >= 0 && schedule[last] != plan.Schedule[last] {
			t.comment("below, starts are delayed by thousandths, so that none meets an end")
		}
	}
	text := bytes.ToLower(t.Bytes())
	if plan == nil || !plan.Checked {
		if result.Status == planner.Unsolvable {
			text = append(text, ";; Problem unsolvable!\n"...)
		}
		return text
	}
	text = fmt.Appendf(text, ";;;; Solution Found\n; Time %.2f\n", elapsed.Seconds())
	for i, step := range plan.Steps {
		place := planner.StepTime{Start: float64(i) / (1 / popfInstant), Instant: true}
		if schedule != nil {
			place = schedule[i]
		}
		if place.Instant {
			place.Duration = popfInstant
		}
		text = fmt.Appendf(text, "%s: %s  [%s]\n", clock(place.Start), step.Action, clock(place.Duration))
	}
	return text
}
