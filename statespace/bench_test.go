package statespace_test

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/statespace"
)

// forPublicTasks runs a benchmark on tasks of one word and many, with few
// operators and many, with conditional effects, with axioms and with numbers.
func forPublicTasks(b *testing.B, run func(*testing.B, *fdr.Task)) {
	root := os.Getenv("PLANDEM_BENCHMARKS")
	if root == "" {
		b.Skip("PLANDEM_BENCHMARKS is not set")
	}
	for _, problem := range []string{
		"ipc/blocks/probBLOCKS-8-2.pddl", "paper/elevators-opt08-strips/p03.pddl", "paper/sokoban/p04.pddl",
		"ipc/pegsol-opt11-strips/p15.pddl", "ipc/snake-opt18-strips/p01.pddl", "paper/tetris-opt14-strips/p02-6.pddl",
		"ipc/agricola-opt18-strips/p09.pddl", "paper/settlers-opt18-adl/p03.pddl", "ipc/rubiks-cube-opt23-adl/p09.pddl",
		"ipc/philosophers/p19-phil20.pddl", "ipc/psr-middle/p21-s72-n5-l4-f10.pddl",
		"numeric/block-grouping/instances/pfile6.pddl", "numeric/fo-counters/instances/pfile6.pddl", "numeric/sugar/instances/pfile6.pddl",
	} {
		folder := strings.TrimSuffix(path.Dir(problem), "/instances")
		b.Run(path.Base(folder), func(b *testing.B) {
			read := func(name string) pddl.Source {
				data, err := fs.ReadFile(os.DirFS(root), name)
				require.NoError(b, err)
				return pddl.Source{Name: name, Data: data}
			}
			parsed, _, err := pddl.Parse(b.Context(), read(folder+"/domain.pddl"), read(problem))
			require.NoError(b, err)
			task, _, err := grounding.Ground(b.Context(), parsed, grounding.Options{})
			require.NoError(b, err)
			run(b, task)
		})
	}
}

// nearStart returns too many vertices for a branch predictor to learn.
func nearStart(space *statespace.Space) (vertices []uint64, width int) {
	vertices, width = space.Start(), len(space.Start())
	walker, seen := space.NewWalker(), map[string]bool{}
	for next := 0; next < len(vertices) && len(seen) < 20_000; next += width {
		var edges statespace.Edges
		walker.Successors(vertices[next:next+width], &edges)
		for target := range slices.Chunk(edges.Targets, width) {
			if key := fmt.Sprint(target); !seen[key] {
				seen[key], vertices = true, append(vertices, target...)
			}
		}
	}
	return vertices, width
}

func BenchmarkNew(b *testing.B) {
	forPublicTasks(b, func(b *testing.B, task *fdr.Task) {
		for b.Loop() {
			statespace.New(task)
		}
	})
}

func BenchmarkSuccessorsOfAll(b *testing.B) {
	forPublicTasks(b, func(b *testing.B, task *fdr.Task) {
		space := statespace.New(task)
		vertices, width := nearStart(space)
		walker, generated := space.NewWalker(), 0
		var edges statespace.Edges
		var ends []int32
		for b.Loop() {
			for batch := range slices.Chunk(vertices, 128*width) {
				edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
				ends = statespace.SuccessorsOfAll(walker, batch, width, &edges, ends[:0])
				generated += len(edges.Labels)
			}
		}
		b.ReportMetric(float64(b.Elapsed())/float64(generated), "ns/edge")
	})
}

func BenchmarkUnpack(b *testing.B) {
	forPublicTasks(b, func(b *testing.B, task *fdr.Task) {
		space := statespace.New(task)
		vertices, width := nearStart(space)
		walker, values := space.NewTaskWalker(), make([]int32, len(task.Variables))
		for b.Loop() {
			for vertex := range slices.Chunk(vertices, width) {
				walker.Unpack(vertex, values)
			}
		}
		b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(vertices)/width), "ns/state")
	})
}
