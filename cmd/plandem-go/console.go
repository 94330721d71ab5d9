package main

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/plandem-go/plandem/internal/memory/limits"
	"github.com/plandem-go/plandem/planner"
)

const (
	redrawEvery = 250 * time.Millisecond
	logEvery    = 2 * time.Second
)

// console is standard error. On a terminal its last line is a live progress
// line, which makes way for messages and is gone when the run ends.
type console struct {
	file    *os.File
	verbose bool

	mutex   sync.Mutex
	stopped bool
	// drawn is the width of the progress line now on the screen.
	drawn int
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// say prints a message. If standard error fails, there is nobody left to tell.
func (c *console) say(message string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.draw("")
	_, _ = fmt.Fprintln(c.file, message)
}

// draw overwrites with spaces, which needs no escape codes and works everywhere.
func (c *console) draw(line string) {
	if c.drawn > 0 || line != "" {
		_, _ = fmt.Fprintf(c.file, "\r%-*s\r", c.drawn, line)
	}
	c.drawn = len(line)
}

func (c *console) stop() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.stopped = true
	c.draw("")
}

// follow shows progress until stop: live on a terminal, else as a log if verbose.
func (c *console) follow(verbose bool, started time.Time, snapshot func() planner.Progress) {
	c.verbose = verbose
	live, period := isTerminal(c.file) && os.Getenv("TERM") != "dumb", redrawEvery
	if !live {
		if !verbose {
			return
		}
		period = logEvery
	}
	go func() {
		var pace speedometer
		pace.read(0)
		for range time.Tick(period) {
			now := snapshot()
			if !c.show(progressLine(now, time.Since(started), pace.read(now.Result.Expanded), limits.Resident()), live) {
				return
			}
		}
	}()
}

func (c *console) show(line string, live bool) (running bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	switch {
	case c.stopped:
	case live:
		// A line that wraps could not be overwritten.
		if width, _, err := term.GetSize(int(c.file.Fd())); err == nil && width > 1 {
			line = line[:min(len(line), width-1)]
		}
		c.draw(line)
	default:
		_, _ = fmt.Fprintln(c.file, line)
	}
	return !c.stopped
}

// narrate tells, if verbose, what happened between two snapshots.
func (c *console) narrate(before, now planner.Progress) {
	if !c.verbose {
		return
	}
	if now.Phase != before.Phase {
		c.say(now.Phase)
	}
	iterations := now.Result.Iterations
	for i := len(before.Result.Iterations); i < len(iterations); i++ {
		c.say(describeIteration(i, iterations[i]))
		if plan := iterations[i].Plan; plan != nil {
			c.say("  its " + describePlan(plan))
		}
	}
	// A-BEAUTY finds plans only as its iterations end.
	if plan := now.Result.Plan; plan != nil && plan != before.Result.Plan && now.Result.Algorithm != planner.ABeauty {
		c.say("best " + describePlan(plan))
	}
}

func describePlan(plan *planner.Plan) string {
	return "plan, costing " + interval(plan.Lower, plan.Upper) + ": " + strings.Join(actionsOf(plan), " ")
}

// recap tells, if verbose, which techniques ran and where the time went.
func (c *console) recap(result *planner.Result, total time.Duration) {
	if !c.verbose {
		return
	}
	for _, technique := range result.Techniques {
		if technique.Used {
			c.say("used: " + technique.Name)
		} else {
			c.say("left out: " + technique.Name + ": " + technique.Why)
		}
	}
	t := result.Times
	c.say(fmt.Sprintf("seconds: parse %.3f, ground %.3f, search %.3f, estimate %.3f, total %.3f",
		t.Parse.Seconds(), t.Ground.Seconds(), t.Search.Seconds(), t.Estimate.Seconds(), total.Seconds()))
}
