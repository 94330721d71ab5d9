package grounding_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/pddl/ast"
)

// publicTask reads a task of the IPC set whose domain file has one of the usual names.
func publicTask(tb testing.TB, problem string) *ast.Task {
	tb.Helper()
	root := os.Getenv("PLANDEM_BENCHMARKS")
	if root == "" {
		tb.Skip("PLANDEM_BENCHMARKS is not set")
	}
	folder, name := filepath.Split(filepath.Join(root, "ipc", problem+".pddl"))
	problemText, err := os.ReadFile(folder + name)
	require.NoError(tb, err)
	domainText, err := os.ReadFile(folder + "domain.pddl")
	if err != nil {
		domainText, err = os.ReadFile(folder + "domain-" + name)
	}
	require.NoError(tb, err)
	return parse(tb, string(domainText), string(problemText))
}

func TestPublicTasksGetFewVariables(t *testing.T) {
	for problem, most := range map[string]int{
		"blocks/probBLOCKS-8-2":                17,
		"gripper/prob09":                       23,
		"miconic-fulladl/f13-0":                27,
		"openstacks-opt08-adl/p13":             35,
		"pegsol-opt11-strips/p09":              34,
		"petri-net-alignment-opt18-strips/p09": 100,
		"rubiks-cube-opt23-adl/p09":            20,
		"tetris-opt14-strips/p02-10":           48,
		"trucks/p13":                           15,
	} {
		task := mustGround(t, publicTask(t, problem), false)
		assert.Empty(t, task.Unsolvable, problem)
		assert.Empty(t, task.Axioms, problem)
		assert.LessOrEqual(t, len(task.Variables), most, problem)
	}
}

func BenchmarkGround(b *testing.B) {
	for _, problem := range []string{
		"agricola-opt18-strips/p09", "blocks/probBLOCKS-8-2", "caldera-opt18-adl/p09", "folding-opt23-adl/p09",
		"labyrinth-opt23-adl/p09", "organic-synthesis-opt18-strips/p09", "psr-middle/p21-s72-n5-l4-f10", "slitherlink-opt23-adl/p09",
	} {
		b.Run(filepath.Dir(problem), func(b *testing.B) {
			task := publicTask(b, problem)
			b.ReportAllocs()
			for b.Loop() {
				_, _, err := grounding.Ground(b.Context(), task, grounding.Options{})
				require.NoError(b, err)
			}
		})
	}
}
