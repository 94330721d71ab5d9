package limits

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

func available() int64 { return availableIn(os.DirFS("/"), Resident()) }

// availableIn returns the bytes that a process which holds own bytes may hold
// in all, by the proc and sys files under root, or 0 if they do not say.
func availableIn(root fs.FS, own int64) int64 {
	var limit int64
	if kibibytes, ok := readNumber(root, "proc/meminfo", "MemAvailable:"); ok {
		limit = own + kibibytes<<10
	}
	memberships, _ := fs.ReadFile(root, "proc/self/cgroup") // none: no cgroups
	for line := range strings.Lines(string(memberships)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		switch {
		case len(fields) < 3:
		case fields[1] == "":
			version2 := hierarchy{"sys/fs/cgroup", []string{"memory.max", "memory.high"}, []string{"anon ", "shmem "}}
			limit = tighter(limit, version2.available(root, fields[2], own))
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			version1 := hierarchy{"sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"}, []string{"total_rss ", "total_shmem "}}
			limit = tighter(limit, version1.available(root, fields[2], own))
		}
	}
	return limit
}

// hierarchy says where one version of cgroups keeps a group's limits, and how
// its memory.stat names the memory that cannot be reclaimed. Past memory.high a
// process is not killed, but slowed almost to a halt. Shared memory, which
// includes the files of a tmpfs, is listed as cache but cannot be dropped.
type hierarchy struct {
	mount                string
	limitFiles, usedKeys []string
}

// noCgroupLimit is below the huge number that version 1 writes for "none".
const noCgroupLimit = 1 << 60

// available takes the tightest of a group and those above it. A container may
// see only the last of these, at the mount itself.
func (h hierarchy) available(root fs.FS, group string, own int64) int64 {
	var tightest int64
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		folder := path.Join(h.mount, group)
		for _, file := range h.limitFiles {
			if limit, ok := readNumber(root, path.Join(folder, file), ""); ok && limit < noCgroupLimit {
				tightest = tighter(tightest, min(limit, own+max(limit-h.used(root, folder), 0)))
			}
		}
		if group == "/" {
			return tightest
		}
	}
}

func (h hierarchy) used(root fs.FS, folder string) (total int64) {
	for _, key := range h.usedKeys {
		bytes, _ := readNumber(root, path.Join(folder, "memory.stat"), key)
		total += bytes
	}
	return total
}

// readNumber returns the number after key on the first line that starts with it.
func readNumber(root fs.FS, name, key string) (int64, bool) {
	text, err := fs.ReadFile(root, name)
	if err != nil {
		return 0, false
	}
	for line := range strings.Lines(string(text)) {
		if rest, ok := strings.CutPrefix(line, key); ok {
			digits, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			number, err := strconv.ParseInt(digits, 10, 64)
			return number, err == nil
		}
	}
	return 0, false
}
