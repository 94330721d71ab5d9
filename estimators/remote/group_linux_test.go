package remote

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func running(pid string) bool {
	status, err := os.ReadFile("/proc/" + pid + "/stat")
	return err == nil && !strings.Contains(string(status), ") Z ")
}

func assertGone(t *testing.T, pids string) {
	t.Helper()
	require.Len(t, strings.Fields(pids), 2)
	for pid := range strings.FieldsSeq(pids) {
		assert.Eventually(t, func() bool { return !running(pid) }, 10*time.Second, 5*time.Millisecond)
	}
}

// startPlanner runs a stand-in for the planner as a terminal's foreground job,
// and returns once its child and grandchild are running.
func startPlanner(t *testing.T, childCommand string) (planner *exec.Cmd, output *bufio.Scanner, pids string) {
	t.Helper()
	planner = exec.CommandContext(t.Context(), os.Args[0], roleFlag, "planner", childCommand)
	planner.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	stdout, err := planner.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, planner.Start())
	t.Cleanup(func() { _ = planner.Wait() })
	output = bufio.NewScanner(stdout)
	require.True(t, output.Scan())
	for pid := range strings.FieldsSeq(output.Text()) {
		require.True(t, running(pid))
	}
	return planner, output, output.Text()
}

func TestCloseEndsChildAndGrandchild(t *testing.T) {
	t.Parallel()
	child := start(t, Options{}, "family")
	require.NoError(t, child.Close())
	assertGone(t, child.Describe().Name)
}

func TestDeathIsNoticedWhileAGrandchildHoldsThePipes(t *testing.T) {
	t.Parallel()
	child := start(t, Options{Restarts: -1}, "family", "exit")
	_, err := child.Estimate(t.Context(), drives(1))
	assert.ErrorContains(t, err, "it ended (exit status 0)")
	assertGone(t, child.Describe().Name)
}

func TestNothingOutlivesAKilledPlanner(t *testing.T) {
	t.Parallel()
	commands := []string{command("family")}
	if _, err := exec.LookPath("timeout"); err == nil {
		commands = append(commands, "timeout 60 "+command("family")) // which moves to a group of its own
	}
	for _, childCommand := range commands {
		planner, _, pids := startPlanner(t, childCommand)
		require.NoError(t, planner.Process.Kill())
		assertGone(t, pids)
	}
}

func TestCtrlCIsAnInterruptionNotAFault(t *testing.T) {
	t.Parallel()
	planner, output, pids := startPlanner(t, command("family"))
	require.NoError(t, syscall.Kill(-planner.Process.Pid, syscall.SIGINT))
	require.True(t, output.Scan())
	assert.Equal(t, "context canceled <nil>", output.Text())
	assertGone(t, pids)
}
