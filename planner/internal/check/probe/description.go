package probe

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
)

func (p *prober) checkDescription() {
	fault := func(format string, values ...any) {
		p.Findings = append(p.Findings, Finding{Kind: Description, Message: fmt.Sprintf(format, values...)})
	}
	lookUp := func(key, action string) (parameters []string, known bool) {
		if parameters, known = p.parameters[strings.ToLower(action)]; !known {
			fault("%q names the action %s, which the domain does not have%s", key, spelling.Show(action), spelling.Hint(action, maps.Keys(p.parameters)))
		}
		return parameters, known
	}
	p.Trials[Description]++
	if len(p.description.Levels) == 0 {
		fault("there are no levels")
	}
	for i, scope := range p.description.Levels {
		if scope != estimators.PerAction && scope != estimators.PerEdge {
			fault(`level %d is %q, which is neither "action" nor "edge"`, i+1, scope)
		}
	}
	for _, action := range p.description.Actions {
		lookUp("actions", action)
	}
	_ = p.schemas.Ignore(p.description.Ignores, func(message string) { fault("%s", message) }) // every unknown name is found below
	for _, action := range slices.Sorted(maps.Keys(p.description.Ignores)) {
		parameters, known := lookUp("ignores", action)
		for _, name := range p.description.Ignores[action] {
			if known && !containsFold(parameters, name) {
				fault(`"ignores" names %s, but the parameters of %s are (%s)`, spelling.Show(name), action, strings.Join(parameters, " "))
			}
		}
	}
}

func containsFold(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

// ladder returns the levels at which an action may be asked about.
func (p *prober) ladder(action string, args []string) (levels []int) {
	if table, ok := p.Estimator.(interface {
		Ladder(action string, args []string) (levels []int, nested bool)
	}); ok {
		levels, _ = table.Ladder(action, args)
		return levels
	}
	if costing.Covers(p.description, action) {
		for i := range p.description.Levels {
			levels = append(levels, i+1)
		}
	}
	return levels
}
