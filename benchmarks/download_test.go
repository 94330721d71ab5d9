//go:build unix

package benchmarks_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// triangle is in TSPLIB's format. The other parts are only moved, so it does for them too.
const triangle = "DIMENSION: 3\nNODE_COORD_SECTION\n1 0.0 0.0\n2 2.6 0.0\n3 0.0 4.4\nEOF\n"

func repositoryWith(t *testing.T, names ...string) (url string) {
	dir := t.TempDir()
	for _, name := range names {
		writeFile(t, filepath.Join(dir, name), triangle)
	}
	for _, arguments := range [][]string{
		{"init"}, {"add", "."},
		{"-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false", "commit", "-m", "Add tasks"},
	} {
		output, err := exec.Command("git", append([]string{"-C", dir}, arguments...)...).CombinedOutput()
		require.NoError(t, err, string(output))
	}
	return "file://" + dir
}

func TestDownloadScript(t *testing.T) {
	ipc := repositoryWith(t, "gripper/prob01.pddl")
	paper := repositoryWith(t,
		"A Generalization of the Shortest Path Problem to Graphs with Multiple Edge-Cost Estimates/domains and problems/sokoban/p01.pddl",
		"Planning with Multiple Action-Cost Estimates/Ontario data/p_ontario.pddl")
	numeric, tsplib := repositoryWith(t, "counters/domain.pddl"), repositoryWith(t, "berlin52.tsp")
	routing := repositoryWith(t, "tests/data/cvrplib/A-n32-k5.vrp", "tests/data/cvrplib/Vrp-Set-Solomon/R101.txt")
	temporal, host := repositoryWith(t, "ipc-2002/README.md"), t.TempDir()
	list, err := os.ReadFile("tasks/temporal-users.tsv")
	require.NoError(t, err)
	linked := map[string]bool{}
	for _, name := range regexp.MustCompile(`users/([^/]+)\+([^/]+)/`).FindAllStringSubmatch(string(list), -1) {
		if !linked[name[0]] {
			linked[name[0]] = true
			require.NoError(t, os.MkdirAll(filepath.Join(host, name[1]), 0o755))
			require.NoError(t, os.Symlink(strings.TrimPrefix(numeric, "file://"), filepath.Join(host, name[1], name[2])))
		}
	}
	target := filepath.Join(t.TempDir(), "public tasks")
	download := func(ipcURL, paperURL string) (string, error) {
		script := exec.Command("../scripts/download-benchmarks.sh", target)
		script.Env = append(os.Environ(), "IPC_URL="+ipcURL, "PAPER_URL="+paperURL, "NUMERIC_URL="+numeric, "TSPLIB_URL="+tsplib, "ROUTING_URL="+routing,
			"TEMPORAL_URL="+temporal, "USERS_URL=file://"+host)
		output, err := script.CombinedOutput()
		return string(output), err
	}

	output, err := download(ipc, ipc)
	require.Error(t, err)
	assert.Contains(t, output, "has no folder")
	assert.NoDirExists(t, filepath.Join(target, "paper"))

	output, err = download("file:///absent", paper)
	require.NoError(t, err, "the finished part must not be fetched again: %s", output)
	for _, name := range []string{"ipc/gripper/prob01.pddl", "paper/sokoban/p01.pddl", "paper/ontario/p_ontario.pddl", "numeric/counters/domain.pddl", "routing/R101.txt",
		"temporal/ipc-2002/README.md", "users/devis12+ROS2-BDI/counters/domain.pddl"} {
		assert.FileExists(t, filepath.Join(target, name))
	}
	entries, err := os.ReadDir(target)
	require.NoError(t, err)
	assert.Len(t, entries, 7)

	solve := exec.Command(binary(t), "domain.pddl", "berlin52.pddl", "--json")
	solve.Dir = filepath.Join(target, "tsplib")
	plan, err := solve.Output()
	require.NoError(t, err)
	assert.Contains(t, string(plan), `"pddl_cost":12,`, "the sides round to 3, 4 and 5")
}
