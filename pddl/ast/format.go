package ast

import (
	"math/big"
	"strings"
)

// roundedPlaces is how many decimals a number gets that has no end of them.
const roundedPlaces = 12

// FormatNumber spells a number as a decimal, exactly if it has such a form.
func FormatNumber(x *big.Rat) string {
	places, exact := x.FloatPrec()
	if !exact {
		places = max(places, roundedPlaces)
	}
	return x.FloatString(places)
}

// Printer spells parts of a task as PDDL.
type Printer struct {
	Task *Task
	// Variables are spelled by name, and all others as the object that Binding
	// has in their slot.
	Variables []Variable
	Binding   []Term
}

// Apply spells "(name args)".
func (p Printer) Apply(name string, args []Term) string {
	var text strings.Builder
	text.WriteString("(" + name)
	for _, arg := range args {
		text.WriteByte(' ')
		text.WriteString(p.term(arg))
	}
	text.WriteByte(')')
	return text.String()
}

func (p Printer) term(term Term) string {
	if !term.IsVariable() {
		return p.Task.Objects[term]
	}
	for _, variable := range p.Variables {
		if variable.Slot == term.Slot() {
			return variable.Name
		}
	}
	return p.Task.Objects[p.Binding[term.Slot()]]
}

// Atom spells an atom.
func (p Printer) Atom(atom Atom) string {
	return p.Apply(p.Task.Predicates[atom.Predicate].Name, atom.Args)
}

// Expression spells arithmetic.
func (p Printer) Expression(e *Expression) string {
	switch e.Kind {
	case Number:
		return FormatNumber(e.Value)
	case Call:
		return p.Apply(p.Task.Functions[e.Function].Name, e.Args)
	case TotalTime:
		return "(total-time)"
	case Duration:
		return "?duration"
	case Violations:
		return "(is-violated " + p.Task.Preferences[e.Function].Name + ")"
	default:
		words := []string{[...]string{Sum: "+", Product: "*", Difference: "-", Quotient: "/"}[e.Kind]}
		for _, part := range e.Parts {
			words = append(words, p.Expression(part))
		}
		return "(" + strings.Join(words, " ") + ")"
	}
}

// Condition spells a formula.
func (p Printer) Condition(c *Condition) string {
	var words []string
	switch c.Kind {
	case Holds:
		return p.Atom(c.Atom)
	case Equal:
		return p.Apply("=", c.Atom.Args)
	case Compare:
		words = []string{c.Relation.String(), p.Expression(c.Left), p.Expression(c.Right)}
	case And, Or, Not, AtStart, OverAll:
		words = []string{[...]string{And: "and", Or: "or", Not: "not", AtStart: "at start", OverAll: "over all"}[c.Kind]}
	case Exists, ForAll:
		declared := make([]string, len(c.Variables))
		for i, variable := range c.Variables {
			declared[i] = variable.Name + " - " + p.Task.Types[variable.Type].Name
		}
		words = []string{[...]string{Exists: "exists", ForAll: "forall"}[c.Kind], "(" + strings.Join(declared, " ") + ")"}
		p.Variables = append(p.Variables[:len(p.Variables):len(p.Variables)], c.Variables...)
	}
	for _, part := range c.Parts {
		words = append(words, p.Condition(part))
	}
	return "(" + strings.Join(words, " ") + ")"
}
