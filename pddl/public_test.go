package pddl_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
)

func publicTasks(t testing.TB) string {
	t.Helper()
	root := os.Getenv("PLANDEM_BENCHMARKS")
	if root == "" {
		t.Skip("PLANDEM_BENCHMARKS is not set")
	}
	return root
}

// domainOf finds a problem's domain by the usual ways of naming it.
func domainOf(problem string) string {
	folder, name := filepath.Split(problem)
	prefix := regexp.MustCompile(`^[^-.]*`).FindString(name)
	stem := strings.TrimSuffix(name, ".pddl")
	for _, candidate := range []string{stem + "-domain.pddl", prefix + "-domain.pddl", "domain_" + name, "domain-" + name, "domain.pddl"} {
		if _, err := os.Stat(folder + candidate); err == nil {
			return folder + candidate
		}
	}
	if filepath.Base(folder) == "instances" {
		own := filepath.Join(folder, "..", "domains", strings.Replace(name, "instance", "domain", 1))
		if _, err := os.Stat(own); err == nil {
			return own
		}
		return filepath.Join(folder, "..", "domain.pddl")
	}
	return ""
}

func TestPublicTasksParseWithoutWarnings(t *testing.T) {
	parsed := 0
	err := filepath.WalkDir(publicTasks(t), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == "users" { // some are faulty as published
			return filepath.SkipDir
		}
		if err != nil || filepath.Ext(path) != ".pddl" || strings.Contains(entry.Name(), "domain") {
			return err
		}
		if domain := domainOf(path); assert.NotEmpty(t, domain, path) {
			_, warnings, err := pddl.Parse(t.Context(), readSource(t, domain), readSource(t, path))
			assert.NoError(t, err)
			if filepath.Base(filepath.Dir(path)) != "instances" { // some numeric tasks have unused values and costs
				assert.Empty(t, warnings)
			}
			parsed++
		}
		return nil
	})
	require.NoError(t, err)
	assert.Positive(t, parsed)
}

func BenchmarkParse(b *testing.B) {
	for _, problem := range []string{"ipc/nomystery-opt11-strips/p09.pddl", "ipc/airport/p21-airport4halfMUC-p2.pddl"} {
		b.Run(filepath.Dir(problem), func(b *testing.B) {
			path := filepath.Join(publicTasks(b), problem)
			domain, problem := readSource(b, domainOf(path)), readSource(b, path)
			b.SetBytes(int64(len(domain.Data) + len(problem.Data)))
			b.ReportAllocs()
			for b.Loop() {
				_, _, err := pddl.Parse(b.Context(), domain, problem)
				require.NoError(b, err)
			}
		})
	}
}
