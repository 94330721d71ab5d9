package portfolio

import (
	"cmp"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/satisficing"
)

// Use says whether a technique ran and, if not, why.
type Use struct {
	Name string
	Used bool
	Why  string
}

// account records what became of each technique in a run.
type account struct {
	// uses is in the table's order.
	uses []Use
	// stages lists the leads in the order in which they started.
	stages []string
	// served marks those whose needs were met at some time.
	served map[string]bool
}

// consider notes which techniques could serve in a situation. One that ever
// could is not said to have been ruled out, and one that never could keeps its first reason.
func (a *account) consider(s situation) {
	if a.served == nil {
		a.served = map[string]bool{}
	}
	var uses []Use
	for _, t := range techniques() {
		use, known := a.find(t.name)
		if t.isOfConcern(s) && !use.Used && !a.served[t.name] {
			whyNot := t.whyNot(s)
			a.served[t.name] = whyNot == ""
			if !known || whyNot == "" {
				use = Use{Name: t.name, Why: cmp.Or(whyNot, t.idle)}
			}
			known = true
		}
		if known {
			uses = append(uses, use)
		}
	}
	a.uses = append(uses, slices.DeleteFunc(a.uses, func(use Use) bool {
		return slices.ContainsFunc(uses, func(listed Use) bool { return listed.Name == use.Name })
	})...)
}

func (a *account) find(name string) (Use, bool) {
	if at := slices.IndexFunc(a.uses, func(use Use) bool { return use.Name == name }); at >= 0 {
		return a.uses[at], true
	}
	return Use{}, false
}

// set never takes back that a technique was used.
func (a *account) set(use Use) {
	at := slices.IndexFunc(a.uses, func(listed Use) bool { return listed.Name == use.Name })
	if at < 0 {
		a.uses = append(a.uses, use)
	} else if !a.uses[at].Used {
		a.uses[at] = use
	}
}

func (a *account) use(names ...string) {
	for _, name := range names {
		a.set(Use{Name: name, Used: true})
	}
}

func (a *account) startStage(name string) {
	a.use(name)
	if !slices.Contains(a.stages, name) {
		a.stages = append(a.stages, name)
	}
}

// Techniques says what ran so far, and what was left out and why.
func (p *Portfolio) Techniques() []Use {
	now := account{uses: slices.Clone(p.account.uses)}
	if p.strategy != nil {
		p.strategy.tell(&now)
		for _, t := range techniques() {
			if p.account.served[t.name] && t.wasTried != nil && t.wasTried(p.strategy) {
				now.set(Use{Name: t.name, Why: didNotPay})
			}
		}
	}
	if finders, _ := now.find(planFinders); finders.Used && p.strategy != nil {
		return append(now.uses, p.strategy.tactics()...)
	}
	return now.uses
}

// tactics is Techniques for the parts of the plan finders.
func (s *strategy) tactics() (uses []Use) {
	for _, tactic := range satisficing.Tactics(s.Task, false) {
		uses = append(uses, useOf(tactic, s.finder.HasStarted(tactic.Name)))
	}
	return uses
}

func useOf(tactic satisficing.Tactic, hasStarted bool) Use {
	use := Use{Name: planFinders + ": " + tactic.Name, Used: hasStarted}
	if !use.Used {
		use.Why = cmp.Or(tactic.WhyNot, tactic.Idle)
	}
	return use
}

// WithoutSearch is Techniques for a task that was shown unsolvable while it was grounded.
func WithoutSearch(task *fdr.Task) []Use {
	if task.Lifted.Ran {
		return []Use{{Name: liftedSearch, Used: true}}
	}
	return nil
}

// Summary says in a line what the automatic choice has picked.
func (p *Portfolio) Summary() string {
	if p.Algorithm != problem.Auto || len(p.account.stages) == 0 {
		return ""
	}
	summary := strings.Join(p.account.stages, ", then ")
	if p.strategy == nil {
		return summary
	}
	aids := p.strategy.aids()
	summary += " with " + cmp.Or(strings.Join(aids, ", "), "no heuristic")
	var givenUp []string
	for _, t := range techniques() {
		if use, _ := p.account.find(t.name); use.Used && t.wasTried != nil && !slices.Contains(aids, t.name) {
			givenUp = append(givenUp, t.name)
		}
	}
	if len(givenUp) > 0 {
		summary += " (earlier: " + strings.Join(givenUp, ", ") + ")"
	}
	return summary
}
