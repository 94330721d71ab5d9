package remote

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strconv"

	"github.com/plandem-go/plandem/estimators"
)

// Reflection in encoding/json takes half of our time per answer, so the usual
// lines of a child's dialogue go round it. Fuzz tests hold both to its results.

// appendTo appends the request as JSON. Its numbers must be finite.
func (r wireRequest) appendTo(text []byte) []byte {
	text = strconv.AppendInt(append(text, `{"id":`...), r.ID, 10)
	text = strconv.AppendInt(append(text, `,"level":`...), int64(r.Level), 10)
	if r.Action != "" {
		text = appendString(append(text, `,"action":`...), r.Action)
	}
	if r.Function != "" {
		text = appendString(append(text, `,"function":`...), r.Function)
	}
	text = appendStrings(append(text, `,"args":`...), r.Args)
	text = strconv.AppendFloat(append(text, `,"cost":`...), r.Cost, 'f', -1, 64)
	if r.State != nil {
		text = appendStrings(append(text, `,"state":`...), r.State)
	}
	if r.Values != nil {
		text = append(text, `,"values":{`...)
		for i, name := range slices.Sorted(maps.Keys(r.Values)) {
			if i > 0 {
				text = append(text, ',')
			}
			text = strconv.AppendFloat(append(appendString(text, name), ':'), r.Values[name], 'f', -1, 64)
		}
		text = append(text, '}')
	}
	if r.Attempt != 0 {
		text = strconv.AppendInt(append(text, `,"attempt":`...), int64(r.Attempt), 10)
	}
	return append(text, '}')
}

// appendArray appends the next requests as a JSON array.
func (e *exchange) appendArray(text []byte, count int, levels []estimators.Scope) []byte {
	text = append(text, '[')
	for i := range count {
		if i > 0 {
			text = append(text, ',')
		}
		text = e.next(levels).appendTo(text)
	}
	return append(text, ']')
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
	for more := true; more; {
		key, rest, _ := bytes.Cut(members, []byte(":"))
		var value []byte
		value, members, more = cutValue(trimBlanks(rest))
		key, isOpened := bytes.CutPrefix(trimBlanks(key), []byte(`"`))
		key, isEnded := bytes.CutSuffix(key, []byte(`"`))
		member := reply.member(string(key))
		if !isOpened || !isEnded || member == nil || value == nil {
			return decode[wireReply](line)
		}
		*member = value
	}
	return reply, nil
}

// cutValue takes a plain value or a flat list off the front, with the comma after
// it. For anything else, value is nil.
func cutValue(text []byte) (value, rest []byte, more bool) {
	listEnd := 0
	if bytes.HasPrefix(text, []byte("[")) {
		listEnd = bytes.IndexByte(text, ']') + 1
	}
	tail, rest, more := bytes.Cut(text[listEnd:], []byte(","))
	value = trimBlanks(text[:listEnd+len(tail)])
	if isPlain(value) || len(value) == listEnd && json.Valid(value) {
		return value, rest, more
	}
	return nil, nil, false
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
