//go:build unix

package main

import "syscall"

// cpuLimitSignal announces the end of ulimit -t.
const cpuLimitSignal = syscall.SIGXCPU
