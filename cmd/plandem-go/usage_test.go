package main

import (
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/plandem-go/plandem/estimators/remote"
	"github.com/plandem-go/plandem/planner"
)

// wrongUsage has a part of the message for each command line. D and P stand for a task's files.
var wrongUsage = map[string]string{
	"":                                      "missing DOMAIN and PROBLEM",
	"D":                                     "missing PROBLEM",
	"D P plan extra":                        `unexpected "extra"`,
	"validate D P":                          "missing PLAN",
	"valdiate D P plan":                     "did you mean validate?",
	"help chek":                             "did you mean check?",
	"completion tcsh":                       "bash, zsh or fish",
	"check D --alg beauty":                  "--alg does not apply to check",
	"D P --huristic hmax":                   "did you mean --heuristic?",
	"D P --algorithm beauty":                "did you mean --alg?",
	"D P --time 5s":                         "did you mean --time-limit?",
	"D P --alg beuty":                       "did you mean beauty?",
	"D P --estimator hsah":                  "did you mean hash?",
	"D P --estimator exec:":                 "--estimator needs",
	"D P --estimator D":                     "did you mean table:",
	"D P --time-limit":                      "--time-limit needs a value",
	"D P --plan-file --verbose":             "--plan-file needs a value",
	"D P --time-limit soon":                 "such as 90s",
	"D P --time-limit -1s":                  "above 0",
	"D P --memory-limit 4096":               "with a unit",
	"D P --within 0":                        "at least 1",
	"D P --within nan":                      "at least 1",
	"D P --threads 0":                       "--threads needs",
	"D P --verbose=perhaps":                 "verbose",
	"D P --alg abeauty --iters 0":           "--iters needs",
	"D P --alg beauty --iters 2":            "--iters",
	"D P --alg lazy --l-est inf":            "--l-est",
	"D P --alg beauty --l-prune -1":         "at least 0",
	"D P --alg beauty --max-calls 1,-2":     "--max-calls needs",
	"D P --seed 1 --estimator pddl":         "--seed applies only",
	"D P --scope action":                    "--scope applies only",
	"D P --alg beauty --cache answers.db":   "--cache applies only",
	"D P --cache-ttl 1h":                    "needs --cache",
	"D P --estimator-concurrency 4":         "applies only to an exec:",
	"D P --estimator hash --within 2":       "--estimator hash gives none: try --estimator hash-intervals",
	"D P --ground-only --alg beauty":        "--alg does not apply",
	"D P --alg lazy --anytime":              "--anytime applies only to --alg auto",
	"D P --alg lazy --first-plan":           "--first-plan applies only to --alg auto",
	"D P --alg lazy --start-plan plan":      "--start-plan applies only to --alg auto",
	"D P --first-plan --within 2":           "so --within does not apply",
	"D P --max-calls 5":                     "--max-calls does not apply to the PDDL's own costs, which take no calls: set --estimator",
	"D P --seed 1 --latency 0,1s":           "--latency lists 2 levels, but the estimator has 3",
	"D P --seed 1 --latency 0,,1s":          "--latency needs",
	"D P --seed 1 --price 0.05":             "--price lists 1 level, but the estimator has 3",
	"D P --seed 1 --price 0,-1,2":           "--price needs",
	"D P --seed 1 --max-spend 20":           "--max-spend needs --price",
	"D P --seed 1 --max-spend nan":          "--max-spend needs an amount",
	"D P --seed 1 --on-conflict trust-late": "did you mean trust-later?",
	"D P --estimator-restarts 2":            "applies only to an exec:",
	"D P --ground-only plan":                "writes no plan",
	"D P plan --plan-file other":            "give one",
	"missing.pddl P --alg lazy --iters 2 ":  "--iters",
}

func TestWrongUsageIsNamed(t *testing.T) {
	for arguments, message := range wrongUsage {
		words := strings.Fields(arguments)
		for i, word := range words {
			if file, ok := map[string]string{"D": plainDomain, "P": plainProblem}[word]; ok {
				words[i] = file
			}
		}
		p := plandem(t, words...).expect(36)
		assert.Contains(t, p.stderr, message, arguments)
		assert.Empty(t, p.stdout, arguments)
		reply := plandem(t, append([]string{"--json"}, words...)...).expect(36).reply()
		assert.Equal(t, "error", reply.Status, arguments)
		assert.NotEmpty(t, reply.Error, arguments)
	}
}

func TestFlagsWorkAnywhere(t *testing.T) {
	want := plandem(t, "--alg", "beauty", "--seed", "-3", plainDomain, plainProblem).expect(0).stdout
	assert.Equal(t, want, plandem(t, plainDomain, "--seed=-3", plainProblem, "-alg", "beauty").expect(0).stdout)
	assert.Equal(t, want, plandem(t, "--alg=beauty", "--seed", "-3", "--json=false", "--", plainDomain, plainProblem).expect(0).stdout)
	assert.Contains(t, plandem(t, "--", "--json", plainProblem).expect(31).stderr, "--json: cannot read")
}

func TestHelpAndVersion(t *testing.T) {
	for _, arguments := range [][]string{{"--help"}, {"help"}, {plainDomain, "-h"}} {
		help := plandem(t, arguments...).expect(0).stdout
		assert.Contains(t, help, "EXAMPLES:")
		assert.NotContains(t, help, "cpuprofile")
	}
	assert.Contains(t, plandem(t, "validate", plainDomain, "--help").expect(0).stdout, "DOMAIN PROBLEM PLAN")
	assert.Contains(t, plandem(t, "help", "check").expect(0).stdout, "DOMAIN [PROBLEM]")
	assert.Regexp(t, `^plandem-go version \S+ \(commit \S+\)\n$`, plandem(t, "--version").expect(0).stdout)
}

func TestTheManualNamesEveryFlag(t *testing.T) {
	manual := readFile(t, "../../docs/command.md")
	for _, flag := range spellings(new(run).newApp().Flags) {
		assert.Contains(t, manual, "`"+flag)
	}
}

func TestEveryOptionOfTheLibraryHasAFlag(t *testing.T) {
	flags := append(spellings(new(run).newApp().Flags), remote.TokenVariable)
	for _, options := range []reflect.Type{reflect.TypeFor[planner.Options](), reflect.TypeFor[remote.Options]()} {
		for field := range options.Fields() {
			// The command sets these by itself.
			if field.IsExported() && field.Type.Kind() != reflect.Func && field.Name != "MeasureLatency" {
				assert.Contains(t, flags, strings.Fields(translate(options.String() + "." + field.Name))[0])
			}
		}
	}
	assert.Equal(t, "set --within, not MyOptions.Within or Options.Unheard.", translate("set Options.Within, not MyOptions.Within or Options.Unheard."))
}
