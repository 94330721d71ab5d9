//go:build unix

package remote

import (
	"fmt"
	"os/exec"
	"syscall"
)

// guardScript reads a process group's id, and kills that group once its input
// ends, which happens however we die. No user's text reaches this shell.
const guardScript = `trap '' HUP INT TERM; read -r group || exit; read -r rest; kill -s KILL -- "-$group"`

// startInGroup starts cmd in a new process group, out of reach of the
// terminal's Ctrl-C, and returns a function that kills all in that group.
func startInGroup(cmd *exec.Cmd) (endGroup func(), err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)

	guard := exec.Command("/bin/sh", "-c", guardScript)
	guard.Env, guard.SysProcAttr = []string{}, &syscall.SysProcAttr{Setpgid: true}
	lifeline, err := guard.StdinPipe()
	if err != nil {
		return nil, err
	}
	// A bare container has no shell. Only a kill -9 of ours needs the guard.
	guarded := guard.Start() == nil
	dismissGuard := func() {
		if guarded {
			_, _ = guard.Process.Kill(), guard.Wait()
		}
	}
	if err := cmd.Start(); err != nil {
		dismissGuard()
		return nil, err
	}
	_, _ = fmt.Fprintln(lifeline, cmd.Process.Pid)
	return func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		dismissGuard()
	}, nil
}
