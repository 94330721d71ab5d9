package table

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl/ast"
)

// prices is a list or a matrix, matched to a task.
type prices struct {
	description estimators.Description
	options     Options
	labels      *labels
	targets     []target
	// entries are sorted by key and level.
	entries []price
	// objectOf has the table's labels that are objects, and listed those objects.
	objectOf map[string]int32
	listed   []bool
	// strangers counts the other labels, of which firstStranger comes first in the file.
	strangers     map[string]int
	strays        []stray
	firstStranger cell
	notes         []note
	// reading says which fields are read, for the version.
	reading string
	// isTriangle marks a matrix that holds both ways because one half is empty.
	isTriangle bool
	// needsColumn asks for a list with a column that is named after the function.
	needsColumn bool
}

// price is one cell of a matrix, or one row of a list.
type price struct {
	// key has the objects as digits.
	key uint64
	bounds
	line, column int32
	level        uint8
	// isGap marks a cell that gives way to its reverse, in a table that holds both ways.
	isGap bool
}

func (p price) cell() cell { return cell{line: int(p.line), column: int(p.column)} }

// readPrices prefers the functions that lack values to the actions.
func (t *table) readPrices(ctx context.Context, task *ast.Task) ([]*prices, error) {
	labels := newLabels(task.Objects)
	var unfilled []ast.Function
	if t.options.For == "" {
		unfilled = unfilledFunctions(task)
	}
	if filled, err := t.fillUnasked(ctx, task, labels, unfilled); filled != nil || err != nil {
		return filled, err
	}
	subjects, err := signatures(task, labels, t.options.For)
	if err != nil {
		return nil, err
	}
	p := newPrices(t.options, labels)
	if err := p.read(ctx, t, subjects); err != nil {
		if len(unfilled) > 1 {
			err = fmt.Errorf("%w; besides, %w", err, whichFunction(unfilled, unfilled[0]))
		}
		return nil, err
	}
	if err := p.checkUnfilled(task, unfilled); err != nil {
		return nil, err
	}
	return []*prices{p}, nil
}

func newPrices(options Options, labels *labels) *prices {
	return &prices{options: options, labels: labels, objectOf: map[string]int32{}, listed: make([]bool, len(labels.objects)), strangers: map[string]int{}}
}

func (p *prices) read(ctx context.Context, t *table, subjects []signature) (err error) {
	f := &finder{labels: p.labels, parameters: map[string]bool{}}
	if f.text, err = visumAsList(t.text, p.labels); err != nil {
		return err
	}
	for _, subject := range subjects {
		for _, parameter := range subject.parameters {
			f.parameters[parameter.name] = parameter.name != ""
		}
	}
	if isUnaryFunction(subjects) {
		f.unary = foldName(subjects[0].name)
	}
	g, err := f.find()
	switch {
	case err != nil:
	case g.side < 0:
		err = p.readList(ctx, g, subjects)
	case p.needsColumn:
		err = errNoColumn
	default:
		err = p.readMatrix(ctx, g, subjects)
	}
	if err != nil {
		return err
	}
	if err := cmp.Or(checkNines(p.entries), p.sort(), p.checkStrays(), p.checkZeros(g.side >= 0)); err != nil {
		return err
	}
	if g.assumed != "" {
		p.warn(g.assumed)
	}
	p.describe(t)
	if p.isTriangle || p.options.Ways == bothWays {
		return p.holdBothWays()
	}
	return nil
}

// describeAll joins the descriptions of a list's columns.
func describeAll(path string, columns []*prices) estimators.Description {
	all := columns[0].description
	for _, p := range columns[1:] {
		all.Version = describe(path, all.Version+p.description.Version).Version
		all.Functions = slices.Concat(all.Functions, p.description.Functions)
		if len(p.description.Levels) > len(all.Levels) {
			all.Levels = p.description.Levels
		}
	}
	return all
}

