package pddl

import (
	"slices"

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
		f.task.Goal = f.condition(operands[0])
		f.task.GoalSlots = f.slots
	}
}

func (f *file) metric() {
	section, given := f.single(":metric")
	if !given {
		f.task.Metric = nil
		return
	}
	operands, ok := f.operands(section, 2, "(:metric minimize (total-cost))")
	if !ok {
		return
	}
	const feature = "metrics other than minimize (total-cost)"
	switch direction := f.Word(operands[0]); {
	case direction == "maximize" || direction == "maximise":
		f.refuse(operands[0], feature, "maximize "+f.show(operands[1]))
	case direction != "minimize" && direction != "minimise":
		f.errorf(operands[0], "expected minimize, found %s", f.show(operands[0]))
	case !f.isTotalCost(operands[1]):
		f.refuse(operands[1], feature, "minimize "+f.show(operands[1])+f.metricHint(operands[1]))
	}
}

func (f *file) metricHint(n sexpr.Node) string {
	if isArithmetic(f.Head(n)) {
		return " over " + spelling.Show(f.firstFunction(f.Items(n)[1:]))
	}
	return spelling.Hint(f.Head(n), slices.Values([]string{totalCost}))
}

func (f *file) compareMetricWithCosts() {
	hasCosts := f.firstCost.Line > 0
	switch {
	case hasCosts && f.task.Metric == nil:
		f.report(Warning, f.firstCost, "action costs are ignored and every action costs 1, because the problem has no (:metric minimize (total-cost))")
	case !hasCosts && f.task.Metric != nil && f.log.counts[Invalid]+f.log.counts[Unsupported] == 0:
		f.warnf(f.sections[":metric"][0], "no action increases total-cost, so every plan is optimal; remove the metric to get a shortest plan")
	}
}
