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
	members, isClosed := bytes.CutSuffix(members, []byte("}"))
	if !isObject || !isClosed {
		return decode[wireReply](line)
	}
	// As long as no value is a string or nested, every comma ends a member.
	for member := range bytes.SplitSeq(members, []byte(",")) {
		key, value, _ := bytes.Cut(member, []byte(":"))
		if value = trimBlanks(value); !isPlain(value) {
			return decode[wireReply](line)
		}
		switch string(trimBlanks(key)) {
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

func trimBlanks(text []byte) []byte { return bytes.Trim(text, " ") }

// isPlain reports whether a value is a JSON keyword or a number with no sign or exponent.
func isPlain(value []byte) bool {
	switch string(value) {
	case "true", "false", "null":
		return true
	}
	whole, fraction, hasPoint := bytes.Cut(value, []byte("."))
	return isDigits(whole) && (whole[0] != '0' || len(whole) == 1) && (!hasPoint || isDigits(fraction))
}

func isDigits(text []byte) bool {
	for _, c := range text {
		if c < '0' || c > '9' {
			return false
		}
	}
	return len(text) > 0
}
