package main

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A row has a name, the exit codes that are right, a cost and a pattern for the output.
func TestEveryCaseEndsAsExpected(t *testing.T) {
	rows := strings.Split(strings.TrimSpace(readFile(t, filepath.Join(casesFolder, "expected.tsv"))), "\n")[1:]
	require.NotEmpty(t, rows)
	for _, row := range rows {
		fields := strings.Split(row, "\t")
		t.Run(fields[0], func(t *testing.T) {
			domain, problem := caseFiles(fields[0])
			text := plandem(t, "--time-limit", "20s", domain, problem)
			require.Contains(t, strings.Split(fields[1], "|"), strconv.Itoa(text.code), text.stderr)
			reply := plandem(t, "--time-limit", "20s", "--json", domain, problem).expect(text.code).reply()
			if fields[3] != "-" {
				assert.Regexp(t, fields[3], text.stdout+text.stderr)
			}
			if status, settled := map[int]string{0: "solved", 11: "unsolvable", 31: "error", 34: "error"}[text.code]; settled {
				assert.Equal(t, status, reply.Status)
			}
			assert.Equal(t, reply.Status == "error", reply.Error != "")
			if text.code != 0 {
				assert.Nil(t, reply.Plan)
				return
			}
			assert.Equal(t, json.Number(fields[2]), reply.Cost)
			assert.True(t, reply.Optimal)
			assert.NotNil(t, reply.Plan)
			assert.Equal(t, list(stepsOf(t, text.stdout)), reply.Plan)
			lastLine := "\n; cost = " + regexp.QuoteMeta(fields[2]) + " .*\n$"
			assert.Regexp(t, lastLine, text.stdout)
			for _, output := range []string{text.stdout, text.stderr + text.stdout} {
				assert.Regexp(t, lastLine, plandem(t, "validate", domain, problem, writeFile(t, "plan", output)).expect(0).stdout)
			}
		})
	}
}
