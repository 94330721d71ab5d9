// Package given reads the literals with which an estimator says in which states
// an answer holds, and turns them into tests on states.
package given

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/plandem-go/plandem/internal/text/spelling"
)

const (
	// MaxLiterals and maxLength bound one answer's literals.
	MaxLiterals = 10_000
	maxLength   = 4096
	wildcard    = "*"
)

// Literal is an atom or a comparison whose names the task knows.
type Literal struct {
	text    string
	negated bool
	name    string
	// args are objects, parameters or wildcards.
	args []string
	// positions tells, for each parameter among them in turn, which argument of the action it is.
	positions []int
	// A comparison holds from least to most, or outside of them.
	compares, outside bool
	least, most       float64
	// undefined is the comparison that holds where the fluent has no value.
	undefined bool
}

func (l Literal) String() string { return l.text }

// Parse reads the literals of an answer about an action of a schema.
func (v *Vocabulary) Parse(literals []string, schema *Schema) ([]Literal, error) {
	if len(literals) > MaxLiterals {
		return nil, fmt.Errorf("\"given\" has %d literals, and the limit is %d", len(literals), MaxLiterals)
	}
	parsed := make([]Literal, len(literals))
	for i, text := range literals {
		if len(text) > maxLength {
			return nil, fmt.Errorf("\"given\" has a literal of %d bytes, and the limit is %d", len(text), maxLength)
		}
		literal, err := parse(text)
		if err == nil {
			err = v.check(&literal, schema)
		}
		if err != nil {
			return nil, fmt.Errorf("\"given\" has %q: %w", text, err)
		}
		parsed[i] = literal
	}
	return parsed, nil
}

// ParseStored is Parse for an answer from an earlier run, whose task may have
// had other objects. It reports false if the answer is of no use here.
func (v *Vocabulary) ParseStored(literals []string, schema *Schema) ([]Literal, bool) {
	parsed := make([]Literal, 0, len(literals))
	for _, text := range literals {
		literal, err := parse(text)
		if err == nil {
			err = v.check(&literal, schema)
		}
		switch {
		case err == nil:
			parsed = append(parsed, literal)
		case !errors.Is(err, errNoObject) || !literal.negated || literal.compares:
			return nil, false
		}
	}
	return parsed, true
}

var (
	errShape    = errors.New("a literal is (p a ?x), (<= (f a) 3), or either under not")
	errNoObject = errors.New("the task has no object")
	spaced      = strings.NewReplacer("(", " ( ", ")", " ) ")
)

func parse(text string) (Literal, error) {
	literal := Literal{text: text}
	words, ok := unwrap(strings.Fields(spaced.Replace(strings.ToLower(text))))
	if ok && len(words) > 1 && words[0] == "not" && words[1] == "(" {
		literal.negated = true
		words, ok = unwrap(words[1:])
	}
	if ok && len(words) > 2 && slices.Contains([]string{"<", "<=", "=", ">=", ">"}, words[0]) && slices.Contains(words, "(") {
		words, ok = literal.readComparison(words[0], words[1:])
	} else if ok && words[0] == ":undefined" && !literal.negated {
		literal.compares, literal.undefined = true, true
		words, ok = unwrap(words[1:])
	}
	if !ok || slices.Contains(words, "(") || slices.Contains(words, ")") {
		return literal, errShape
	}
	literal.name, literal.args = words[0], words[1:]
	return literal, nil
}

func unwrap(words []string) ([]string, bool) {
	if len(words) < 3 || words[0] != "(" || words[len(words)-1] != ")" {
		return nil, false
	}
	return words[1 : len(words)-1], true
}

// readComparison returns the fluent's words. The number may stand on either side.
func (l *Literal) readComparison(relation string, sides []string) ([]string, bool) {
	fluent, digits := sides[:len(sides)-1], sides[len(sides)-1]
	if sides[0] != "(" {
		fluent, digits, relation = sides[1:], sides[0], strings.NewReplacer("<", ">", ">", "<").Replace(relation)
	}
	number, err := strconv.ParseFloat(digits, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return nil, false
	}
	l.compares, l.outside, l.least, l.most = true, l.negated, math.Inf(-1), math.Inf(1)
	switch relation {
	case "<":
		l.most = math.Nextafter(number, l.least)
	case "<=":
		l.most = number
	case ">":
		l.least = math.Nextafter(number, l.most)
	case ">=":
		l.least = number
	default:
		l.least, l.most = number, number
	}
	return unwrap(fluent)
}

// check also notes the positions of the literal's parameters.
func (v *Vocabulary) check(literal *Literal, schema *Schema) error {
	if literal.name == sameTask && !literal.negated && !literal.compares {
		if len(literal.args) > 0 && literal.args[0] != v.digest() {
			return errors.New("it is about another task")
		}
		return nil
	}
	kind, arities := "predicate", v.predicates
	if literal.compares {
		kind, arities = "function", v.functions
	}
	if arity, known := arities[literal.name]; !known {
		return fmt.Errorf("the domain has no %s %s", kind, literal.name)
	} else if arity != len(literal.args) {
		return fmt.Errorf("%s takes %s", literal.name, spelling.Count(arity, "argument"))
	}
	for _, arg := range literal.args {
		switch {
		case arg == wildcard && (!literal.negated || literal.compares):
			return errors.New("* may stand only in an atom under not")
		case arg[0] == '?':
			position, err := schema.position(arg)
			if err != nil {
				return err
			}
			literal.positions = append(literal.positions, position)
		case arg != wildcard && !v.objects[arg]:
			return fmt.Errorf("%w %s", errNoObject, arg)
		}
	}
	return nil
}