func (p *prices) describe(t *table) {
	p.reading += p.options.Ways + p.options.Zero + p.options.Unit
	if p.hasOverlap() {
		p.reading += " in turn"
	}
	p.description = describe(t.path, fmt.Sprint(describe(t.path, t.text).Version, p.reading, p.targets, p.bindings()))
	levels := uint8(1)
	for _, entry := range p.entries {
		levels = max(levels, entry.level)
	}
	p.description.Levels = slices.Repeat([]estimators.Scope{estimators.PerAction}, int(levels))
	for _, target := range p.targets {
		if !target.isFunction {
			p.description.Actions = append(p.description.Actions, target.name)
		} else if !slices.Contains(p.description.Functions, target.name) {
			p.description.Functions = append(p.description.Functions, target.name)
		}
	}
}

func (p *prices) bindings() string {
	var text strings.Builder
	for _, label := range slices.Sorted(maps.Keys(p.objectOf)) {
		fmt.Fprintf(&text, "%q=%q", label, p.labels.objects[p.objectOf[label]])
	}
	return text.String()
}

func (p *prices) aim(targets []target) error {
	if p.targets = targets; math.Pow(float64(len(p.listed)), float64(len(targets[0].slots))) >= 1<<63 {
		return errors.New("too many columns name objects: use the columns action,level,lower,upper")
	}
	return nil
}

func (p *prices) warn(message string) { p.notes = append(p.notes, note{message: message}) }

func (p *prices) warnAt(c cell, message string) {
	p.notes = append(p.notes, note{c.line, c.column, message})
}

func (p *prices) numbersOf(g *grid) numbers {
	return numbers{separator: g.separator, unit: p.options.Unit, zero: p.options.Zero}
}

// note records that the table has a label, and returns its object.
func (p *prices) note(label cell) (int32, error) {
	if object, known := p.objectOf[label.text]; known {
		return object, nil
	}
	object, err := p.labels.object(label)
	if object != stranger && err == nil {
		p.objectOf[label.text], p.listed[object] = object, true
	} else if label.text != "" && (p.strangers[label.text] > 0 || !isTotal(label.text)) {
		p.strangers[label.text]++
		p.firstStranger = cmp.Or(p.firstStranger, label)
	}
	return object, err
}

func (p *prices) keyOf(objects []int32) (key uint64) {
	for _, object := range objects {
		key = key*uint64(len(p.listed)) + uint64(object)
	}
	return key
}

// objectsOf undoes keyOf.
func (p *prices) objectsOf(key uint64, objects []int32) []int32 {
	objects = objects[:0]
	for range p.targets[0].slots {
		objects = append(objects, int32(key%uint64(len(p.listed))))
		key /= uint64(len(p.listed))
	}
	slices.Reverse(objects)
	return objects
}

func hasRepeat[T comparable](items []T) bool {
	for i, item := range items {
		if slices.Contains(items[:i], item) {
			return true
		}
	}
	return false
}

func (p *prices) add(objects []int32, level int, value bounds, at cell) {
	p.entries = append(p.entries, price{key: p.keyOf(objects), bounds: value, line: int32(at.line), column: int32(at.column), level: uint8(level)})
}

// sort drops repeated entries, and refuses those that disagree.
func (p *prices) sort() (err error) {
	slices.SortFunc(p.entries, func(a, b price) int {
		if a.key != b.key {
			return cmp.Compare(a.key, b.key)
		}
		return cmp.Or(cmp.Compare(a.level, b.level), cmp.Compare(a.line, b.line))
	})
	p.entries = slices.CompactFunc(p.entries, func(a, b price) bool {
		isRepeated := a.key == b.key && a.level == b.level
		if isRepeated && a.bounds != b.bounds && err == nil {
			if a.line < b.line {
				a, b = b, a
			}
			err = a.cell().errorf("%s has %s here and %s on line %d: keep one of them", p.spell(a.key), a.bounds, b.bounds, b.line)
		}
		return isRepeated
	})
	return err
}

// spell names the objects of a key, as "depot to mill".
func (p *prices) spell(key uint64) string {
	var names []string
	for _, object := range p.objectsOf(key, nil) {
		names = append(names, p.labels.objects[object])
	}
	if len(names) == 2 {
		return names[0] + " to " + names[1]
	}
	return strings.Join(names, " ")
}
