package remote

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/table"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

const (
	paperFolder      = "../../examples/paper/"
	paperDescription = `{"protocol": 1, "name": "paper", "levels": ["action", "action"]}`
)

// paperAnswer is the ladder of the paper's Example 1.
func paperAnswer(level int, args []string) estimators.Answer {
	ladder := map[string][][2]float64{
		"v0 v1": {{4, 4}}, "v0 v2": {{2, 6}, {3, 5}}, "v1 v4": {{1, 10}, {4, 6}},
		"v2 v1": {{2, 3}, {3, 3}}, "v2 v3": {{5, 9}, {7, 8}}, "v2 v4": {{4, 6}},
	}[strings.Join(args, " ")]
	return estimators.Answer{Lower: ladder[level-1][0], Upper: ladder[level-1][1], HasUpper: true, Final: level == len(ladder)}
}

func paperReply(request wireRequest) json.RawMessage {
	answer := paperAnswer(request.Level, request.Args)
	return fmt.Appendf(nil, `{"id": %d, "lower": %v, "upper": %v, "final": %v}`, request.ID, answer.Lower, answer.Upper, answer.Final)
}

func servePaper() {
	fmt.Println(paperDescription)
	var request wireRequest
	for requests := json.NewDecoder(os.Stdin); requests.Decode(&request) == nil; {
		fmt.Println(string(paperReply(request)))
	}
}

func paperHandler(w http.ResponseWriter, r *http.Request) {
	var batch []wireRequest
	if json.NewDecoder(r.Body).Decode(&batch) != nil {
		_, _ = io.WriteString(w, paperDescription)
		return
	}
	var replies []json.RawMessage
	for _, request := range batch {
		replies = append(replies, paperReply(request))
	}
	_ = json.NewEncoder(w).Encode(replies)
}

func TestExample1ThroughAllFourWaysIn(t *testing.T) {
	task, err := planner.Load(t.Context(), paperFolder+"domain.pddl", paperFolder+"problem.pddl")
	require.NoError(t, err)
	sheet, err := table.Read(paperFolder+"estimates.csv", table.Options{})
	require.NoError(t, err)
	server := httptest.NewServer(http.HandlerFunc(paperHandler))
	defer server.Close()
	service := dial(t, server.URL, Options{})
	function := estimators.Func(service.Describe(), 4, func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
		return paperAnswer(r.Level, r.Args), nil
	})
	for way, estimator := range map[string]estimators.Estimator{"table": sheet, "exec": start(t, Options{}, "paper"), "http": service, "func": function} {
		solve := func(t *testing.T, options planner.Options) *planner.Result {
			options.Estimator, options.Concurrency = estimator, 4
			options.OnWarning = func(warning pddl.Diagnostic) { t.Error(warning) }
			result, err := planner.Solve(t.Context(), task, options)
			require.NoError(t, err)
			require.NotNil(t, result.Plan)
			return result
		}
		for _, algorithm := range []planner.Algorithm{planner.Auto, planner.EIUCS, planner.Beauty, planner.ABeauty, planner.Lazy, planner.LazySP} {
			t.Run(way+"/"+string(algorithm), func(t *testing.T) {
				result := solve(t, planner.Options{Algorithm: algorithm})
				assert.True(t, result.Optimal)
				assert.Equal(t, []planner.Step{{Action: "(move v0 v2)", Lower: 3, Upper: 5}, {Action: "(move v2 v4)", Lower: 4, Upper: 6}}, result.Plan.Steps)
				assert.Equal(t, 7.0, result.ProvenBound)
			})
		}
		t.Run(way+"/beast", func(t *testing.T) {
			assert.Equal(t, 10.0, solve(t, planner.Options{Algorithm: planner.Beast}).Plan.Upper)
		})
		t.Run(way+"/ace", func(t *testing.T) {
			assert.Equal(t, 7.0, solve(t, planner.Options{Algorithm: planner.ACE, Within: 1}).Plan.Lower)
		})
	}
}
