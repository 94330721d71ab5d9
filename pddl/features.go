package pddl

import (
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
)

const (
	uncertainty = "uncertain states and effects"
	multiAgent  = "multi-agent tasks"
)

// unsupportedSection names the feature that a section or a part of an action
// belongs to, if the planner does not have it.
func unsupportedSection(keyword string) string {
	switch keyword {
	case ":process", ":event":
		return "processes and events"
	case ":job":
		return "the jobs of the VS Code extension"
	case ":constraints":
		return "trajectory constraints"
	case ":task", ":method", ":htn", ":expansion":
		return "task hierarchies"
	case ":observe", ":sensor":
		return "sensing actions"
	case ":goal-reward":
		return "rewards"
	case ":agent", ":private":
		return multiAgent
	case ":axiom", ":timeless", ":extends", ":safety", ":domain-variables", ":situation", ":vars":
		return "the constructs that PDDL dropped after version 1.2"
	}
	return ""
}

// unsupportedOperator is unsupportedSection for the head of a formula.
func unsupportedOperator(head string) string {
	switch head {
	case "preference":
		return misplacedPreferences
	case "always", "sometime", "within", "at-most-once", "sometime-after", "sometime-before",
		"always-within", "hold-during", "hold-after":
		return "trajectory constraints"
	case "oneof", "probabilistic", "unknown":
		return uncertainty
	}
	return ""
}

// requirements only checks spelling: a task is judged by what it uses.
func (f *file) requirements(_ sexpr.Node, body []sexpr.Node) {
	known := strings.Fields(`:strips :typing :negative-preconditions :disjunctive-preconditions :equality
		:existential-preconditions :universal-preconditions :quantified-preconditions :conditional-effects
		:adl :derived-predicates :action-costs :fluents :numeric-fluents :object-fluents :durative-actions
		:duration-inequalities :continuous-effects :timed-initial-literals :timed-initial-fluents :preferences :constraints :time
		:domain-axioms :subgoals-through-axioms :safety-constraints :expression-evaluation :open-world
		:true-negation :ucpop :action-expansions :foreach-expansions :dag-expansions :goal-utilities
		:non-deterministic :probabilistic-effects :rewards :mdp :multi-agent :unfactored-privacy
		:factored-privacy :hierarchy :method-preconditions`)
	for _, n := range body {
		switch word := f.Word(n); {
		case f.stopped():
			return
		case n.IsList():
			f.expected("a requirement", n)
		case word == ":open-world": // it changes the meaning of :init without any construct
			f.refuse(n, uncertainty, word)
		case !slices.Contains(known, word):
			f.warnf(n, "unknown requirement %s is ignored%s", f.show(n), spelling.Hint(word, slices.Values(known)))
		}
	}
}
