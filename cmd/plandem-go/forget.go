package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/plandem-go/plandem/estimators/cache"
	"github.com/plandem-go/plandem/internal/text/pattern"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/planner"
)

func (r *run) forgetCommand() *cli.Command {
	return &cli.Command{
		Name:      "forget",
		Usage:     "withdraw from a cache the answers that fit, as in '(drive * a b)' or '(travel a *)'",
		ArgsUsage: "CACHE PATTERN...",
		Flags:     []cli.Flag{reporting.toggle("json", "print one JSON object instead of text")},
		Action:    r.forget,
	}
}

func (r *run) forget(c *cli.Context) error {
	if c.NArg() < 2 {
		_, err := operands(c, 2, "CACHE", "PATTERN")
		return err
	}
	path, patterns := c.Args().First(), c.Args().Tail()
	set, err := pattern.ParseAll(patterns)
	if err != nil {
		return usagef("%v", err)
	}
	for i, p := range set {
		// Several bare words are more likely one pattern without its quotes, or a * that the shell has expanded.
		if len(set) > 1 && len(p.Args) == 0 && patterns[i][0] != '(' {
			return usagef("write each pattern in parentheses and quotes, as in '(drive * a b)', not as %q", patterns[i])
		}
	}
	withdrawn, unnamed, err := r.withdraw(path, patterns)
	if err != nil {
		return &planner.EstimatorError{Err: err}
	}
	text := "withdrew " + spelling.Count(withdrawn, "answer") + "\n"
	if unnamed > 0 {
		text += fmt.Sprintf("and, uncounted, those that fit among the %d that an earlier release stored without their names\n", unnamed)
	}
	if r.json {
		text = fmt.Sprintf(`{"status":"ok","withdrawn":%d,"unnamed":%d}`+"\n", withdrawn, unnamed)
	}
	_, err = r.stdout.WriteString(text)
	return err
}

func (r *run) withdraw(path string, patterns []string) (withdrawn, unnamed int, err error) {
	if _, err := os.Stat(path); err != nil { // Open would create it
		return 0, 0, fmt.Errorf("cannot use the cache %s: %w", path, errors.Unwrap(err))
	}
	answers, err := cache.Open(path, cache.Options{})
	if err != nil {
		return 0, 0, err
	}
	withdrawn, unnamed, err = answers.Withdraw("", patterns...)
	return withdrawn, unnamed, errors.Join(err, answers.Close())
}
