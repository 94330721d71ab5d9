package main

import (
	"encoding/json"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// needTool skips a test whose outside program is missing.
func needTool(t *testing.T, name string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		t.Skip(name + " is not installed")
	}
}

// readAsVSCode uses both of the extension's parsers: that of a planner's output,
// and that of a plan file.
const readAsVSCode = `
const { parser } = require("pddl-workspace");
const text = require("fs").readFileSync(0, "utf8");
const output = new parser.PddlPlannerOutputParser(undefined, undefined, { epsilon: 0.001 });
output.appendBuffer(text);
output.onPlanFinished();
const file = new parser.PddlPlanParser().parseText(text);
const brief = (steps, cost) => ({ steps: steps.map(step => "(" + step.getFullActionName() + ")"), cost,
	times: steps.map(step => [step.getStartTime(), step.isDurative ? step.getDuration() : 0]) });
console.log(JSON.stringify([
	...output.getPlans().map(plan => brief(plan.steps, plan.isMetricDefined() ? plan.metric : -1)),
	brief(file.getSteps(), file.metric ?? -1),
]));`

func asVSCodeReads(t *testing.T, output string) []byte {
	needTool(t, "node")
	if prepare(t, "node", "-e", `require.resolve("pddl-workspace")`).wait().code != 0 {
		t.Skip("the npm package pddl-workspace is not installed: install it, and name its node_modules in NODE_PATH")
	}
	node := prepare(t, "node", "-e", readAsVSCode)
	node.Stdin = strings.NewReader(output)
	return []byte(node.wait().expect(0).stdout)
}

func TestTheVSCodeExtensionSeesOnePlanAndItsCost(t *testing.T) {
	type plan struct {
		Steps []string
		Cost  float64
	}
	detour, direct := []string{"(drive a b)", "(drive b c)"}, []string{"(drive a c)"}
	exact := "table:" + writeFile(t, "cost 3.csv", "(drive * *),1,1000,1000\n(drive * b),2,1000,1000\n")
	for _, row := range []struct {
		flags []string
		want  plan
	}{
		{nil, plan{detour, 5}},
		{[]string{"--estimator", tolls(t)}, plan{detour, 7}},
		{[]string{"--estimator", tolls(t), "--alg", "abeauty"}, plan{detour, 7}},
		{[]string{"--estimator", tolls(t), "--minimize", "upper"}, plan{direct, 10}},
		{[]string{"--estimator", tolls(t), "--verbose"}, plan{detour, 7}},
		{[]string{"--estimator", exact}, plan{direct, 1000}},
	} {
		var seen []plan
		require.NoError(t, json.Unmarshal(asVSCodeReads(t, plain(t, row.flags...).expect(0).stdout), &seen))
		assert.Equal(t, []plan{row.want, row.want}, seen, row.flags)
	}
}
