package planner_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/plandem-go/plandem/estimators/cache"
	"github.com/plandem-go/plandem/estimators/remote"
	"github.com/plandem-go/plandem/planner"
)

// So that the example needs nothing installed, its child is this program with
// an argument. Yours might be "python3 traffic.py".
func init() {
	if len(os.Args) == 2 && os.Args[1] == "serve-tolls" {
		serveTolls()
		os.Exit(0)
	}
}

// serveTolls adds 5 to the length of every road.
func serveTolls() {
	fmt.Println(`{"protocol": 1, "name": "tolls", "version": "1", "levels": ["action"]}`)
	var request struct {
		ID   json.RawMessage
		Cost float64
	}
	for requests := json.NewDecoder(os.Stdin); requests.Decode(&request) == nil; {
		fmt.Printf(`{"id": %s, "lower": %[2]v, "upper": %[2]v}`+"\n", request.ID, request.Cost+5)
	}
}

func solveWithChild(ctx context.Context, command, cachePath string) (*planner.Result, error) {
	child, err := remote.Start(ctx, command, remote.Options{})
	if err != nil {
		return nil, err
	}
	defer func() { _ = child.Close() }()
	answers, err := cache.Open(cachePath, cache.Options{})
	if err != nil {
		return nil, err
	}
	result, err := planner.Solve(ctx, roads(), planner.Options{Estimator: child, Concurrency: child.Concurrency(), Cache: answers})
	return result, errors.Join(err, answers.Close()) // Close writes the last answers
}

// A child process estimates the costs, and a cache spares the second run every call.
func ExampleSolve_childAndCache() {
	folder, err := os.MkdirTemp("", "answers")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(folder) }()
	for range 2 {
		result, err := solveWithChild(context.Background(), `"`+os.Args[0]+`" serve-tolls`, filepath.Join(folder, "answers.db"))
		if err != nil {
			fmt.Println(err)
			return
		}
		fmt.Println(result.Plan.Steps[0].Action, result.Plan.Upper, "calls:", result.Calls, "from the cache:", result.CacheHits)
	}
	// Output:
	// (drive a c) 14 calls: [3] from the cache: [0]
	// (drive a c) 14 calls: [0] from the cache: [3]
}
