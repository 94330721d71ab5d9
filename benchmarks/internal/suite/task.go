package suite

import (
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Task is a PDDL task with what is known about it.
type Task struct {
	Name string `json:"name"`
	// Group is the domain that reports list it under.
	Group string `json:"group"`
	// Domain and Problem are absolute paths, and Digest identifies their content.
	Domain  string `json:"domain"`
	Problem string `json:"problem"`
	Digest  string `json:"digest"`
	// Flags are added to each of our runs.
	Flags []string `json:"flags,omitempty"`
	// Cost is the optimal PDDL cost, where known.
	Cost *float64 `json:"cost,omitempty"`
	// References are by seed of the hash estimator.
	References map[int64]Reference `json:"references,omitempty"`
}

// Reference is what other planners found under the hash estimator. Unknown
// values are nil.
type Reference struct {
	LStar       *float64 `json:"l_star"`
	EIUCSCalls  *float64 `json:"eiucs_l3"`
	BeautyCalls *float64 `json:"beauty_l3"`
}

// parseTasks reads a tab-separated list. Rows that differ only in their seed
// make one task.
func parseTasks(text []byte, root string) ([]Task, error) {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.Comment, reader.LazyQuotes, reader.FieldsPerRecord = '\t', '#', true, -1
	header, _ := reader.Read()
	for i, column := range header {
		header[i] = strings.ToLower(strings.TrimSpace(column))
	}
	if !slices.Contains(header, "domain") || !slices.Contains(header, "problem") {
		return nil, errors.New("the first line must name the columns domain and problem, with tabs between them")
	}
	var tasks []Task
	positions := map[string]int{}
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return tasks, nil
		} else if err != nil {
			return nil, err
		}
		if strings.TrimSpace(strings.Join(cells, "")) == "" {
			continue
		}
		row := row{header: header, cells: cells}
		task := row.task(root)
		if _, seen := positions[task.Name]; !seen {
			positions[task.Name] = len(tasks)
			tasks = append(tasks, task)
		}
		if seed := row.number("seed"); seed != nil {
			tasks[positions[task.Name]].References[int64(*seed)] = Reference{
				row.number("l_star"), row.number("eiucs_l3"), row.number("beauty_l3"),
			}
		}
		if row.err != nil {
			line, _ := reader.FieldPos(0)
			return nil, fmt.Errorf("line %d: %w", line, row.err)
		}
	}
}

// row is one line of a task list; err keeps a fault met while reading it.
type row struct {
	header, cells []string
	err           error
}

func (r *row) task(root string) Task {
	domain, problem := r.text("domain"), r.text("problem")
	if domain == "" || problem == "" {
		r.err = errors.New("a domain and a problem are needed, with a tab between them")
	}
	return Task{
		Name:       strings.TrimSpace(problem + " " + r.text("flags")),
		Group:      groupOf(problem),
		Domain:     under(root, domain),
		Problem:    under(root, problem),
		Flags:      strings.Fields(r.text("flags")),
		Cost:       r.number("cost"),
		References: map[int64]Reference{},
	}
}

func (r *row) text(column string) string {
	if i := slices.Index(r.header, column); i >= 0 && i < len(r.cells) {
		return strings.TrimSpace(r.cells[i])
	}
	return ""
}

func (r *row) number(column string) *float64 {
	text := r.text(column)
	if text == "" || text == "-" {
		return nil
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		r.err = fmt.Errorf("%s is %q, not a number", column, text)
	}
	return &value
}

func under(root, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(root, name)
}

// groupOf names a problem's domain: the folder just inside a public collection,
// or else the problem's own folder.
func groupOf(problem string) string {
	parts := strings.Split(problem, "/")
	if len(parts) > 2 && (parts[0] == "ipc" || parts[0] == "paper") {
		return parts[1]
	}
	return path.Dir(problem)
}

func (t *Task) digest() (string, error) {
	var contents []string
	for _, name := range []string{t.Domain, t.Problem} {
		data, err := os.ReadFile(name)
		if err != nil {
			return "", fmt.Errorf("task %s: %w", t.Name, err)
		}
		contents = append(contents, string(data))
	}
	return fingerprint(contents...), nil
}

// Verify checks that the task's files are here and still as the sweep saw them.
func (t *Task) Verify() error {
	digest, err := t.digest()
	if err == nil && digest != t.Digest {
		return usagef("task %s has changed since the sweep began: give --suite again, which keeps the other tasks' results", t.Name)
	}
	return err
}

func fingerprint(parts ...string) string {
	hash := sha256.New()
	for _, part := range parts {
		_, _ = fmt.Fprintf(hash, "%d:%s", len(part), part)
	}
	return hex.EncodeToString(hash.Sum(nil)[:10])
}
