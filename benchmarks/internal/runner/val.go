package runner

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

const (
	valTimeLimit = 2 * time.Minute
	// VAL lets a duration be off by its tolerance, and takes events within a tenth of that for
	// simultaneous. Peers print three decimals.
	ourTolerance, peerTolerance = "0.0001", "0.001"
)

// checkWithVAL has the competitions' validator judge a plan. Its exit code says
// too little: it is 0 for some plans that it could not read.
func (r *Runner) checkWithVAL(ctx context.Context, record *results.Record, run suite.Run, plan []byte, scratch string) error {
	isTimed, arguments := record.Plan.Makespan != nil, []string{run.Task.Domain, run.Task.Problem}
	if isTimed && run.Algorithm.Peer != nil {
		arguments = append([]string{"-t", peerTolerance}, arguments...)
	} else if isTimed {
		arguments = append([]string{"-t", ourTolerance}, arguments...)
	}
	output, err := r.runVAL(ctx, arguments, plan, scratch)
	if err != nil {
		return err
	}
	if bytes.Contains(output, []byte("Plan valid")) {
		record.Plan.VAL = results.VALAccepted
		return nil
	}
	// It drops a durative action that it cannot parse, as in Airport, and then knows no such step.
	if isTimed && bytes.Contains(output, []byte("Bad plan description")) {
		record.Plan.VAL = results.VALUnreadable
		return nil
	}
	// If it cannot judge the empty plan either, the fault is not our plan's.
	control, err := r.runVAL(ctx, arguments, nil, scratch)
	if err != nil {
		return err
	}
	if bytes.Contains(control, []byte("Plan valid")) || bytes.Contains(control, []byte("Plan invalid")) {
		words := strings.ToValidUTF8(string(output[:min(len(output), maxMessage)]), "")
		record.Plan, record.Outcome = nil, results.Invalid
		record.Message = "VAL does not accept it: " + strings.Join(strings.Fields(words), " ")
	} else {
		record.Plan.VAL = results.VALUnreadable
	}
	return nil
}

func (r *Runner) runVAL(ctx context.Context, arguments []string, plan []byte, scratch string) ([]byte, error) {
	name := filepath.Join(scratch, "val.plan")
	if err := os.WriteFile(name, plan, 0o600); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, valTimeLimit)
	defer cancel()
	command := exec.CommandContext(ctx, r.Sweep.VAL, append(slices.Clone(arguments), name)...)
	output, err := command.CombinedOutput()
	if command.ProcessState == nil {
		return nil, fmt.Errorf("starting VAL: %w", err)
	}
	if ctx.Err() != nil {
		output = fmt.Appendf(nil, "no answer in %s", valTimeLimit)
	}
	return output, nil
}
