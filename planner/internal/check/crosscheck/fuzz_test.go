package crosscheck

import (
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/check/lint"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

// exercise also runs the readers of an accepted task, which trust its indices.
func exercise(t *testing.T, domain, problem []byte) {
	t.Helper()
	if task, _, err := pddl.ParseDomain(t.Context(), pddl.Source{Data: domain}); err == nil {
		_, err = lint.Domain(t.Context(), task)
		require.NoError(t, err)
	}
	task, _, err := pddl.Parse(t.Context(), pddl.Source{Data: domain}, pddl.Source{Data: problem})
	if err != nil {
		var faults *pddl.Error
		require.ErrorAs(t, err, &faults)
		require.NotEmpty(t, faults.Diagnostics)
		return
	}
	_, err = lint.Task(t.Context(), task)
	require.NoError(t, err)

	// A valid task may be hard, so these stop at a deadline.
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	machine := replay.New(task)
	state, _ := machine.Initial(ctx)
	steps, _ := machine.Candidates(ctx, state)
	for _, step := range steps {
		_, _, _ = machine.Apply(ctx, state, step)
	}
	_ = machine.CheckGoal(ctx, state)
}

func caseFiles(t testing.TB) (pairs [][2][]byte) {
	t.Helper()
	domains, err := filepath.Glob("../../../../pddl/testdata/cases/*/domain.pddl")
	require.NoError(t, err)
	for _, domain := range domains {
		var pair [2][]byte
		for i, name := range []string{"domain.pddl", "problem.pddl"} {
			pair[i], err = os.ReadFile(filepath.Join(filepath.Dir(domain), name))
			require.NoError(t, err)
		}
		pairs = append(pairs, pair)
	}
	return pairs
}

func FuzzParse(f *testing.F) {
	for _, pair := range caseFiles(f) {
		f.Add(pair[0], pair[1])
	}
	f.Fuzz(exercise)
}

// Changing bytes mostly breaks the parentheses. Changing whole words and lists
// reaches the checks that lie behind them.
func TestMangledTasks(t *testing.T) {
	token := regexp.MustCompile(`[()]|[^\s()]+`)
	extras := strings.Fields(`() (()) - -t x- ? ?x = + / 0 -1 not and or forall exists when imply increase either
		(either) (not) (=) (-) (and) total-cost (total-cost) < >= assign decrease scale-down (total-time) maximize , ... # ` + "```" + ` object number at start :derived :vars define`)
	random := rand.New(rand.NewPCG(1, 2))
	// span picks a word or a whole list.
	span := func(tokens []string) (start, end int) {
		start = random.IntN(len(tokens))
		for depth, i := 0, start; i < len(tokens); i++ {
			if depth += strings.Count(tokens[i], "(") - strings.Count(tokens[i], ")"); depth <= 0 {
				return start, i + 1 + depth
			}
		}
		return start, start
	}
	for _, pair := range caseFiles(t) {
		for range 60 {
			files, which := pair, random.IntN(2)
			tokens := append(token.FindAllString(string(files[which]), -1), "")
			for range 1 + random.IntN(3) {
				from, to := span(tokens)
				choices := [][]string{nil, slices.Clone(tokens[from:to]), {extras[random.IntN(len(extras))]}}
				from, to = span(tokens)
				tokens = append(slices.Replace(tokens, from, to, choices[random.IntN(3)]...), "")
			}
			files[which] = []byte(strings.Join(tokens, " "))
			exercise(t, files[0], files[1])
		}
	}
}
