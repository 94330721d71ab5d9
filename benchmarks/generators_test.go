package benchmarks_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// sweepOf writes a suite of one task list beside some files, and returns its path.
func sweepOf(t *testing.T, report string, files map[string]string) string {
	needPython(t)
	dir := t.TempDir()
	for name, text := range files {
		writeFile(t, filepath.Join(dir, name), text)
	}
	writeFile(t, filepath.Join(dir, "suite.json"), `{"version": 1, "tasks": "tasks.tsv", "algorithms": ["auto"], "require": ["solved"],
		"time_limit_seconds": 60, "memory_limit_mib": 1024, "report": [{"kind": "`+report+`"}]}`)
	return filepath.Join(dir, "suite.json")
}

// The sweep itself fails if an optimum is not the task list's.
func TestHarmlessChangesKeepTheOptimum(t *testing.T) {
	suite, out := sweepOf(t, "harmless", map[string]string{
		"d.pddl": `(define (domain d) (:requirements :strips) (:predicates (at ?p) (next ?a ?b)) ; (a comment
			(:action go :parameters (?a ?b) :precondition (and (at ?a) (next ?a ?b)) :effect (and (not (at ?a)) (at ?b))))`,
		"p.pddl": "(define (problem p) (:domain d) (:objects a b c) (:init (at a) (next a b) (next b c)) (:goal (at c)))",
		"tasks.tsv": "domain\tproblem\tcost\tgenerator\tflags\nd.pddl\tp.pddl\t2\n" +
			"d.pddl\tp.pddl\t2\tharmless counter\nd.pddl\tp.pddl\t2\tharmless stock\nd.pddl\tp.pddl\t2\tharmless named-goal\n" +
			"d.pddl\tp.pddl\t2\tharmless conditional-cost\nd.pddl\tp.pddl\t2000\tharmless scaled-costs\n" +
			"d.pddl\tp.pddl\t2\tharmless table\t--estimator table:{task}/costs.csv --max-calls 1000000\n",
	}), t.TempDir()
	assert.Contains(t, bench(t, 0, out, "--suite", suite, "--jobs", "2"), "7 of 7 runs done, 7 solved")
	assert.Contains(t, readFile(t, out, "report.md"), "| auto | seconds to prove | 6 |")
	assert.Contains(t, bench(t, 0, out), "7 of 7 runs done")
	assert.Len(t, records(t, out), 7, "resuming makes no run")
}

func TestBothRoutingModelsHaveTheInstancesOptimum(t *testing.T) {
	// The windows keep the two customers apart: 2 × 5 + 2 × 10.1. Without them one route does: 5 + 5 + 10.
	suite, out := sweepOf(t, "plans", map[string]string{
		"s.txt": "S\nVEHICLE\nNUMBER CAPACITY\n2 10\nCUSTOMER\n0 0 0 0 0 99 0\n1 3 4 5 20 21 9\n2 2 10 5 20 21 9\n",
		"c.vrp": "EDGE_WEIGHT_TYPE : EUC_2D\r\nCAPACITY : 10\r\nNODE_COORD_SECTION\r\n1 0 0\r\n2 3 4\r\n3 6 8\r\nDEMAND_SECTION\r\n1 0\r\n2 5\r\n3 5\r\nDEPOT_SECTION\r\n1\r\n-1\r\n",
		"tasks.tsv": "problem\tgenerator\tbest\ns.txt\tvrp fleet --vans 2\t30.2\ns.txt\tvrp routes\t30.2\n" +
			"c.vrp\tvrp fleet --vans 2\t20\nc.vrp\tvrp routes\t40\n",
	}), t.TempDir()
	bench(t, 0, out, "--suite", suite, "--jobs", "2")
	all := records(t, out)
	require.Len(t, all, 4)
	for _, record := range all {
		assert.Equal(t, map[byte]float64{'s': 30.2, 'c': 20}[record.TaskName[0]], record.Plan.Cost, record.TaskName)
	}
	assert.Contains(t, readFile(t, out, "report.md"), "| c.vrp: vrp routes | auto | optimal | 20 | 0.500 |")
}

func TestAGeneratorsFaultIsNamed(t *testing.T) {
	for generator, cause := range map[string]string{"vrp fleet": "neither Solomon's", "../jobs/run": "there is no generator"} {
		suite := sweepOf(t, "plans", map[string]string{"x.vrp": "", "tasks.tsv": "problem\tgenerator\nx.vrp\t" + generator + "\n"})
		assert.Contains(t, bench(t, 36, t.TempDir(), "--suite", suite), cause)
	}
}
