// Command plandem-go finds cost-optimal plans for PDDL tasks, also when action
// costs are expensive to know. It reads flags and prints; the planning is done
// by package planner. See docs/command.md.
package main

import (
	"os"
	"runtime/debug"
)

func main() {
	// The runtime ends with exit 2 on a fault that cannot be recovered, which
	// would tell wrappers that a plan was found. This makes it abort instead.
	debug.SetTraceback("crash")
	catchBrokenPipes()
	r := newRun(os.Stdout, os.Stderr)
	r.calledPOPF = isCalledPOPF(os.Args[0])
	os.Exit(r.finish(recovered(func() error { return r.dispatch(os.Args[1:]) })))
}
