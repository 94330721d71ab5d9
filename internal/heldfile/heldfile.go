// Package heldfile replaces and removes files that another program may have open.
// Windows refuses both while most readers, or a virus scanner, hold the file.
package heldfile

import (
	"errors"
	"os"
	"runtime"
	"syscall"
	"time"
)

const (
	pause = 10 * time.Millisecond
	// briefPauses outlast a program that reads the file and closes it. A search
	// waits for them with each better plan, so they are few.
	briefPauses = 20
	// mostPauses outlast a virus scanner, which may allow no writing either.
	mostPauses = 200
)

// The codes by which Windows reports a file that is held.
const (
	accessDenied     = syscall.Errno(5)
	sharingViolation = syscall.Errno(32)
)

// system is the operating system, so that tests can play Windows.
type system struct {
	isWindows bool
	rename    func(from, to string) error
	remove    func(name string) error
	overwrite func(name string, content []byte) error
	sleep     func(time.Duration)
}

var host = system{runtime.GOOS == "windows", os.Rename, os.Remove, overwrite, time.Sleep}

func overwrite(name string, content []byte) error { return os.WriteFile(name, content, 0o666) }

// Replace moves a draft to a name in one step. If a reader keeps the old file open,
// it gets the draft's content in place instead. The draft is removed in any case.
func Replace(draft, name string) error { return host.replace(draft, name) }

// Remove removes a file or, if a reader keeps it open, empties it.
func Remove(name string) error { return host.removeOrEmpty(name) }

func (s system) replace(draft, name string) error {
	defer func() { _ = s.remove(draft) }() // it is gone if it was moved
	return s.insist(func() error { return s.rename(draft, name) }, func() error {
		content, err := os.ReadFile(draft)
		if err != nil {
			return err
		}
		return s.overwrite(name, content)
	})
}

func (s system) removeOrEmpty(name string) error {
	return s.insist(func() error { return s.remove(name) }, func() error { return s.overwrite(name, nil) })
}

// insist repeats an attempt while the file is held, and after a while also tries the second best.
func (s system) insist(attempt, secondBest func() error) error {
	for pauses := 0; ; pauses++ {
		err := attempt()
		if !s.isHeld(err) || pauses == mostPauses {
			return err
		}
		if pauses >= briefPauses && secondBest() == nil {
			return nil
		}
		s.sleep(pause)
	}
}

func (s system) isHeld(err error) bool {
	return s.isWindows && (errors.Is(err, accessDenied) || errors.Is(err, sharingViolation))
}
