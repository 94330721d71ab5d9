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

	"github.com/plandem-go/plandem/internal/text/commandline"
)

// planFile is where a plan is saved. A regular file is replaced in one step, so
// that a reader or a kill never sees half a plan.
type planFile struct {
	name string
	// target is the name with its symbolic links followed.
	target string
	// existing describes the file that was there before, if any.
	existing fs.FileInfo
	// stream marks a device or a pipe, which gets only the final plan.
	stream bool
	// drafted tells that a draft has replaced the older content.
	drafted bool
	older   []byte
}

// newPlanFile refuses a name that cannot be written, or whose content matters.
func newPlanFile(name string, inputs []string) (*planFile, error) {
	p := &planFile{name: name, target: followLinks(name)}
	if info, err := os.Stat(name); err == nil {
		stdout, _ := os.Stdout.Stat()
		p.existing = info
		p.stream = !info.IsDir() && (!info.Mode().IsRegular() || os.SameFile(info, stdout))
	}
	for _, input := range inputs {
		if input != "" && p.is(input) {
			return nil, usagef("the plan file %s is an input of this run; refusing to overwrite it", name)
		}
	}
	if p.stream {
		return p, nil
	}
	if err := p.probe(); err != nil {
		return nil, usagef("%v", p.failure(err))
	}
	return p, nil
}

// commandFiles lists the words of an estimator's command that name files.
func commandFiles(command string) []string {
	words, _ := commandline.Words(command) // a fault is reported when the command starts
	var files []string
	for _, word := range words {
		if exists(word) {
			files = append(files, word)
		}
	}
	return files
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

func (p *planFile) is(other string) bool {
	if info, err := os.Stat(other); err == nil {
		return os.SameFile(info, p.existing)
	}
	ours, ourErr := filepath.Abs(p.target)
	theirs, theirErr := filepath.Abs(followLinks(other))
	return ourErr == nil && theirErr == nil && ours == theirs
}

// probe tries all that write will do, short of touching the file itself.
func (p *planFile) probe() error {
	switch file, err := os.OpenFile(p.target, os.O_RDWR, 0); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case holdsPDDL(file):
		// As after "plandem-go domain.pddl p*.pddl".
		return errors.New("it holds PDDL; refusing to overwrite it")
	}
	temporary, err := p.writeBeside([]byte(";\n"))
	if err != nil {
		return err
	}
	return os.Remove(temporary)
}

// holdsPDDL looks for "(define" before any step, and closes the file.
func holdsPDDL(file *os.File) bool {
	head, _ := io.ReadAll(io.LimitReader(file, 1<<16))
	_ = file.Close()                              // nothing was written
	head = bytes.ReplaceAll(head, []byte{0}, nil) // UTF-16
	var code []byte
	for line := range bytes.Lines(head) {
		line, _, _ = bytes.Cut(line, []byte(";"))
		code = append(code, bytes.Join(bytes.Fields(line), nil)...)
	}
	return bytes.Contains(bytes.ToLower(code), []byte("(define("))
}

// draft saves a plan that may still improve. Only the final write's failure
// matters, and that one is reported.
func (p *planFile) draft(text []byte) {
	if p.stream {
		return
	}
	if !p.drafted {
		p.older, _ = os.ReadFile(p.target) // there may be none
	}
	p.drafted = p.write(text) == nil || p.drafted
}

// retract undoes the drafts, once an estimator has ruled out their plan.
func (p *planFile) retract() {
	switch {
	case !p.drafted:
	case p.existing == nil:
		p.drafted = os.Remove(p.target) != nil
	default:
		p.drafted = p.write(p.older) != nil
	}
}

func (p *planFile) write(text []byte) error {
	if p.stream {
		return p.failure(writeTo(p.name, os.O_APPEND, text))
	}
	temporary, err := p.writeBeside(text)
	if err != nil {
		return p.failure(err)
	}
	if p.existing != nil {
		_ = os.Chmod(temporary, p.existing.Mode().Perm()) // some file systems have no modes
	}
	if err = os.Rename(temporary, p.target); err != nil {
		_ = os.Remove(temporary)
	}
	return p.failure(err)
}

// writeBeside makes a hidden file in the target's folder. Unlike os.CreateTemp
// it leaves the permissions to the umask.
func (p *planFile) writeBeside(text []byte) (string, error) {
	temporary := filepath.Join(filepath.Dir(p.target), ".plandem-"+rand.Text())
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

// failure names the plan file, not its temporary neighbour.
func (p *planFile) failure(err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write the plan file %s: %w", p.name, err)
}
