package process

import (
	"bytes"
	"os"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// descendants finds the processes below this one in /proc.
type descendants struct {
	// ours remembers each process's answer, so that a sample reads only the
	// files of our own processes and of new ones.
	ours map[int]bool
}

// adoptOrphans keeps daemons below this process, where they can be found.
func adoptOrphans() error {
	return unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
}

// memory is the resident memory of all descendants, and of the largest.
func (d *descendants) memory() (total, largest int64) {
	for _, process := range d.living() {
		total += process.resident
		largest = max(largest, process.resident)
	}
	return total, largest
}

func (d *descendants) killAll() {
	// A process may fork between the listing and the signal, so list again.
	for range 1000 {
		living := d.living()
		if len(living) == 0 {
			return
		}
		for _, process := range living {
			_ = syscall.Kill(process.id, syscall.SIGKILL)
		}
		time.Sleep(2 * time.Millisecond)
	}
}

func (d *descendants) living() (found []status) {
	entries, _ := os.ReadDir("/proc")
	ours := make(map[int]bool, len(entries))
	for _, entry := range entries {
		id, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		ours[id] = d.isOurs(id)
		if !ours[id] {
			continue
		}
		if process, ok := readStatus(id); ok && !process.zombie {
			found = append(found, process)
		}
	}
	d.ours = ours
	return found
}

func (d *descendants) isOurs(id int) bool {
	if answer, known := d.ours[id]; known {
		return answer
	}
	process, ok := readStatus(id)
	if !ok || process.parent == 0 {
		return false
	}
	if process.parent == os.Getpid() || d.isOurs(process.parent) {
		return true
	}
	// Its parent may have ended just now and handed it on.
	again, ok := readStatus(id)
	return ok && again.parent != process.parent && d.isOurs(id)
}

type status struct {
	id, parent int
	zombie     bool
	resident   int64
}

func readStatus(id int) (status, bool) {
	// These count from the first field after the name, which may hold spaces.
	const state, parent, residentPages = 0, 1, 21
	text, _ := os.ReadFile("/proc/" + strconv.Itoa(id) + "/stat")
	fields := bytes.Fields(text[bytes.LastIndexByte(text, ')')+1:])
	if len(fields) <= residentPages {
		return status{}, false
	}
	parentID, _ := strconv.Atoi(string(fields[parent]))
	pages, _ := strconv.ParseInt(string(fields[residentPages]), 10, 64)
	return status{id, parentID, string(fields[state]) == "Z", pages * int64(os.Getpagesize())}, true
}
