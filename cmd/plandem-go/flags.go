package main

import (
	"strings"

	"github.com/urfave/cli/v2"
)

// choices lists the values of the flags that take one of a few words.
func choices(flag string) []string {
	switch flag {
	case "alg":
		return []string{"auto", "eiucs", "beauty", "abeauty", "lazy", "lazysp", "beast", "ace"}
	case "heuristic":
		return []string{"auto", "blind", "hmax", "lmcut", "scp"}
	case "minimize":
		return []string{"lower", "upper"}
	case "on-conflict":
		return []string{"fail", "trust-later"}
	case "format":
		return []string{"text", popfFormat}
	case "scope":
		return []string{"edge", "action"}
	case "table-ways":
		return []string{"one", "both"}
	case "table-zero":
		return []string{"cost", "no-route"}
	case "table-unit":
		return []string{"seconds", "minutes", "hours"}
	case "estimator":
		return []string{"pddl", "hash", "hash-intervals", "table:", "exec:", "http://", "https://"}
	}
	return nil
}

func listed(flag string) string { return strings.Join(choices(flag), ", ") }

// category is a heading in the help. Values are all read as text, and parsed
// by a flagReader, whose messages say what was expected.
type category string

func (c category) value(name, usage string) cli.Flag {
	return &cli.StringFlag{Name: name, Usage: usage, Category: string(c)}
}

func (c category) toggle(name, usage string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, Category: string(c), DisableDefaultText: true}
}

const (
	searching  category = "Search"
	estimating category = "Estimator"
	accounting category = "Estimator calls"
	limiting   category = "Resources"
	reporting  category = "Output"
)

func searchFlags() []cli.Flag {
	return []cli.Flag{
		searching.value("alg", "algorithm `NAME`: "+listed("alg")+" (default: auto)"),
		searching.value("heuristic", "heuristic `NAME`: "+listed("heuristic")),
		searching.value("minimize", "the plan's `BOUND` to minimize: lower (default) or upper"),
		searching.value("within", "stop at a plan proven to cost at most `B` times the optimum"),
		searching.toggle("anytime", "put finding and improving plans ahead of proving; at a limit, a checked plan is a success"),
		searching.toggle("first-plan", "stop at the first checked plan"),
		searching.value("start-plan", "begin from the plan in `FILE`, repairing it if the task has changed"),
		epsilonFlag(),
		searching.value("iters", "abeauty: finish in `K` iterations"),
		searching.value("iter-ratio", "abeauty: finish once its bounds are within ratio `R`"),
		searching.value("l-est", "beauty: stop refining paths whose bound is above `X`"),
		searching.value("l-prune", "beauty: drop paths whose bound is above `X`"),
		maxCallsFlag(),
		accounting.value("max-spend", "the `AMOUNT` that all calls may cost together"),
		accounting.value("latency", "the `TIME` of a call at each level, as 0,20ms,1s; a lone time is the last level's"),
		limiting.value("threads", "use `N` threads (default: the cores available)"),
	}
}

func epsilonFlag() cli.Flag {
	return searching.value("epsilon", "the least `GAP` in time between two events that interfere (default: 0.001)")
}

func maxCallsFlag() cli.Flag {
	return accounting.value("max-calls", "`BUDGET` of calls: 500 for each level, or ,,500 level by level")
}

func estimatorFlags() []cli.Flag {
	return []cli.Flag{
		estimating.value("estimator", "`SOURCE` of costs: pddl, hash, hash-intervals, table:FILE, exec:COMMAND or a URL"),
		estimating.value("seed", "hash: seed `N` (default: 0)"),
		estimating.value("first-factor", "hash: the first level's least factor `N` (default: 1)"),
		estimating.value("scope", "hash: an answer serves one `SCOPE`, edge (default) or action"),
		estimating.value("table-cost", "table: the `COLUMN` of a list that holds the costs"),
		estimating.value("table-for", "table: the `PATTERN` of the function or action that a list or a matrix is for, as '(travel ?a ?b)' or '(drive * ?from ?to)'"),
		estimating.value("table-ways", "table: the `WAYS` that a pair given once holds, one or both"),
		estimating.value("table-zero", "table: the `MEANING` of 0 between two places, cost or no-route"),
		estimating.value("table-unit", "table: the `UNIT` that durations are counted in, seconds (default), minutes or hours"),
		estimating.value("table-sheet", "table: the `SHEET` of a workbook that has several"),
		estimating.value("estimator-concurrency", "exec, URL: `N` requests at once (default: 16)"),
		estimating.value("estimator-timeout", "exec, URL: the `TIME` that one call may take (default: 1m)"),
		estimating.value("estimator-rate", "exec, URL: at most `N` requests, or POSTs, a second"),
		estimating.value("estimator-batch", "exec, URL: at most `N` requests in one batch (default: the estimator's, or 64 in a POST)"),
		estimating.value("estimator-restarts", "exec: how often one request may outlive its child, `N` (default: 3)"),
		estimating.value("cache", "keep answers across runs in `FILE`"),
		estimating.value("cache-ttl", "ask again for answers older than this `TIME`"),
	}
}

// answerFlags say how answers are counted and weighed, wherever a plan is costed.
func answerFlags() []cli.Flag {
	return []cli.Flag{
		accounting.value("price", "the `AMOUNT` that a call costs at each level, as 0,0.001,0.05"),
		accounting.value("attempts", "ask a question up to `N` times while its answer is unknown (default: 3)"),
		accounting.value("on-conflict", "`POLICY` for an answer outside an earlier one: fail (default) or trust-later"),
	}
}

func limitFlags() []cli.Flag {
	return []cli.Flag{
		limiting.value("time-limit", "stop after this `TIME`, such as 90s or 30m"),
		limiting.value("memory-limit", "stop at this `SIZE`, such as 4GiB (default: what the system allows)"),
		&cli.StringFlag{Name: "cpuprofile", Hidden: true},
	}
}

func planFlags() []cli.Flag {
	return []cli.Flag{
		reporting.value("plan-file", "also write the plan to `FILE`, again whenever it improves"),
		pageFlag(),
		reporting.value("format", "`FORMAT` of standard output: text (default), or popf for PlanSys2 and ROSPlan"),
		reporting.toggle("ground-only", "count the ground actions and stop"),
	}
}

func pageFlag() cli.Flag {
	return reporting.value("report", "write one self-contained HTML page that explains the plan to `FILE`")
}

func reportFlags() []cli.Flag {
	return []cli.Flag{
		reporting.toggle("json", "print one JSON object instead of text"),
		reporting.toggle("json-lines", "print progress, warnings and each better plan as a line of JSON, and the result last"),
		reporting.toggle("verbose", "report progress on standard error, and with an estimator print counters and each step's bounds"),
	}
}
