//go:build unix

package slurm

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// fake puts a shell script first on the PATH. scripts/test-slurm.sh has the real programs.
func fake(t *testing.T, program, script string) (path string) {
	dir := t.TempDir()
	path = filepath.Join(dir, program)
	require.NoError(t, os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o755))
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	return path
}

func submit(t *testing.T, array Array) (arguments, folder string) {
	sbatch, folder := fake(t, "sbatch", `echo "$@" >"$0.arguments"; echo 7`), t.TempDir()
	array.Cores, array.Memory, array.Time = 2, 1<<30, 90*time.Second
	job, err := Submit(folder, array)
	require.NoError(t, err)
	assert.Equal(t, "7", job.ID)
	text, err := os.ReadFile(sbatch + ".arguments")
	require.NoError(t, err)
	return string(text), folder
}

func TestOurRequestsGiveWayToOptionsThatExcludeThem(t *testing.T) {
	with := func(options ...string) string {
		arguments, _ := submit(t, Array{Shards: []int{1}, Count: 1, Options: options})
		return arguments
	}
	assert.Contains(t, with("--mem-bind=local"), "--time=2 --cpus-per-task=2 --mem=1024M --mem-bind=local")
	assert.NotContains(t, with("--mem-per-cpu=2G"), "--mem=")
	assert.NotContains(t, with("--mem-per-gpu=2G"), "--mem=")
	assert.NotContains(t, with("--cpus-per-gpu=2"), "--cpus-per-task")
	t.Setenv("SBATCH_MEM_PER_CPU", "2G")
	assert.NotContains(t, with(), "--mem=")
}

func TestScatteredShardsAreOneRange(t *testing.T) {
	array := Array{Count: 3300}
	for i := 1; i <= 1100; i++ {
		array.Shards = append(array.Shards, 3*i)
	}
	arguments, folder := submit(t, array)
	assert.Contains(t, arguments, " --array=1-1100 ")
	for index, want := range map[string]string{"1": "a b --shard 3/3300", "1100": "a b --shard 3300/3300", "1101": ""} {
		t.Setenv("SLURM_ARRAY_TASK_ID", index)
		output, err := exec.Command("sh", filepath.Join(folder, "shard.sh"), "echo", "a b").Output()
		require.NoError(t, err)
		assert.Equal(t, want, strings.TrimSpace(string(output)))
	}
}

func TestLargestArrayIsTheClustersLimit(t *testing.T) {
	for script, want := range map[string]int{
		`echo "MaxArraySize            = 1001"`:                                         1000,
		`echo "MaxArraySize = 1001"; echo "SchedulerParameters = a,max_array_tasks=50"`: 50,
		`exit 1`: math.MaxInt,
	} {
		fake(t, "scontrol", script)
		assert.Equal(t, want, LargestArray(t.Context()), script)
	}
}

func TestWaitSeesPastSqueueVariablesAndSaysWhyOnce(t *testing.T) {
	t.Setenv("SQUEUE_STATES", "RUNNING")
	fake(t, "squeue", `[ -n "$SQUEUE_STATES" ] || [ -e "$0.asked" ] && exit
		touch "$0.asked"; printf 'CLUSTER: c\n7 PartitionTimeLimit\n7 Priority\n7 PartitionTimeLimit\n'`)
	var notes []string
	polls := 0
	require.NoError(t, (&Job{ID: "7"}).Wait(t.Context(), func() { polls++ }, func(note string) { notes = append(notes, note) }))
	assert.Equal(t, 2, polls)
	require.Len(t, notes, 1)
	assert.Contains(t, notes[0], "PartitionTimeLimit: it asks for more time than is allowed")
}
