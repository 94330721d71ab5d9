package remote

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

const (
	roleFlag        = "-play"
	testDescription = `{"protocol": 1, "name": "test", "version": "2", "levels": ["action", "edge"]}`
)

// TestMain lets the test binary play the other processes.
func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == roleFlag {
		play(os.Args[2], os.Args[3:])
		return
	}
	os.Exit(m.Run())
}

func command(role string, args ...string) string {
	return "'" + strings.Join(append([]string{os.Args[0], roleFlag, role}, args...), "' '") + "'"
}

func hang() { time.Sleep(time.Minute) }

func play(role string, args []string) {
	switch role {
	case "first-line":
		fmt.Fprintln(os.Stderr, "loading the map")
		fmt.Print(args[0])
	case "paper":
		servePaper()
	case "mortal":
		serveMortally(args[0], countStart(args[1]))
	case "batches":
		serveBatches()
	case "reader":
		serveOneRequest()
	case "silent":
		hang()
	case "deaf":
		fmt.Println(testDescription)
		hang()
	case "family":
		// Its name lists its own and its child's process ids.
		grandchild := exec.Command(os.Args[0], roleFlag, "silent")
		grandchild.Stdout, grandchild.Stderr = os.Stdout, os.Stderr
		_ = grandchild.Start()
		fmt.Printf(`{"protocol": 1, "name": "%d %d", "levels": ["action"]}`+"\n", os.Getpid(), grandchild.Process.Pid)
		if len(args) == 0 {
			hang()
		}
	case "planner":
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
		defer stop()
		if child, err := Start(ctx, args[0], Options{}); err == nil {
			fmt.Println(child.Describe().Name)
			_, err = child.Estimate(ctx, drives(1))
			fmt.Println(err, child.Close())
		}
	default:
		fmt.Println(testDescription)
		serve(role, args)
	}
}

func doubled(r wireRequest) string { return fmt.Sprintf(`{"id":%d,"lower":%v}`, r.ID, 2*r.Cost) }

// serve answers with twice the cost, but in its role at the request that costs 2.
func serve(role string, args []string) {
	in, out := bufio.NewReader(os.Stdin), bufio.NewWriter(os.Stdout)
	var held []string
	for {
		line, err := in.ReadBytes('\n')
		var request wireRequest
		if err != nil || json.Unmarshal(line, &request) != nil {
			return
		}
		reply := doubled(request)
		switch {
		case role == "reverse":
			// It answers only once it holds a full window, and minds being sent more.
			if held = append(held, reply); len(held) < 4 {
				continue
			} else if in.Buffered() > 0 {
				os.Exit(1)
			}
			slices.Reverse(held)
			reply, held = strings.Join(held, "\r\n\n"), nil
		case role == "slow" && (request.Cost != 2 || len(args) == 0):
			_ = out.Flush()
			time.Sleep(100 * time.Millisecond)
		case request.Cost != 2:
		case role == "reply", role == "slow":
			reply = strings.ReplaceAll(args[0], "ID", strconv.FormatInt(request.ID, 10))
		case role == "late":
			held = append(held, reply)
			continue
		case role == "long":
			reply = strings.Repeat("x", 2*maxBody)
		case role == "close":
			_, _ = out.Flush(), os.Stdout.Close()
			hang()
		case role == "crash":
			_ = out.Flush()
			fmt.Fprint(os.Stderr, strings.Repeat("chatter\n", 50_000), "\x1b[31mKeyError: token=", os.Getenv(TokenVariable), ".\n")
			os.Exit(3)
		}
		if role == "late" && request.Cost == 0 {
			reply, held = strings.Join(append(held, reply), "\n"), nil
		}
		if _, _ = out.WriteString(reply + "\n"); in.Buffered() == 0 || role == "late" {
			_ = out.Flush()
		}
	}
}

// drives returns requests that cost 0, 1, 2 and so on.
func drives(n int) []estimators.Request {
	requests := make([]estimators.Request, n)
	for i := range requests {
		requests[i] = estimators.Request{Level: 1, Action: "drive", Args: []string{"van", "p" + strconv.Itoa(i)}, Cost: float64(i)}
	}
	return requests
}

func requireDoubles(t testing.TB, estimator estimators.Estimator, n int) {
	t.Helper()
	answers, err := estimator.Estimate(t.Context(), drives(n))
	require.NoError(t, err)
	require.Len(t, answers, n)
	for i, answer := range answers {
		require.Equal(t, estimators.Answer{Lower: 2 * float64(i)}, answer)
	}
}

// badReplies stand in for the reply to the last of drives(3).
var badReplies = map[string]string{
	`{"id": ID, "error": "quota exceeded"}`:     "quota exceeded",
	`{"id": ID, "error": {"code": 7}}`:          `{"code": 7}`,
	`{"error": "no licence"}`:                   "no licence",
	`{"id": ID, "upper": null}`:                 `the reply has no "lower"`,
	`{"id": ID, "lower": null}`:                 `the reply has no "lower"`,
	`{"id": ID, "lower": "12"}`:                 `"lower" is "12", not a number`,
	`{"id": ID, "lower": NaN}`:                  `"lower" is "NaN", not a number`,
	`{"id": ID, "lower": 1, "upper": [2]}`:      `"upper" is [2], not a number`,
	`{"id": ID, "lower": 1, "infeasible": "y"}`: `"infeasible" is "y", not true or false`,
	`{"id": ID, "lower_bound": 1}`:              `has no "lower", and "lower_bound" means nothing`,
	`{"id": ID, "lower": 1, "given": "(at a)"}`: `"given" is "(at a)", not a list of literals`,
	`{"id": ID, "lower": 1, "given": [null]}`:   `"given" is [null], not a list of literals`,
	`{"id": ID, "lower": 1, "given": [` + strings.Repeat(`"(p)",`, maxGiven) + `"(p)"]}`: `10001 literals, above the limit of 10000`,
	`{"lower": 1}`:             `a reply has no "id"`,
	`{"id": "ID", "lower": 1}`: "not a whole number",
	`{"id": 99, "lower": 1}`:   "it replied to id 99, which no open request has",
}
