package pddl

import (
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/digraph"
	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// objectType is the index of the type that holds every object.
const objectType = 0

// hierarchy holds the declared types, followed by the others that are used.
type hierarchy struct {
	sets  []ast.Type
	index map[string]int
	// parents and declaredAt have one entry per type.
	parents    [][]int
	declaredAt []sexpr.Node
	// complete is set once all types are declared.
	complete bool
	// declared is set if the domain declares any, and filled once they have their objects.
	declared, filled bool
	// refused has the undeclared names that were reported.
	refused map[string]bool
	// idle has the undeclared types that are accepted so long as nothing uses them or their objects.
	idle map[int]undeclared
	// ofObject lists the types that each object is declared with.
	ofObject [][]int
	// alternatives lists the declared types that each either is made of.
	alternatives map[int][]int
	// children is the inverse of parents, and overlapping saves answers of overlap.
	children    [][]int
	overlapping map[[2]int]bool
}

func newHierarchy() hierarchy {
	h := hierarchy{index: map[string]int{}, refused: map[string]bool{}, idle: map[int]undeclared{}, alternatives: map[int][]int{}, overlapping: map[[2]int]bool{}}
	h.declare(word{text: "object"})
	return h
}

func (h *hierarchy) declare(name word) int {
	t, found := h.index[name.text]
	if !found {
		t = len(h.sets)
		h.index[name.text] = t
		h.sets = append(h.sets, ast.Type{Name: name.text})
		h.parents, h.children = append(h.parents, nil), append(h.children, nil)
		h.declaredAt = append(h.declaredAt, name.node)
	}
	return t
}

// declareTypes also declares the types that appear only as parents.
func (f *file) declareTypes(_ sexpr.Node, body []sexpr.Node) {
	for i, group := range f.typedList(body) {
		if i > 0 && len(group.names) == 0 && len(group.types) > 0 && group.types[0].text != "object" {
			f.errorf(group.types[0].node, "no type stands before this one's dash; a chain a - b - c is written a - b  b - c")
		}
		for _, name := range group.names {
			if f.stopped() || !f.isName(name.node, "a type") {
				continue
			}
			child := f.types.declare(name)
			for _, parentName := range group.types {
				parent := f.types.declare(parentName)
				if parent == child || parent == objectType {
					continue
				}
				if child == objectType {
					f.warnf(name.node, "object is the type of all objects, so this makes every object a %s", spelling.Show(parentName.text))
				}
				f.types.parents[child] = append(f.types.parents[child], parent)
				f.types.children[parent] = append(f.types.children[parent], child)
			}
		}
	}
}

func (f *file) checkTypeCycles() {
	f.types.complete, f.types.declared = true, len(f.types.sets) > 1
	component := digraph.Components(f.types.parents)
	for child, parents := range f.types.parents {
		for _, parent := range parents {
			if child < parent && component[child] == component[parent] {
				f.errorf(f.types.declaredAt[child], "the types form a cycle: %s and %s are each a subtype of the other",
					spelling.Show(f.types.sets[child].Name), spelling.Show(f.types.sets[parent].Name))
			}
		}
	}
}

// lookUpTypes returns the types with these names, or else the type object.
func (f *file) lookUpTypes(names []word) []int {
	var types []int
	for _, name := range names {
		if t, found := f.types.index[name.text]; found {
			f.useType(t)
			types = append(types, t)
		} else if t, ok := f.undeclaredType(name); ok {
			types = append(types, t)
		}
	}
	if len(types) == 0 {
		return []int{objectType}
	}
	slices.Sort(types)
	return slices.Compact(types)
}

// declareObjects gives an object every type that it is declared with.
func (f *file) declareObjects(_ sexpr.Node, body []sexpr.Node) {
	for _, group := range f.typedList(body) {
		types := slices.Clip(f.lookUpTypes(group.types))
		for _, name := range group.names {
			if f.stopped() {
				return
			}
			if !f.isName(name.node, "an object") {
				continue
			}
			object, repeated := f.objects[name.text]
			if !repeated {
				f.addObject(name.text, types)
				continue
			}
			for _, t := range types {
				if had := f.types.ofObject[object]; t != objectType && !slices.Contains(had, t) {
					if had[0] != objectType {
						f.warnf(name.node, "%s is declared as both %s and %s, and is taken to be both", f.show(name.node),
							spelling.Show(f.types.sets[had[0]].Name), spelling.Show(f.types.sets[t].Name))
					}
					f.types.ofObject[object] = append(had, t)
				}
			}
		}
	}
}

func (b *builder) addObject(name string, types []int) int {
	object := len(b.task.Objects)
	b.objects[name] = object
	b.task.Objects, b.types.ofObject = append(b.task.Objects, name), append(b.types.ofObject, types)
	return object
}

// fillTypes puts each object into its types and all their ancestors.
func (b *builder) fillTypes() {
	b.types.filled = true
	var pending []int
	for object, types := range b.types.ofObject {
		pending = append(append(pending[:0], objectType), types...)
		for len(pending) > 0 && !b.stopped() {
			t := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if set := &b.types.sets[t]; len(set.Objects) == 0 || set.Objects[len(set.Objects)-1] != int32(object) {
				set.Objects = append(set.Objects, int32(object))
				pending = append(pending, b.types.parents[t]...)
			}
		}
	}
}

// union returns the type of a variable. The declared types must be filled.
func (f *file) union(names []word) int {
	types := f.lookUpTypes(names)
	if len(types) == 1 {
		return types[0]
	}
	parts := make([]string, len(types))
	for i, t := range types {
		parts[i] = f.types.sets[t].Name
	}
	name := "(either " + strings.Join(parts, " ") + ")"
	if _, found := f.types.index[name]; !found {
		var objects []int32
		for _, t := range types {
			objects = append(objects, f.types.sets[t].Objects...)
		}
		slices.Sort(objects)
		either := f.types.declare(word{text: name})
		f.types.alternatives[either], f.types.sets[either].Objects = types, slices.Compact(objects)
	}
	return f.types.index[name]
}
