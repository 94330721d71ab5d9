//go:build unix

package process

import (
	"os"
	"os/exec"
	"runtime"
	"syscall"
)

// tree is a command with all its descendants. They share a process group, and
// where the system can list them, those that leave the group are found too.
type tree struct {
	group int
	descendants
}

// detach keeps the terminal's Ctrl-C from a command.
func detach(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
}

func startTree(command *exec.Cmd) (*tree, error) {
	if err := adoptOrphans(); err != nil {
		return nil, err
	}
	detach(command)
	if err := command.Start(); err != nil {
		return nil, err
	}
	return &tree{group: command.Process.Pid}, nil
}

func (t *tree) kill() {
	_ = syscall.Kill(-t.group, syscall.SIGKILL)
	t.killAll()
}

// largest is the exact peak of the command or of a child that it waited for.
func (*tree) largest(state *os.ProcessState) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	unit := int64(1024)
	if runtime.GOOS == "darwin" {
		unit = 1
	}
	return unit * int64(usage.Maxrss) //nolint:unconvert // Maxrss has 32 bits on some systems.
}
