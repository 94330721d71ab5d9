package cache

import (
	"os"
	"slices"
	"strings"

	"github.com/moby/sys/mountinfo"
	"golang.org/x/sys/unix"
)

// localLockOptions has, by file system, the mount options under which a lock is
// granted without the knowledge of other machines.
var localLockOptions = map[string][]string{
	"nfs":    {"nolock", "local_lock=all", "local_lock=posix"},
	"nfs4":   {"local_lock=all", "local_lock=posix"},
	"lustre": {"localflock"},
	"cifs":   {"nobrl"},
	"smb3":   {"nobrl"},
}

// readMounts is a variable because a test cannot mount a file system.
var readMounts = mountinfo.GetMounts

// locksOnlyLocally reports whether the file is on a network file system whose
// locks succeed, but hold on this machine alone.
func locksOnlyLocally(file *os.File) bool {
	var status unix.Stat_t
	if unix.Fstat(int(file.Fd()), &status) != nil {
		return false
	}
	device := uint64(status.Dev) //nolint:unconvert // it is narrower on some processors
	mounts, _ := readMounts(nil) // without /proc, nothing is known
	return slices.ContainsFunc(mounts, func(mount *mountinfo.Info) bool {
		isLocal := func(option string) bool { return slices.Contains(localLockOptions[mount.FSType], option) }
		return unix.Mkdev(uint32(mount.Major), uint32(mount.Minor)) == device && slices.ContainsFunc(strings.Split(mount.VFSOptions, ","), isLocal)
	})
}

// hasLock reports whether any process has a lock on the file. Unlike F_GETLK, this sees our own.
func hasLock(file *os.File) bool {
	lock := unix.Flock_t{Type: unix.F_WRLCK}
	return unix.FcntlFlock(file.Fd(), unix.F_OFD_GETLK, &lock) == nil && lock.Type != unix.F_UNLCK
}
