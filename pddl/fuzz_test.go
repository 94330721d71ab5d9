package pddl_test

import (
	"context"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/lint"
	"github.com/plandem-go/plandem/internal/replay"
	"github.com/plandem-go/plandem/pddl"
)

// FuzzParse also runs the readers of an accepted task, which trust its indices.
func FuzzParse(f *testing.F) {
	domains, err := filepath.Glob("testdata/cases/*/domain.pddl")
	require.NoError(f, err)
	for _, domain := range domains {
		f.Add(readSource(f, domain).Data, readSource(f, filepath.Dir(domain), "problem.pddl").Data)
	}
	f.Fuzz(func(t *testing.T, domain, problem []byte) {
		if task, _, err := pddl.ParseDomain(t.Context(), pddl.Source{Data: domain}); err == nil {
			_, err = lint.Domain(t.Context(), task)
			require.NoError(t, err)
		}
		task, _, err := pddl.Parse(t.Context(), pddl.Source{Data: domain}, pddl.Source{Data: problem})
		if err != nil {
			require.NotEmpty(t, faultsOf(t, err))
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
	})
}
