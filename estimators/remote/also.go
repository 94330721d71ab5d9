package remote

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/plandem-go/plandem/estimators"
)

// also reads the answers that were not asked for. The planner holds them against the task.
func (r *wireReply) also(warnings *warnings, hidden secrets) (estimators.Also, error) {
	if absent(r.Also) {
		return estimators.Also{}, nil
	}
	var entries []json.RawMessage
	if json.Unmarshal(r.Also, &entries) != nil {
		return estimators.Also{}, fmt.Errorf(`"also" is %s, not a list of replies such as [{"args": ["b", "a"], "lower": 3}]`, hidden.excerpt(string(r.Also)))
	}
	if len(entries) > estimators.MaxAlso {
		return estimators.Also{}, fmt.Errorf(`"also" has %d answers, above the limit of %d`, len(entries), estimators.MaxAlso)
	}
	answers := make([]estimators.Volunteered, len(entries))
	for i, entry := range entries {
		var err error
		if answers[i], err = readVolunteered(entry, warnings, hidden); err != nil {
			return estimators.Also{}, fmt.Errorf(`entry %d of "also": %w`, i+1, err)
		}
	}
	return estimators.NewAlso(answers...), nil
}

func readVolunteered(entry json.RawMessage, warnings *warnings, hidden secrets) (v estimators.Volunteered, err error) {
	var members map[string]json.RawMessage
	if json.Unmarshal(entry, &members) != nil || members == nil {
		return v, fmt.Errorf("it is %s, not a reply", hidden.excerpt(string(entry)))
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		if meant := nearMiss(key, subjectKeys); meant != "" && members[meant] == nil && !resemblesSubject(key) {
			warnings.once(misspelt(key, meant, hidden))
		}
	}
	if v, err = readSubject(members, hidden); err != nil {
		return v, err
	}
	var reply wireReply
	reply.fill(members)
	// Read as any other unknown key, one of these would turn the answer into one about the request.
	if at := slices.IndexFunc(reply.ignored, resemblesSubject); at >= 0 {
		return v, fmt.Errorf(`it has the key %q, but only "action", "function", "args" and "level" say what it is about`, hidden.excerpt(reply.ignored[at]))
	}
	if !absent(reply.Also) {
		return v, errors.New(`it has an "also" of its own`)
	}
	reply.warnOfKeys(warnings, hidden)
	v.Answer, err = reply.answer(hidden)
	return v, err
}

func resemblesSubject(key string) bool {
	return slices.Contains([]string{"Action", "Args", "Level", "Function", "functions", "arg", "arguments", "state", "values"}, key)
}

// readSubject takes out the members that say what an entry is about.
func readSubject(members map[string]json.RawMessage, hidden secrets) (v estimators.Volunteered, _ error) {
	if action := members["action"]; !absent(action) && (json.Unmarshal(action, &v.Action) != nil || v.Action == "") {
		return v, fmt.Errorf(`"action" is %s, not a name`, hidden.excerpt(string(action)))
	}
	if function := members["function"]; !absent(function) && (json.Unmarshal(function, &v.Function) != nil || v.Function == "") {
		return v, fmt.Errorf(`"function" is %s, not a name`, hidden.excerpt(string(function)))
	}
	if v.Action != "" && v.Function != "" {
		return v, errors.New(`it names both an "action" and a "function"`)
	}
	if args := members["args"]; !absent(args) && (json.Unmarshal(args, &v.Args) != nil || slices.Contains(v.Args, "")) {
		return v, fmt.Errorf(`"args" is %s, not a list of names`, hidden.excerpt(string(args)))
	}
	if level := members["level"]; !absent(level) {
		x, err := strconv.ParseFloat(string(level), 64)
		if err != nil || x < 1 || x != float64(int32(x)) {
			return v, fmt.Errorf(`"level" is %s, not a whole number from 1`, hidden.excerpt(string(level)))
		}
		v.Level = int(x)
	}
	for _, key := range subjectKeys {
		delete(members, key)
	}
	return v, nil
}
