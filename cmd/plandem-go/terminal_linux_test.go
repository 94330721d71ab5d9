package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// terminal is the keyboard and the screen of a program.
type terminal struct {
	*os.File
	t      *testing.T
	unread []byte
}

func onTerminal(t *testing.T, p *invocation) *terminal {
	keyboard, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NONBLOCK, 0)
	if err != nil {
		t.Skip("there are no pseudo-terminals: ", err)
	}
	t.Cleanup(func() { _ = keyboard.Close() })
	descriptor := int(keyboard.Fd())
	require.NoError(t, unix.IoctlSetPointerInt(descriptor, unix.TIOCSPTLCK, 0))
	require.NoError(t, unix.IoctlSetWinsize(descriptor, unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 200}))
	number, err := unix.IoctlGetInt(descriptor, unix.TIOCGPTN)
	require.NoError(t, err)
	device, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|syscall.O_NOCTTY, 0)
	require.NoError(t, err)
	p.Stdin, p.Stdout, p.Stderr = device, device, device
	p.SysProcAttr, p.Env = &syscall.SysProcAttr{Setsid: true, Setctty: true}, append(p.Environ(), "TERM=vt100")
	require.NoError(t, p.Start())
	require.NoError(t, device.Close())
	return &terminal{File: keyboard, t: t}
}

func (s *terminal) press(keys string) {
	_, err := s.WriteString(keys)
	require.NoError(s.t, err)
}

// await reads until a pattern appears, and returns what its last group matched.
func (s *terminal) await(pattern string) string {
	s.t.Helper()
	require.NoError(s.t, s.SetReadDeadline(time.Now().Add(time.Minute)))
	for wanted, buffer := regexp.MustCompile(pattern), make([]byte, 4096); ; {
		if at := wanted.FindSubmatchIndex(s.unread); at != nil {
			found := string(s.unread[at[len(at)-2]:at[len(at)-1]])
			s.unread = s.unread[at[1]:]
			return found
		}
		n, err := s.Read(buffer)
		require.NoError(s.t, err, "waiting for %s in %q", pattern, s.unread)
		s.unread = append(s.unread, buffer[:n]...)
	}
}

// completions gives what a Tab makes of each line, in a folder that holds domain.pddl.
var completions = map[string]string{
	"--alg=lazys": "--alg=lazysp", "--alg=la": "--alg=lazy", "--alg lazys": "--alg lazysp",
	"d p --on-conflict=t": "d p --on-conflict=trust-later", "--scope=edge --heu": "--scope=edge --heuristic",
	"vali": "validate", "check --verb": "check --verbose", "check --al": "check --al",
	"dom": "domain.pddl", "--start-plan=dom": "--start-plan=domain.pddl",
}

func TestTabCompletesInRealShells(t *testing.T) {
	for shell, flags := range map[string][]string{"bash": {"--norc", "--noprofile"}, "zsh": {"-f"}} {
		t.Run(shell, func(t *testing.T) {
			needTool(t, shell)
			script := writeFile(t, "script", plandem(t, "completion", shell).expect(0).stdout+
				`plandem-go() { echo "got<$*>"; }; PS1="ready> "`)
			p := prepare(t, shell, flags...)
			p.Dir = filepath.Dir(writeFile(t, "domain.pddl", ""))
			p.Env = append(p.Environ(), "HOME="+t.TempDir())
			screen := onTerminal(t, p)
			screen.press("source '" + script + "'\n")
			for typed, want := range completions {
				screen.await("ready> ")
				screen.press("plandem-go " + typed + "\t\n")
				assert.Equal(t, want, screen.await(`got<(.*)>`))
			}
			screen.press("exit\n")
			p.wait()
		})
	}
}

func TestFishCompletes(t *testing.T) {
	needTool(t, "fish")
	script := writeFile(t, "script", plandem(t, "completion", "fish").expect(0).stdout)
	for typed, want := range map[string]string{
		"--alg=la": "--alg=lazy\n--alg=lazysp\n", "--alg la": "lazy\nlazysp\n", "vali": "validate\n", "check --verb": "--verbose\n",
	} {
		fish := prepare(t, "fish", "--no-config", "-c", "source $argv[1]; complete -C $argv[2]", script, "plandem-go "+typed)
		fish.Dir = t.TempDir()
		fish.Env = append(fish.Environ(), "HOME="+fish.Dir, "PATH="+scratch+":"+os.Getenv("PATH"))
		assert.Equal(t, want, fish.wait().expect(0).stdout, typed)
	}
}

func TestATerminalShowsTheLiveLineAndCtrlCKeepsThePlanAndTheReport(t *testing.T) {
	estimator, _ := child(t, "hang")
	path := filepath.Join(t.TempDir(), "plan.html")
	p := prepare(t, binaryPath(t), lateProof(t, "--estimator", estimator, "--estimator-concurrency=1", "--report", path)...)
	screen := onTerminal(t, p)
	screen.await(`\r\d+s  best >=1000  bound \d+  gap -  calls \d+/\d+ .*iB`)
	screen.press("\x03")
	screen.await(`(?s); interrupted.*\n\(leave\)`)
	p.wait().expect(2)
	assert.Regexp(t, `(?s)interrupted.*id="timeline".*<code>\(leave\)</code>`, readFile(t, path))
}
