package slurm

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/plandem-go/plandem/benchmarks/internal/safefile"
)

// script finds its shard by its place in the array, so that the array is always
// one range: sbatch refuses a long list of indices. It gets its command as
// arguments, so nothing needs quoting.
const script = `#!/bin/sh
shard=$(sed -n "${SLURM_ARRAY_TASK_ID}p" <<END
%sEND
)
[ -z "$shard" ] || exec "$@" --shard "$shard/%d"
`

// Array is a job array to submit.
type Array struct {
	// Command runs a shard once "--shard i/n" is added.
	Command []string
	// Shards lists those to run, counting from 1, out of Count.
	Shards []int
	Count  int
	// Cores, Memory and Time are what one shard needs at most.
	Cores  int
	Memory int64
	Time   time.Duration
	// Options go to sbatch last, so they override ours.
	Options []string
}

// Submit hands an array to sbatch. Its script, its logs and the job's number go
// into the folder, which must be an absolute path that the nodes share.
func Submit(folder string, array Array) (*Job, error) {
	var shards []byte
	for _, shard := range array.Shards {
		shards = fmt.Appendln(shards, shard)
	}
	scriptName := filepath.Join(folder, "shard.sh")
	if err := safefile.Replace(scriptName, fmt.Appendf(nil, script, shards, array.Count)); err != nil {
		return nil, err
	}
	arguments := slices.Concat([]string{
		"--parsable", "--job-name=plandem-bench", fmt.Sprintf("--array=1-%d", len(array.Shards)),
		"--chdir=" + folder, "--output=%A-%a.log", "--ntasks=1",
	}, array.resources(), array.Options, []string{scriptName}, array.Command)
	// No context: a job that is submitted must also be written down.
	answer, err := call(context.Background(), "sbatch", arguments...)
	if err != nil {
		return nil, err
	}
	id, cluster, _ := strings.Cut(answer[strings.LastIndexByte(answer, '\n')+1:], ";")
	if _, err := strconv.Atoi(id); err != nil {
		return nil, fmt.Errorf("sbatch answered %q, not a job number", answer)
	}
	job := &Job{version, id, cluster}
	return job, safefile.ReplaceJSON(filepath.Join(folder, jobFile), job)
}

// resources asks for what a shard needs. Options that exclude ours, and do not
// merely override them, take their place.
func (a Array) resources() []string {
	given := func(prefix string) bool {
		return slices.ContainsFunc(a.Options, func(option string) bool { return strings.HasPrefix(option, prefix) })
	}
	requests := []string{fmt.Sprintf("--time=%.0f", math.Ceil(a.Time.Minutes()))}
	if !given("--cpus-per-g") && os.Getenv("SBATCH_CPUS_PER_GPU") == "" {
		requests = append(requests, fmt.Sprintf("--cpus-per-task=%d", a.Cores))
	}
	if !given("--mem-per-") && os.Getenv("SBATCH_MEM_PER_CPU")+os.Getenv("SBATCH_MEM_PER_GPU") == "" {
		requests = append(requests, fmt.Sprintf("--mem=%dM", a.Memory>>20))
	}
	return requests
}

var arrayLimit = regexp.MustCompile(`(MaxArraySize|max_array_tasks) *= *(\d+)`)

// LargestArray returns how many elements the cluster allows an array, or the
// largest int if it does not say.
func LargestArray(ctx context.Context) int {
	largest := math.MaxInt
	configuration, _ := call(ctx, "scontrol", "show", "config") // Otherwise sbatch will tell.
	for _, match := range arrayLimit.FindAllStringSubmatch(configuration, -1) {
		limit, _ := strconv.Atoi(match[2])
		if match[1] == "MaxArraySize" {
			limit-- // It is one more than the highest index.
		}
		if limit > 0 {
			largest = min(largest, limit)
		}
	}
	return largest
}
