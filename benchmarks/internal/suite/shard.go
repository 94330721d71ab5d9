package suite

import (
	"fmt"
	"strconv"
	"strings"
)

// Shard is part Index, counting from 1, of Count equal parts of a sweep. The
// zero value is the whole sweep.
type Shard struct{ Index, Count int }

// ParseShard reads "i/n", or "" for the whole sweep.
func ParseShard(text string) (Shard, error) {
	if text == "" {
		return Shard{}, nil
	}
	left, right, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(left)
	count, countErr := strconv.Atoi(right)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return Shard{}, usagef("--shard takes i/n with i from 1 to n, such as 2/8, not %q", text)
	}
	return Shard{index, count}, nil
}

// ShardOf returns the shard, of count, that a run belongs to.
func ShardOf(run Run, count int) Shard { return Shard{run.Batch%count + 1, count} }

// Whole reports whether this is the whole sweep.
func (s Shard) Whole() bool { return s.Count == 0 }

// Of returns the runs that belong to this shard.
func (s Shard) Of(runs []Run) []Run {
	var own []Run
	for _, run := range runs {
		if s.Whole() || ShardOf(run, s.Count) == s {
			own = append(own, run)
		}
	}
	return own
}

func (s Shard) String() string { return fmt.Sprintf("%d-of-%d", s.Index, s.Count) }
