package main

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/plandem-go/plandem/planner"
)

// sessionProtocol is the version of the lines that docs/sessions.md describes.
const sessionProtocol = 1

// session serves requests from standard input, each by a run of its own.
type session struct {
	planning *planner.Session
	inbox    *inbox
	// fixed has the flags about the estimator, defaults the others, and files the domain and the problem.
	fixed, defaults, files []string

	// current is the run of the request at hand, and stopped ends when that is to stop.
	current atomic.Pointer[run]
	stopped context.Context
	// reply is what that request adds to its result.
	reply sessionObject
}

// sessionObject is the part of a result that only a session has.
type sessionObject struct {
	Protocol int `json:"protocol"`
	// Code is the exit code that a run with this result would have.
	Code      int    `json:"code"`
	Withdrawn *int   `json:"withdrawn,omitempty"`
	Problem   string `json:"problem,omitempty"`
}

func (r *run) sessionCommand() *cli.Command {
	return &cli.Command{
		Name:      "session",
		Usage:     "plan again and again, taking steps, changes and withdrawn answers as lines of JSON",
		ArgsUsage: "DOMAIN PROBLEM",
		Flags:     slices.DeleteFunc(solveFlags(), func(flag cli.Flag) bool { return slices.Contains(notInSessions, flag.Names()[0]) }),
		Action:    r.serve,
	}
}

// notInSessions are the flags of a plain run that mean nothing there.
var notInSessions = []string{"ground-only", "json", "format", "cpuprofile"}

func (r *run) serve(c *cli.Context) error {
	r.events.close()
	r.events, r.json = newEventStream(r.stdout), true
	s := &session{inbox: newInbox(os.Stdin)}
	r.session = s
	s.current.Store(r)
	r.patience = patience(s.inbox.ended, time.Time{})
	if err := s.open(r, c); err != nil {
		return err
	}
	opened := r.opened // they are to outlast this run's report
	r.opened = nil
	r.result = &planner.Result{Status: statusOK}
	r.finish(nil)
	for request := range s.inbox.requests() {
		s.answer(r, request)
	}
	s.inbox.end()
	r.opened, r.result, r.events = opened, nil, nil
	r.closeAll()
	return nil
}

func (s *session) open(r *run, c *cli.Context) (err error) {
	if s.files, err = operands(c, 2, "DOMAIN", "PROBLEM"); err != nil {
		return err
	}
	if slices.Contains(s.files, os.Stdin.Name()) {
		return usagef("a session takes its requests from standard input, so no file can come from there")
	}
	f := &flagReader{given: c}
	options := readSearch(f)
	source := readCostSource(f, options.Algorithm)
	readBudget(f)
	if f.err != nil {
		return f.err
	}
	s.sortFlags(c, source)
	options.StartPlan = nil // a request reads it
	options.OnWarning = r.warn
	ctx := s.inbox.ended
	if err := r.connect(ctx, source, &options); err != nil {
		return err
	}
	task, err := r.load(ctx, s.files[0], s.files[1], options.Estimator)
	if err != nil {
		return err
	}
	s.planning, err = planner.NewSession(ctx, task, options)
	return err
}

// sortFlags spells the flags again for the runs of the requests.
func (s *session) sortFlags(c *cli.Context, source costSource) {
	if !c.IsSet("estimator") { // its default depends on the algorithm, which a request may change
		s.fixed = []string{"--estimator=pddl"}
		if source.hash != nil {
			s.fixed = []string{"--estimator=hash"}
		}
	}
	for _, flag := range c.Command.Flags {
		name := flag.Names()[0]
		if !c.IsSet(name) || name == "json-lines" {
			continue
		}
		spelt := "--" + name + "=" + c.String(name)
		if findFlag(estimatorFlags(), name) != nil {
			s.fixed = append(s.fixed, spelt)
		} else {
			s.defaults = append(s.defaults, spelt)
		}
	}
}

func (s *session) answer(opener *run, request *request) {
	r := newRun(opener.stdout, opener.console.file)
	r.session, r.json = s, true
	s.stopped, s.reply = request.stopped, sessionObject{}
	s.current.Store(r)
	err := recovered(func() error { return s.carryOut(r, request) })
	if r.events == nil {
		r.events = newEventStream(r.stdout)
	}
	if r.result == nil {
		r.result = &planner.Result{Status: statusOK}
	}
	r.finish(err)
	request.stop()
}

func (s *session) carryOut(r *run, request *request) (err error) {
	if request.fault != nil {
		return usagef("the request cannot be read: %v", request.fault)
	}
	if request.Do == "solve" {
		return s.dispatchSolve(r, request.Flags)
	}
	r.events = newEventStream(r.stdout)
	switch request.Do {
	case "advance":
		err := s.planning.Advance(request.stopped, request.Steps...)
		if errors.Is(err, context.Canceled) {
			r.result = &planner.Result{Status: planner.Interrupted}
			return nil
		}
		return err
	case "update":
		// An estimator that is stopped while it reads a task is lost.
		return s.planning.Update(s.inbox.ended, planner.Change{
			Add: request.Add, Remove: request.Remove, Values: request.values(), Goals: request.Goals, Elapsed: request.Elapsed,
		})
	case "forget":
		count, err := s.planning.Forget(request.Patterns...)
		s.reply.Withdrawn = &count
		return err
	case "problem":
		s.reply.Problem, err = s.planning.Problem(s.inbox.ended)
		return err
	}
	return usagef(`a request's "do" is solve, advance, update, forget, problem or stop, not %q`, request.Do)
}

// dispatchSolve runs the plain command, which then comes back to solve.
func (s *session) dispatchSolve(r *run, flags []string) error {
	if flags == nil {
		flags = s.defaults
	}
	s.defaults = slices.DeleteFunc(slices.Clone(s.defaults), func(flag string) bool { return strings.HasPrefix(flag, "--start-plan=") })
	for _, flag := range flags {
		name, hasValue := flagName(flag)
		known := findFlag(r.sessionCommand().Flags, name)
		switch {
		case findFlag(estimatorFlags(), name) != nil:
			return usagef("--%s is set when a session starts, and stays", name)
		case findFlag(solveFlags(), name) != nil && (known == nil || name == "json-lines"):
			return usagef("--%s does not apply to session", name)
		case known == nil && name != "":
			return unknownFlag(r.newApp(), nil, r.sessionCommand().Flags, name)
		case name == "" || takesValue(known) && !hasValue:
			return usagef("a request has each flag as --name or --name=VALUE, not as %q", flag)
		}
	}
	return r.dispatch(slices.Concat([]string{"--json-lines"}, s.fixed, flags, []string{"--"}, s.files))
}

func (s *session) solve(ctx context.Context, options planner.Options) (*planner.Result, error) {
	if options.StartPlan != nil {
		if err := readPlan(options.StartPlan); err != nil {
			return nil, err
		}
	}
	return s.planning.SolveWith(ctx, options)
}

// object is nil outside a session.
func (s *session) object(result *planner.Result, failure error) *sessionObject {
	if s == nil {
		return nil
	}
	o := s.reply
	o.Protocol = sessionProtocol
	if failure != nil {
		return &sessionObject{Protocol: sessionProtocol, Code: errorCode(failure)}
	}
	o.Code = statusCode(result)
	return &o
}

// untilStopped ends at a signal and, in a session, when its request is stopped.
func (r *run) untilStopped() context.Context {
	if r.session != nil {
		return r.session.stopped
	}
	return untilSignal()
}
