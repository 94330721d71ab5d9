package pddl

import (
	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
)

func (f *file) domainName(section sexpr.Node, body []sexpr.Node) {
	if len(body) != 1 || body[0].IsList() {
		f.errorf(section, "expected (:domain NAME), with one name")
	} else if f.Word(body[0]) != f.task.DomainName {
		f.warnf(body[0], "the problem is for the domain %s, but the domain given is %s", f.show(body[0]), spelling.Show(f.task.DomainName))
	}
}

// single returns a section that makes sense only once.
func (f *file) single(keyword string) (sexpr.Node, bool) {
	sections := f.sections[keyword]
	if len(sections) == 0 {
		return sexpr.Node{}, false
	}
	for _, other := range sections[1:] {
		if !f.Same(sections[0], other) {
			f.errorf(other, "a second %s, which differs from the one on line %d", keyword, sections[0].Line)
		}
	}
	return sections[0], true
}

func (f *file) goal() {
	section, given := f.single(":goal")
	if !given {
		f.errorf(f.root, "the problem has no (:goal ...)")
		return
	}
	if operands, ok := f.operands(section, 1, "(:goal CONDITION)"); ok {
		f.resetScope()
		f.task.Goal = f.hardGoal(operands[0])
		f.task.GoalSlots = f.slots
	}
}
