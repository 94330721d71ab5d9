//go:build !unix

package main

import "syscall"

// cpuLimitSignal is never sent on this system.
const cpuLimitSignal = syscall.SIGALRM
