//go:build unix && !linux

package remote

import "syscall"

// dieWithParent leaves it to the guard, since only Linux has a signal for this.
func dieWithParent(*syscall.SysProcAttr) {}
