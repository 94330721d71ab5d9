package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/plandem-go/plandem/cmd/plandem-go/internal/version"
)

const program = "plandem-go"

const synopsis = `plandem-go [flags] DOMAIN PROBLEM [PLAN-FILE]
plandem-go validate [flags] DOMAIN PROBLEM PLAN
plandem-go check [flags] DOMAIN [PROBLEM]
plandem-go path [flags] EDGES FROM TO
plandem-go session [flags] DOMAIN PROBLEM
plandem-go forget CACHE PATTERN...
plandem-go bench [flags]`

const helpFooter = `EXAMPLES:
   An optimal plan by the PDDL's own costs:
      plandem-go domain.pddl problem.pddl
   Within limits, to a file, with a report in JSON:
      plandem-go domain.pddl problem.pddl plan.txt --time-limit 90s --memory-limit 4GiB --json
   The best plan that a minute allows, with a page that explains it:
      plandem-go domain.pddl problem.pddl plan.txt --anytime --time-limit 1m --report plan.html
   With your own estimator, keeping its answers for later runs:
      plandem-go domain.pddl problem.pddl --estimator 'exec:python3 traffic.py' --cache answers.db
   Any plan proven to cost at most 20% more than the best:
      plandem-go domain.pddl problem.pddl --estimator table:costs.csv --within 1.2
   A-BEAUTY-2 with the paper's synthetic estimator:
      plandem-go domain.pddl problem.pddl --alg abeauty --iters 2

EXIT CODES:
   0       plan found, request met          31  bad input file, or invalid plan
   1, 2    plan, but out of memory or time  32  internal error
   11      proven unsolvable                33  the estimator failed
   12      request not met                  34  PDDL that is not supported
   22, 23  no plan: out of memory or time   36  wrong usage
`

// dispatch runs the command that the arguments name.
func (r *run) dispatch(arguments []string) error {
	if isOn("json-lines", arguments) {
		r.events = newEventStream(r.stdout)
	}
	r.json = r.events != nil || isOn("json", arguments)
	app := r.newApp()
	app.Setup()
	arranged, err := arrange(app, r.withoutPOPFSwitches(app.Flags, arguments))
	if err != nil {
		return err
	}
	return app.Run(append([]string{program}, arranged...))
}

func (r *run) newApp() *cli.App {
	app := &cli.App{
		Name:                  program,
		Usage:                 "a cost-optimal PDDL planner, also for costs that are expensive to know",
		UsageText:             synopsis,
		Version:               version.Number() + " (commit " + version.Commit() + ")",
		CustomAppHelpTemplate: cli.AppHelpTemplate + helpFooter,
		Flags:                 solveFlags(),
		Action:                r.solve,
		Commands: []*cli.Command{
			r.validateCommand(), r.checkCommand(), r.pathCommand(), r.sessionCommand(), r.forgetCommand(), benchCommand(), completionCommand(),
		},
		Writer:       r.stdout,
		OnUsageError: asUsageError,
		// The library would exit by itself, with codes that mean other things here.
		ExitErrHandler: func(*cli.Context, error) {},
	}
	for _, command := range app.Commands {
		command.OnUsageError = asUsageError
		command.HideHelpCommand = true
	}
	return app
}

func solveFlags() []cli.Flag {
	return slices.Concat(searchFlags(), estimatorFlags(), answerFlags(), limitFlags(), planFlags(), reportFlags())
}

func asUsageError(_ *cli.Context, err error, _ bool) error { return usagef("%v", err) }
