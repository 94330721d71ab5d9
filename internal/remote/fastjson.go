package remote

import (
	"bytes"
	"encoding/json"
	"strconv"
)

// Reflection in encoding/json takes half of our time per answer, so the usual
// lines of a child's dialogue go round it. Fuzz tests hold both to its results.

// appendLine appends the request as a line of JSON. Its cost must be finite.
func (r wireRequest) appendLine(text []byte) []byte {
	text = strconv.AppendInt(append(text, `{"id":`...), r.ID, 10)
	text = strconv.AppendInt(append(text, `,"level":`...), int64(r.Level), 10)
	text = appendString(append(text, `,"action":`...), r.Action)
	text = appendStrings(append(text, `,"args":`...), r.Args)
	text = strconv.AppendFloat(append(text, `,"cost":`...), r.Cost, 'f', -1, 64)
	if r.State != nil {
		text = appendStrings(append(text, `,"state":`...), r.State)
	}
	return append(text, "}\n"...)
}

func appendStrings(text []byte, values []string) []byte {
	text = append(text, '[')
	for i, value := range values {
		if i > 0 {
			text = append(text, ',')
		}
		text = appendString(text, value)
	}
	return append(text, ']')
}

func appendString(text []byte, value string) []byte {
	for i := range len(value) {
		if c := value[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			escaped, _ := json.Marshal(value) // a string cannot fail
			return append(text, escaped...)
		}
	}
	return append(append(append(text, '"'), value...), '"')
}

// decodeLine reads one reply. Its values may point into the line.
func decodeLine(line []byte) (reply wireReply, err error) {
	members, isObject := bytes.CutPrefix(bytes.TrimSpace(line), []byte("{"))
	if !isObject || !json.Valid(line) {
		return decode[wireReply](line)
	}
	// As long as no value is a string or nested, every comma ends a member.
	for member := range bytes.SplitSeq(members[:len(members)-1], []byte(",")) {
		key, value, _ := bytes.Cut(member, []byte(":"))
		if value = bytes.TrimSpace(value); len(value) == 0 || value[0] == '"' || value[0] == '[' || value[0] == '{' {
			return decode[wireReply](line)
		}
		switch string(bytes.TrimSpace(key)) {
		case `"id"`:
			reply.ID = value
		case `"lower"`:
			reply.Lower = value
		case `"upper"`:
			reply.Upper = value
		case `"final"`:
			reply.Final = value
		default:
			return decode[wireReply](line)
		}
	}
	return reply, nil
}
