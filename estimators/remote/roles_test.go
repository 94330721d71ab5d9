package remote

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
)

// countStart notes a start in a file, and returns how many there have been.
func countStart(file string) int {
	earlier, _ := os.ReadFile(file)
	_ = os.WriteFile(file, append(earlier, '.'), 0o600)
	return len(earlier) + 1
}

// serveMortally dies in the way that its first argument names.
func serveMortally(way string, starts int) {
	switch {
	case way == "changing":
		fmt.Println(strings.Replace(testDescription, "test", "test"+strconv.Itoa(starts), 1))
	case way == "stillborn" && starts > 1:
		os.Exit(1)
	default:
		fmt.Println(testDescription)
	}
	random := rand.New(rand.NewPCG(1, uint64(starts)))
	in, out := bufio.NewReader(os.Stdin), bufio.NewWriter(os.Stdout)
	for {
		line, err := in.ReadBytes('\n')
		var request wireRequest
		if err != nil || json.Unmarshal(line, &request) != nil {
			return
		}
		if way == "random" && random.IntN(10) == 0 || way != "random" && request.Cost == 9 {
			fmt.Print(`{"id": 1, "low`) // and the answers in its buffer are lost
			fmt.Fprintln(os.Stderr, "out of memory")
			os.Exit(1)
		}
		if _, _ = out.WriteString(doubled(request) + "\n"); in.Buffered() == 0 || way == "orderly" {
			_ = out.Flush()
		}
	}
}

// serveBatches gives the size of its batch as each request's lower bound.
func serveBatches() {
	fmt.Println(`{"protocol": 1, "name": "gpu", "levels": ["action", "edge"], "batch": 32}`)
	for in := bufio.NewScanner(os.Stdin); in.Scan(); {
		var batch []wireRequest
		if json.Unmarshal(in.Bytes(), &batch) != nil || slices.ContainsFunc(batch, func(r wireRequest) bool { return r.Level != batch[0].Level }) {
			return
		}
		fmt.Println(sizeReplies(batch))
	}
}

func sizeReplies(batch []wireRequest) string {
	var replies []string
	for _, request := range slices.Backward(batch) {
		replies = append(replies, fmt.Sprintf(`{"id":%d,"lower":%d,"upper":%v}`, request.ID, len(batch), request.Cost))
	}
	return "[" + strings.Join(replies, ",") + "]"
}

const taskDescription = `{"protocol": 1, "name": "reader", "levels": ["action"], "task": true}`

// describeAfter makes the task's objects the version.
func describeAfter(message []byte) string {
	var wire struct{ Task wireTask }
	if json.Unmarshal(message, &wire) != nil || len(wire.Task.Objects) == 0 {
		return `{"error": "no objects"}`
	}
	return fmt.Sprintf(`{"protocol": 1, "name": "reader", "version": %q, "levels": ["action"]}`, strings.Join(wire.Task.Objects, " "))
}

// serveOneRequest reads the task, answers once and ends.
func serveOneRequest() {
	fmt.Println(taskDescription)
	in := bufio.NewScanner(os.Stdin)
	in.Scan()
	fmt.Println(describeAfter(in.Bytes()))
	var request wireRequest
	if in.Scan() && json.Unmarshal(in.Bytes(), &request) == nil {
		fmt.Println(doubled(request))
	}
}
