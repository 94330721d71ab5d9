//go:build unix

package remote

import (
	"os/exec"
	"syscall"
)

// guardScript kills its own process group once its input ends, which happens
// however we die. It is a constant: no user's text reaches this shell.
const guardScript = `trap '' HUP INT TERM; read -r line; kill -s KILL 0`

// startInGroup starts cmd in a new process group, out of reach of the
// terminal's Ctrl-C, and returns a function that kills all in that group.
func startInGroup(cmd *exec.Cmd) (endGroup func(), err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)

	guard := exec.Command("/bin/sh", "-c", guardScript)
	guard.Env, guard.SysProcAttr = []string{}, &syscall.SysProcAttr{Setpgid: true}
	if _, err := guard.StdinPipe(); err != nil {
		return nil, err
	}
	if guard.Start() != nil {
		// A bare container has no shell. Only a kill -9 of ours needs the guard.
		return func() { killGroup(cmd) }, cmd.Start()
	}
	endGroup = func() {
		killGroup(guard)
		_ = guard.Wait()
	}
	cmd.SysProcAttr.Pgid = guard.Process.Pid
	if err := cmd.Start(); err != nil {
		endGroup()
		return nil, err
	}
	return func() {
		// A child such as timeout(1) makes itself the leader of another group.
		killGroup(cmd)
		endGroup()
	}, nil
}

func killGroup(leader *exec.Cmd) { _ = syscall.Kill(-leader.Process.Pid, syscall.SIGKILL) }
