package costing

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/given"
)

// SubjectOf returns the question that a volunteered answer is about, with its
// names in lower case, or why the estimator cannot have an answer to it.
func SubjectOf(v estimators.Volunteered, asked estimators.Request, description estimators.Description, schemas given.Schemas) (estimators.Request, error) {
	question := v.Question(asked)
	question.Action, question.Function = strings.ToLower(question.Action), strings.ToLower(question.Function)
	question.Args = slices.Clone(question.Args)
	for i, arg := range question.Args {
		question.Args[i] = strings.ToLower(arg)
	}
	switch levels := description.Levels; {
	case question.Level < 1 || question.Level > len(levels):
		return question, fmt.Errorf("it is for level %d, but the last is %d", question.Level, len(levels))
	case question.Action != "" && question.Function != "":
		return question, errors.New(`it names both an "action" and a "function"`)
	case question.Function != "" && !containsFold(description.Functions, question.Function):
		return question, fmt.Errorf(`it is about the function %.80s, which the description's "functions" does not list`, question.Function)
	case question.Function != "" && schemas.Of(question.Function, question.Args) == nil:
		return question, fmt.Errorf("it is about %.200s, but that function has another number of arguments", question)
	case question.Action != "" && containsFold(description.Functions, question.Action):
		return question, fmt.Errorf(`it has "action": %q, which is a "function"`, question.Action)
	case schemas.Of(question.Name(), question.Args) == nil:
		return question, fmt.Errorf("it is about %.200s, but the domain has no action of that name and number of arguments", question)
	case !Covers(description, question.Name()):
		return question, fmt.Errorf(`it is about %s, which the description's "actions" does not list`, question.Action)
	case levels[question.Level-1] == estimators.PerEdge && !v.Answer.Given.IsSet():
		return question, errors.New(`at an "edge" level it needs a "given", which is [] for every state`)
	case levels[question.Level-1] == estimators.PerAction && len(v.Answer.Given.Literals()) > 0:
		return question, errors.New(`it has a "given", but an "action" level answers for every state`)
	case len(v.Answer.Also.Answers()) > 0:
		return question, errors.New(`it has an "also" of its own`)
	}
	return question, nil
}

// subjects finds labels by name.
type subjects struct {
	named *nameIndex
	// alike has one label of each class, by the name with its ignored arguments masked.
	alike      map[string][]int32
	signatures *Signatures
}

func spellAction(name string, args []string) string { return name + " " + strings.Join(args, " ") }

func (a *asker) indexed() *subjects {
	if a.subjects != nil {
		return a.subjects
	}
	s := &subjects{named: newNameIndex(a.actions.List), alike: map[string][]int32{}, signatures: NewSignatures(a.Task)}
	for label := range int32(len(a.actions.List)) {
		action := &a.actions.List[label]
		if schema := a.schemaOf(label); schema.IgnoresAny() && a.Class(label) == label {
			name := spellAction(action.Name, schema.Mask(action.Args))
			s.alike[name] = append(s.alike[name], label)
		}
	}
	a.subjects = s
	return s
}

// labelsOf is empty for an action that no plan can use.
func (a *asker) labelsOf(question estimators.Request) []int32 {
	s := a.indexed()
	if labels := s.named.find(question.Name(), question.Args); labels != nil {
		return labels
	}
	schema := a.schemas.Of(question.Name(), question.Args)
	masked := schema.Mask(question.Args)
	// Several classes differ in their PDDL costs, on which an answer may depend.
	if labels := s.alike[spellAction(question.Name(), masked)]; len(labels) == 1 {
		return labels
	}
	if a.warnedOfMisfit {
		return nil
	}
	// The least name, so that the order of replies does not matter.
	a.PassedOver = min(cmp.Or(a.PassedOver, question.String()), question.String())
	if warning := s.signatures.Misfit(question, schema); warning != "" {
		a.warnedOfMisfit = true
		a.PassedOver = ""
		a.warn(warning)
	}
	return nil
}

func (a *asker) readAlso(asked estimators.Request, also estimators.Also) ([]ledger.Volunteered, error) {
	stated := also.Answers()
	if len(stated) > estimators.MaxAlso {
		return nil, fmt.Errorf(`"also" has %d answers, above the limit of %d`, len(stated), estimators.MaxAlso)
	}
	var answers []ledger.Volunteered
	for i, v := range stated {
		answer, err := a.readVolunteered(asked, v)
		if err != nil {
			return nil, fmt.Errorf(`entry %d of "also": %w`, i+1, err)
		}
		answers = append(answers, answer)
	}
	return answers, nil
}

func (a *asker) readVolunteered(asked estimators.Request, v estimators.Volunteered) (read ledger.Volunteered, _ error) {
	question, err := SubjectOf(v, asked, a.description, a.schemas)
	if err != nil {
		return read, err
	}
	stated := v.Answer
	read.Level = question.Level
	if a.actions.Plain != nil {
		read.Labels = a.edgesOf(v.Question(asked))
	} else {
		read.Labels = a.labelsOf(question)
	}
	if len(read.Labels) == 0 {
		_, err := a.numbers(stated)
		return read, err
	}
	if a.description.Levels[question.Level-1] == estimators.PerAction {
		stated.Given = estimators.Given{}
	}
	if read.Answer, err = a.convert(ledger.Query{Label: read.Labels[0], Level: read.Level}, stated); err != nil {
		return read, err
	}
	if stated.Given.IsSet() {
		literals, err := a.encoded().Parse(stated.Given.Literals(), a.schemaOf(read.Labels[0]))
		if err != nil {
			return read, err
		}
		read.Answer.Given = a.grounder(literals)
		stated.Given = a.encoded().Stamp(stated.Given)
	}
	read.Keep = func(label int32) error { return a.keep(ledger.Query{Label: label, Level: question.Level}, stated) }
	return read, nil
}

// keep caches a volunteered answer. It has no state, so only its Given finds one of a PerEdge level.
func (a *asker) keep(query ledger.Query, stated estimators.Answer) error {
	_, findsGivens := a.Cache.(estimators.GivenCache)
	if a.Cache == nil || stated.Given.IsSet() && !findsGivens {
		return nil
	}
	if err := a.Cache.Store(a.description, a.masked(query.Label, a.request(query)), stated); err != nil {
		return Failure{err}
	}
	return nil
}
