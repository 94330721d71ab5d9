package main

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/urfave/cli/v2"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/table"
	"github.com/plandem-go/plandem/internal/memory/limits"
	"github.com/plandem-go/plandem/internal/text/textfile"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

const graphing category = "Graph"

// bytesPerEdge is about what a run keeps, with the graph itself.
const bytesPerEdge = 350

func (r *run) pathCommand() *cli.Command {
	own := []cli.Flag{
		graphing.value("lower", "the `COLUMN` of EDGES that holds the lower bounds (default: lower)"),
		graphing.value("sheet", "the `SHEET` of a workbook that has several"),
		graphing.toggle("both-ways", "every edge also leads back"),
		searching.value("heuristic", "heuristic `NAME`: auto or blind"),
		findFlag(planFlags(), "plan-file"),
	}
	searches := slices.DeleteFunc(searchFlags(), func(flag cli.Flag) bool {
		return slices.Contains([]string{"heuristic", "start-plan", "epsilon"}, flag.Names()[0])
	})
	return &cli.Command{
		Name:      "path",
		Usage:     "find the best path in a graph, from a CSV file of from,to and perhaps lower",
		ArgsUsage: "EDGES FROM TO",
		Flags:     slices.Concat(own, searches, estimatorFlags(), answerFlags(), limitFlags(), reportFlags()),
		Action:    r.path,
	}
}

func (r *run) path(c *cli.Context) error {
	// Before operands, which would take a node named "-" for standard input.
	trip := planner.Trip{From: c.Args().Get(1), To: c.Args().Get(2)}
	files, err := operands(c, 3, "EDGES", "FROM", "TO")
	if err != nil {
		return err
	}
	f := &flagReader{given: c}
	options := readSearch(f)
	source := readCostSource(f, options.Algorithm)
	reading := table.EdgeOptions{
		Lower: f.text("lower", "the name of a column"), Sheet: f.text("sheet", "the name of a sheet"),
		BothWays: c.Bool("both-ways"), Exact: source.isPDDL() || source.hash != nil,
	}
	planPath := f.path("plan-file")
	budget := readBudget(f)
	if f.err != nil {
		return f.err
	}
	if planPath != "" {
		if r.planFile, err = newOutputFile("plan file", planPath, append(source.files(), files[0])); err != nil {
			return err
		}
	}
	r.leavesNoGarbage = true
	return r.search(f, budget, source, options, func(ctx context.Context, options planner.Options) (*planner.Result, error) {
		start := time.Now()
		graph, err := r.loadGraph(ctx, files[0], reading, &trip)
		if err != nil {
			return nil, err
		}
		parsing := time.Since(start)
		limits.Expect(bytesPerEdge * int64(len(graph.From)))
		result, err := planner.ShortestPath(ctx, graph, trip, options)
		result.Times.Parse = parsing
		return result, err
	})
}

// loadGraph also gives the trip its heuristic, if the file has one.
func (r *run) loadGraph(ctx context.Context, path string, options table.EdgeOptions, trip *planner.Trip) (graph *estimators.EdgeList, err error) {
	data, err := textfile.Read(path)
	switch {
	case err != nil:
	case isPackedGraph(data):
		graph, trip.Heuristic, err = unpackGraph(data)
	default:
		graph, warnings, err := table.ParseEdges(ctx, pddl.Source{Name: path, Data: data}, options)
		r.diagnose(warnings)
		return graph, err
	}
	if err != nil {
		return nil, &pddl.Error{Diagnostics: []pddl.Diagnostic{{Severity: pddl.Invalid, File: path, Message: err.Error()}}}
	}
	return graph, nil
}

// nodes ends the text about a path with its nodes, one to a line.
func (s style) nodes(t *planText, plan *planner.Plan) {
	if s.exact {
		t.comment("cost = %s", plan.Cost)
	}
	s.stepBounds(t, plan)
	for _, node := range plan.Nodes {
		if strings.ContainsFunc(node, unicode.IsControl) || strings.IndexAny(node, `;"`) == 0 {
			node = strconv.Quote(node)
		}
		t.WriteString(node + "\n")
	}
}
