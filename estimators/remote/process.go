package remote

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// maxLine is the longest description that a child may print, in bytes. A line of
// replies has maxBody, since it may carry data.
const maxLine = 1 << 20

// exitGrace is how long a child may take to end, short enough for a time limit to hold.
const exitGrace = 300 * time.Millisecond

// process is a child with goroutines on its pipes, so that no wait for it is
// beyond the reach of a context, on any system.
type process struct {
	cmd                   *exec.Cmd
	stdin, stdout, stderr *os.File
	stderrTail            tail

	// input takes text for the child.
	input chan []byte
	// handedOver and written count the texts sent to input, and those that are in the pipe.
	handedOver int64
	written    atomic.Int64
	// output gives runs of whole lines. Once it is closed, outputErr is set.
	output    chan []byte
	outputErr error
	longLines atomic.Bool

	// exited is closed when the child and all it started are gone.
	exited, stderrEnded, stopped chan struct{}
	stopping                     sync.Once
}

func startProcess(words []string) (*process, error) {
	p := &process{
		cmd:   exec.Command(words[0], words[1:]...),
		input: make(chan []byte), output: make(chan []byte, 16),
		exited: make(chan struct{}), stderrEnded: make(chan struct{}), stopped: make(chan struct{}),
	}
	p.cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, TokenVariable+"=") })
	// The pipes are our own because Wait would close exec's before they are read out.
	childIn, stdin, errIn := os.Pipe()
	stdout, childOut, errOut := os.Pipe()
	stderr, childErr, errErr := os.Pipe()
	defer closeAll(childIn, childOut, childErr)
	p.stdin, p.stdout, p.stderr = stdin, stdout, stderr
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = childIn, childOut, childErr
	err := errors.Join(errIn, errOut, errErr)
	if err == nil {
		started := make(chan error)
		go p.supervise(started)
		err = <-started
	}
	if err != nil {
		closeAll(stdin, stdout, stderr)
		return nil, err
	}
	go p.write()
	go p.read()
	go func() {
		defer close(p.stderrEnded)
		_, _ = io.Copy(&p.stderrTail, stderr)
	}()
	return p, nil
}

func (p *process) supervise(started chan<- error) {
	// Linux ties a child's parent-death signal to the thread that started it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	endGroup, err := startInGroup(p.cmd)
	started <- err
	if err == nil {
		_ = p.cmd.Wait() // ending reports the status
		endGroup()
		close(p.exited)
	}
}

// offer writes what it can at once, which saves waking another thread, and returns the rest.
func (p *process) offer(text []byte) []byte {
	if len(text) == 0 || p.written.Load() != p.handedOver {
		return text
	}
	return text[writeNow(p.stdin, text):]
}

func (p *process) write() {
	for {
		select {
		case text := <-p.input:
			// A child that stopped reading shows up as an exit or a time-out.
			_, _ = p.stdin.Write(text)
			p.written.Add(1)
		case <-p.stopped:
			return
		}
	}
}

func (p *process) read() {
	defer close(p.output)
	scanner := bufio.NewScanner(p.stdout)
	scanner.Buffer(make([]byte, 64<<10), maxBody)
	scanner.Split(p.wholeLines)
	for scanner.Scan() {
		select {
		case p.output <- bytes.Clone(scanner.Bytes()):
		case <-p.stopped:
		}
	}
	p.outputErr = scanner.Err()
}

// wholeLines takes all complete lines at once, which saves a hand-over per reply.
func (p *process) wholeLines(data []byte, atEOF bool) (advance int, lines []byte, err error) {
	if advance = bytes.LastIndexByte(data, '\n') + 1; atEOF {
		advance = len(data)
	}
	if advance == 0 && len(data) >= p.lineLimit() {
		return 0, nil, bufio.ErrTooLong
	} else if advance == 0 {
		return 0, nil, nil
	}
	return advance, data[:advance], nil
}

func (p *process) lineLimit() int {
	if p.longLines.Load() {
		return maxBody
	}
	return maxLine
}

// death is the error of a child that has ended of its own accord.
type death string

func (d death) Error() string { return string(d) }

func isDeath(err error) bool {
	_, died := errors.AsType[death](err)
	return died
}

// ending says why output was closed.
func (p *process) ending() error {
	if errors.Is(p.outputErr, bufio.ErrTooLong) {
		return fmt.Errorf("it printed a line longer than the limit of %d MiB", p.lineLimit()>>20)
	}
	if !closesWithin(p.exited, exitGrace) {
		return death("it closed its standard output")
	}
	return death(fmt.Sprintf("it ended (%s)", p.cmd.ProcessState))
}

// stop closes the child's input, and kills what is left after the grace.
// Further calls only wait for the first.
func (p *process) stop(grace time.Duration) { p.stopping.Do(func() { p.end(grace) }) }

func (p *process) end(grace time.Duration) {
	close(p.stopped)
	// On Windows, closing a pipe may wait for a write under way.
	go closeAll(p.stdin)
	if !closesWithin(p.exited, grace) {
		_ = p.cmd.Process.Kill()
		<-p.exited
	}
	closesWithin(p.stderrEnded, exitGrace/3)
	go closeAll(p.stdout, p.stderr)
}

func closesWithin(channel <-chan struct{}, limit time.Duration) bool {
	select {
	case <-channel:
		return true
	case <-time.After(limit):
		return false
	}
}

func closeAll(files ...*os.File) {
	for _, file := range files {
		_ = file.Close()
	}
}
