package main

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/plandem-go/plandem/internal/heldfile"
)

// outputFile is where a plan or a report is saved. A regular file is replaced in
// one step, so that a reader or a kill never sees half of it.
type outputFile struct {
	// role is what messages call the file.
	role, name string
	// target is the name with its symbolic links followed.
	target string
	// existing describes the file that was there before, if any.
	existing fs.FileInfo
	// stream marks a device or a pipe, which gets only the final text.
	stream bool
	// drafted tells that a draft has replaced the older content.
	drafted bool
	older   []byte
}

// newOutputFile refuses a name that cannot be written, or whose content matters.
func newOutputFile(role, name string, inputs []string) (*outputFile, error) {
	if name == "-" || name == os.Stdin.Name() {
		return nil, usagef("the %s cannot be -: the plan goes to standard output in any case", role)
	}
	o := &outputFile{role: role, name: name, target: followLinks(name)}
	if info, err := os.Stat(name); err == nil {
		stdout, _ := os.Stdout.Stat()
		o.existing = info
		o.stream = !info.IsDir() && (!info.Mode().IsRegular() || os.SameFile(info, stdout))
	}
	for _, input := range inputs {
		if input != "" && o.is(input) {
			return nil, usagef("the %s %s is an input of this run; refusing to overwrite it", role, name)
		}
	}
	if o.stream {
		return o, nil
	}
	if err := o.probe(); err != nil {
		return nil, usagef("%v", o.failure(err))
	}
	return o, nil
}

// followLinks also follows a link to a file that does not exist yet.
func followLinks(path string) string {
	const mostLinks = 40
	for range mostLinks {
		folder, base := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(folder + "."); err == nil && base != "" {
			path = filepath.Join(resolved, base)
		}
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			next = filepath.Dir(path) + string(filepath.Separator) + next
		}
		path = next
	}
	return path
}

func (o *outputFile) is(other string) bool {
	if info, err := os.Stat(other); err == nil {
		return os.SameFile(info, o.existing)
	}
	ours, ourErr := filepath.Abs(o.target)
	theirs, theirErr := filepath.Abs(followLinks(other))
	return ourErr == nil && theirErr == nil && ours == theirs
}

// probe tries all that write will do, short of touching the file itself.
func (o *outputFile) probe() error {
	switch file, err := os.OpenFile(o.target, os.O_RDWR, 0); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case holdsPDDL(file):
		// As after "plandem-go domain.pddl p*.pddl".
		return errors.New("it holds PDDL; refusing to overwrite it")
	}
	temporary, err := o.writeBeside([]byte(";\n"))
	if err != nil {
		return err
	}
	return heldfile.Remove(temporary)
}

// holdsPDDL looks for "(define" before any step, and closes the file.
func holdsPDDL(file *os.File) bool {
	head, _ := io.ReadAll(io.LimitReader(file, 1<<16))
	_ = file.Close()                              // nothing was written
	head = bytes.ReplaceAll(head, []byte{0}, nil) // UTF-16
	if bytes.HasPrefix(head, []byte("<!doctype html>")) {
		return false // a report, which may quote PDDL
	}
	var code []byte
	for line := range bytes.Lines(head) {
		line, _, _ = bytes.Cut(line, []byte(";"))
		code = append(code, bytes.Join(bytes.Fields(line), nil)...)
	}
	return bytes.Contains(bytes.ToLower(code), []byte("(define("))
}

// draft saves a plan that may still improve. Only the final write's failure
// matters, and that one is reported.
func (o *outputFile) draft(text []byte) {
	if o.stream {
		return
	}
	if !o.drafted {
		o.older, _ = os.ReadFile(o.target) // there may be none
	}
	o.drafted = o.write(text) == nil || o.drafted
}

// retract undoes the drafts, once an estimator has ruled out their plan.
func (o *outputFile) retract() {
	switch {
	case !o.drafted:
	case o.existing == nil:
		o.drafted = heldfile.Remove(o.target) != nil
	default:
		o.drafted = o.write(o.older) != nil
	}
}

func (o *outputFile) write(text []byte) error {
	if o.stream {
		return o.failure(writeTo(o.name, os.O_APPEND, text))
	}
	temporary, err := o.writeBeside(text)
	if err != nil {
		return o.failure(err)
	}
	if o.existing != nil {
		_ = os.Chmod(temporary, o.existing.Mode().Perm()) // some file systems have no modes
	}
	return o.failure(heldfile.Replace(temporary, o.target))
}

// writeBeside makes a hidden file in the target's folder. Unlike os.CreateTemp
// it leaves the permissions to the umask.
func (o *outputFile) writeBeside(text []byte) (string, error) {
	temporary := filepath.Join(filepath.Dir(o.target), ".plandem-"+rand.Text())
	err := writeTo(temporary, os.O_CREATE|os.O_EXCL, text)
	if err != nil {
		_ = os.Remove(temporary)
	}
	return temporary, err
}

func writeTo(path string, flags int, text []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|flags, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(text)
	return errors.Join(err, file.Close())
}

// failure names the file itself, not its temporary neighbour.
func (o *outputFile) failure(err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return fmt.Errorf("cannot write the %s %s: %w", o.role, o.name, err)
}
