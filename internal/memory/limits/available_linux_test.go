package limits

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

func TestAvailableTakesTheTightestLimit(t *testing.T) {
	const own, meminfo = 100, "MemTotal:  9000 kB\nMemAvailable:    8000 kB\n"
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"nothing known": {nil, 0},
		"machine":       {map[string]string{"proc/meminfo": meminfo}, 8000<<10 + own},
		"version 2 without a limit": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "0::/job\n", "sys/fs/cgroup/job/memory.max": "max\n",
		}, 8000<<10 + own},
		"version 2 with a tighter parent that others use": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "6000\n",
			"sys/fs/cgroup/job/memory.max":      "7000\n",
			"sys/fs/cgroup/job/memory.stat":     "anon_thp 5\nanon 3100\nfile 3000\n",
		}, 4000},
		"version 2 throttled below its limit": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "0::/job\n",
			"sys/fs/cgroup/job/memory.max": "6000\n", "sys/fs/cgroup/job/memory.high": "2000\n",
		}, 2000},
		"version 2 throttled without a limit, with files in a tmpfs": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "0::/job\n",
			"sys/fs/cgroup/job/memory.max": "max\n", "sys/fs/cgroup/job/memory.high": "6000\n",
			"sys/fs/cgroup/job/memory.stat": "anon 1100\nfile 4000\nshmem_thp 7\nshmem 3000\n",
		}, 2000},
		"version 1 with shared memory": {map[string]string{
			"proc/self/cgroup": "4:memory:/\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "5000\n",
			"sys/fs/cgroup/memory/memory.stat": "shmem 1\ntotal_rss 600\ntotal_rss_huge 9\ntotal_shmem 1500\n",
		}, 3000},
		"version 1 without a limit": {map[string]string{
			"proc/self/cgroup": "4:memory:/\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
		}, 0},
		"version 1 in a container that sees only its own group": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "5:cpu:/other\n4:blkio,memory:/docker/abc\n0::/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "5000\n",
		}, 5000},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		assert.Equal(t, c.want, availableIn(root, own), name)
	}
}

func TestDefaultLeavesRoomToWork(t *testing.T) {
	assert.Positive(t, Resident())
	assert.Greater(t, Default(), Resident())
}
