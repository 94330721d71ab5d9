package suite

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// parseTasks reads a tab-separated list. Rows that differ only in their seed
// make one task.
func parseTasks(text []byte, root string) ([]Task, error) {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma = '\t'
	reader.Comment = '#'
	reader.LazyQuotes = true
	reader.FieldsPerRecord = -1
	header, _ := reader.Read()
	for i, column := range header {
		header[i] = strings.ToLower(strings.TrimSpace(column))
	}
	has := func(column string) bool { return slices.Contains(header, column) }
	if !has("job") && !has("generator") && (!has("domain") || !has("problem")) {
		return nil, errors.New("the first line must name the columns domain and problem, or job, with tabs between them")
	}
	var tasks []Task
	var takes [][]string
	positions := map[string]int{}
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return keepForTheirTasks(tasks, takes), nil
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
			takes = append(takes, strings.Fields(row.text("algorithms")))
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

// keepForTheirTasks makes an algorithm that some rows name skip all other rows.
func keepForTheirTasks(tasks []Task, takes [][]string) []Task {
	named := slices.Compact(slices.Sorted(slices.Values(slices.Concat(takes...))))
	for i := range tasks {
		tasks[i].Skips = slices.DeleteFunc(slices.Clone(named), func(name string) bool { return slices.Contains(takes[i], name) })
	}
	return tasks
}

// row is one line of a task list; err keeps a fault met while reading it.
type row struct {
	header, cells []string
	err           error
}

func (r *row) task(root string) Task {
	if job := r.text("job"); job != "" {
		name := strings.TrimSpace(job + " " + r.text("flags"))
		return Task{
			Name: name, Group: name, Flags: strings.Fields(r.text("flags")), References: map[int64]Reference{},
			Job: &Job{Arguments: strings.Fields(job), Earlier: strings.Fields(r.text("earlier_job"))},
		}
	}
	domain, problem := r.text("domain"), r.text("problem")
	generator := r.text("generator")
	if domain == "" && generator == "" || problem == "" {
		r.err = errors.New("a domain and a problem are needed, with a tab between them")
	}
	task := Task{
		Name:       strings.TrimSpace(problem + " " + r.text("flags")),
		Group:      groupOf(problem),
		Domain:     under(root, domain),
		Problem:    under(root, problem),
		Flags:      strings.Fields(r.text("flags")),
		Cost:       r.number("cost"),
		Best:       r.number("best"),
		References: map[int64]Reference{},
	}
	if generator != "" {
		task.Name = strings.TrimSpace(problem + ": " + generator + " " + r.text("flags"))
		task.Original = problem
		task.generator = strings.Fields(generator)
	}
	return task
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
	if name == "" || filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(root, name)
}

// groupOf names a problem's domain: the folder just inside a public collection,
// or else the problem's own folder.
func groupOf(problem string) string {
	parts := strings.Split(problem, "/")
	if len(parts) > 2 && slices.Contains([]string{"ipc", "numeric", "paper"}, parts[0]) {
		return parts[1]
	}
	if len(parts) > 4 && parts[0] == "temporal" { // temporal/YEAR/domains/NAME/...
		return parts[3]
	}
	return path.Dir(problem)
}
