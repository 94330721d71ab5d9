package given

import (
	"strings"
	"sync"

	"github.com/plandem-go/plandem/pddl/ast"
)

// Vocabulary is the names that a task's literals may use, and what never changes in it.
type Vocabulary struct {
	// predicates and functions hold arities.
	predicates, functions map[string]int
	objects               map[string]bool
	staticAtoms           atomIndex
	staticValues          map[string]float64
	digest                func() string
}

// NewVocabulary reads a task.
func NewVocabulary(task *ast.Task) *Vocabulary {
	v := &Vocabulary{predicates: map[string]int{}, functions: map[string]int{}, objects: map[string]bool{}, staticValues: map[string]float64{}}
	v.digest = sync.OnceValue(v.computeDigest)
	for _, name := range task.Objects {
		v.objects[name] = true
		v.staticAtoms.add(spell("=", []string{name, name}))
	}
	v.predicates["="] = 2
	for _, predicate := range task.Predicates {
		v.predicates[predicate.Name] = predicate.Arity
	}
	for _, function := range task.Functions {
		if v.functions[function.Name] = function.Arity; function.Changes {
			continue
		}
		for _, entry := range function.Values {
			v.staticValues[spell(function.Name, objectNames(task, entry.Args))], _ = entry.Value.Float64()
		}
	}
	changes := changingPredicates(task)
	for _, atom := range task.Init {
		if !changes[atom.Predicate] {
			v.staticAtoms.add(spell(task.Predicates[atom.Predicate].Name, objectNames(task, atom.Args)))
		}
	}
	return v
}

func changingPredicates(task *ast.Task) []bool {
	changes := make([]bool, len(task.Predicates))
	for action := range task.Snaps() {
		for _, effect := range action.Effects {
			for _, atoms := range [][]ast.Atom{effect.Add, effect.Drop} {
				for _, atom := range atoms {
					changes[atom.Predicate] = true
				}
			}
		}
	}
	return changes
}

func objectNames[Index ~int32](task *ast.Task, objects []Index) []string {
	names := make([]string, len(objects))
	for i, object := range objects {
		names[i] = task.Objects[object]
	}
	return names
}

func spell(name string, args []string) string {
	if len(args) == 0 {
		return "(" + name + ")"
	}
	return "(" + name + " " + strings.Join(args, " ") + ")"
}

// atomIndex is a set of spelt atoms that can be searched by pattern.
type atomIndex struct {
	has         map[string]bool
	byPredicate map[string][]string
	// matches keeps the result of each pattern, since answers repeat them.
	matches map[string][]string
}

func (x *atomIndex) add(atom string) {
	if x.has == nil {
		*x = atomIndex{map[string]bool{}, map[string][]string{}, map[string][]string{}}
	}
	if !x.has[atom] {
		name, _, _ := strings.Cut(atom[1:len(atom)-1], " ")
		x.has[atom], x.byPredicate[name] = true, append(x.byPredicate[name], atom)
	}
}

// matching lists the atoms that fit a pattern with wildcards.
func (x *atomIndex) matching(name string, args []string) []string {
	pattern := spell(name, args)
	found, known := x.matches[pattern]
	if known || x.has == nil {
		return found
	}
	for _, atom := range x.byPredicate[name] {
		fits := true
		for i, object := range strings.Fields(atom[1 : len(atom)-1])[1:] {
			fits = fits && (args[i] == wildcard || args[i] == object)
		}
		if fits {
			found = append(found, atom)
		}
	}
	x.matches[pattern] = found
	return found
}
