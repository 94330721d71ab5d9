package suite

import (
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Request is a suite with the user's changes. Zero values change nothing.
type Request struct {
	// Suite is a built-in name, a suite file or a folder of tasks.
	Suite string
	// Out is the sweep's folder, and Public that of the public tasks.
	Out, Public string
	// Invocation is the command line, for the report.
	Invocation []string

	// Tasks is a regular expression that a task's name must match somewhere.
	Tasks      string
	Algorithms []string
	// Seeds is a list such as "0,3-5".
	Seeds       string
	TimeLimit   time.Duration
	MemoryLimit int64

	// Definitions are NAME=FLAGS, and peers NAME=COMMAND.
	Definitions, Peers, SuboptimalPeers   []string
	EvaluationsPattern, SearchTimePattern string
	// Older is another binary of ours, and VAL that validator's.
	Older, VAL string
}

// New lays out the sweep that a request asks for.
func New(request Request) (*Sweep, error) {
	suite, tasks, err := load(request)
	if err != nil {
		return nil, err
	}
	sweep := &Sweep{Settings: suite.Settings, Name: request.Suite, Invocation: request.Invocation}
	if sweep.WorkDir, err = os.Getwd(); err != nil {
		return nil, err
	}
	if request.TimeLimit != 0 {
		sweep.LimitSeconds = request.TimeLimit.Seconds()
	}
	if request.MemoryLimit != 0 {
		sweep.LimitMiB = request.MemoryLimit >> 20
	}
	if sweep.TimeLimit() <= 0 || sweep.MemoryLimit() <= 0 {
		return nil, usagef("a sweep needs a time limit above 0 and a memory limit of at least 1 MiB")
	}
	if request.Seeds != "" {
		if sweep.Seeds, err = parseSeeds(request.Seeds); err != nil {
			return nil, err
		}
	}
	if sweep.Algorithms, err = chooseAlgorithms(request, suite); err != nil {
		return nil, err
	}
	if sweep.Algorithms, err = withOlder(sweep.Algorithms, request.Older); err != nil {
		return nil, err
	}
	if request.VAL != "" {
		if sweep.VAL, err = locate(request.VAL); err != nil {
			return nil, usagef("--val: %v", err)
		}
	}
	sweep.Tasks, err = chooseTasks(request, seedJobs(tasks, sweep.Seeds))
	if err == nil && len(sweep.Runs()) == 0 {
		err = usagef("%s gives none of these algorithms to these tasks", request.Suite)
	}
	return sweep, err
}

func chooseTasks(request Request, tasks []Task) ([]Task, error) {
	pattern, err := regexp.Compile(request.Tasks)
	if err != nil {
		return nil, usagef("--tasks takes a regular expression: %v", err)
	}
	if len(tasks) == 0 {
		return nil, usagef("%s has no tasks", request.Suite)
	}
	tasks = slices.DeleteFunc(tasks, func(task Task) bool { return !pattern.MatchString(task.Name) })
	if len(tasks) == 0 {
		return nil, usagef("no task of %s matches --tasks %s", request.Suite, request.Tasks)
	}
	if err := generateTasks(tasks, request.Out); err != nil {
		return nil, err
	}
	for i := range tasks {
		if tasks[i].Digest, err = tasks[i].digest(); err != nil {
			return nil, err
		}
	}
	return tasks, nil
}

func chooseAlgorithms(request Request, suite file) ([]Algorithm, error) {
	defined := map[string]string{}
	for _, definition := range request.Definitions {
		name, flags, err := splitDefinition("--define", definition)
		if err != nil {
			return nil, err
		}
		defined[name] = flags
	}
	known, err := catalogue(suite.Define, defined)
	if err != nil {
		return nil, err
	}
	names := suite.Algorithms
	if len(request.Algorithms) > 0 {
		names = request.Algorithms
	}
	var algorithms []Algorithm
	taken := map[string]bool{}
	for _, name := range slices.Concat(names, slices.Sorted(maps.Keys(defined))) {
		if taken[name] {
			continue
		}
		taken[name] = true
		if slices.Contains(suite.Alternatives, name) {
			algorithms = append(algorithms, Algorithm{Name: name, Alternative: true})
			continue
		}
		algorithm, err := newAlgorithm(name, known)
		if err != nil {
			return nil, err
		}
		algorithms = append(algorithms, algorithm)
	}
	peers, err := newPeers(request)
	if err != nil {
		return nil, err
	}
	for _, peer := range peers {
		if taken[peer.Name] {
			return nil, usagef("--peer %s: that name is taken", peer.Name)
		}
		taken[peer.Name] = true
	}
	if len(taken) == 0 {
		return nil, usagef("%s names no algorithm", request.Suite)
	}
	return append(algorithms, peers...), nil
}

const maxSeeds = 10_000

func parseSeeds(list string) ([]int64, error) {
	var seeds []int64
	for part := range strings.SplitSeq(list, ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.ParseInt(strings.TrimSpace(from), 10, 32)
		last, lastErr := strconv.ParseInt(strings.TrimSpace(to), 10, 32)
		if firstErr != nil || lastErr != nil || last < first {
			return nil, usagef("--seeds takes a list such as 0,3-5, not %q", list)
		}
		if int64(len(seeds))+last-first >= maxSeeds {
			return nil, usagef("--seeds takes at most %d seeds", maxSeeds)
		}
		for seed := first; seed <= last; seed++ {
			seeds = append(seeds, seed)
		}
	}
	slices.Sort(seeds)
	return slices.Compact(seeds), nil
}
