// Package benchmarks holds the data that `plandem-go bench` runs on: suites,
// task lists with their known optimal values, and the paper's published figures.
package benchmarks

import "embed"

// Files has the suites in suites/, their task lists in tasks/, the named
// planner configurations in algorithms.json, the paper's figures in
// published.json, the jobs' scripts in jobs/, and those that convert tasks in
// generators/. docs/benchmarks.md describes the formats.
//
//go:embed suites tasks algorithms.json published.json jobs/*.py generators/*.py
var Files embed.FS
