package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	visumStart = regexp.MustCompile(`^\$([OV])(M?)[NR]*(;[^\n]*)?\s*\n`)
	visumName  = regexp.MustCompile(`^(\d+)\s+"(.*)"$`)
	// visumNoRoute is what Visum's skims have for zones with no connection.
	visumNoRoute = regexp.MustCompile(`^999999(\.0*)?$`)
)

// visum is a matrix in PTV Visum's text format $O or $V.
type visum struct {
	// words are the numbers outside comments.
	words []cell
	names map[string]string
}

// visumAsList rewrites a Visum matrix as a list, and leaves other texts alone.
// A zone is labelled by its name where that is an object, or else by its number.
func visumAsList(text string, labels *labels) (string, error) {
	format := visumStart.FindStringSubmatch(text)
	if format == nil {
		return text, nil
	}
	v := readVisum(text)
	factor := 2 + len(format[2]) // after the mode, if any, and the two times
	if len(v.words) <= factor+1 {
		return "", errNoRows
	} else if x, _ := strconv.ParseFloat(v.words[factor].text, 64); x != 1 {
		return "", v.words[factor].errorf("expected the factor 1, found %s: save the matrix with its values multiplied out", quote(v.words[factor].text))
	}
	var list strings.Builder
	list.WriteString("from,to,cost\n")
	line := 2
	write := func(from, to, cost cell) {
		for ; line < cost.line; line++ { // so that messages about $O name its own lines
			list.WriteByte('\n')
		}
		if line++; visumNoRoute.MatchString(cost.text) {
			cost.text = ""
		}
		fmt.Fprintf(&list, "%s,%s,%s\n", v.label(from.text, labels), v.label(to.text, labels), cost.text)
	}
	read := readVisumRows
	if format[1] == "O" {
		read = readVisumPairs
	}
	err := read(v.words[factor+1:], write)
	return list.String(), err
}

func readVisum(text string) visum {
	v, number := visum{}, 0
	for line := range strings.Lines(text) {
		switch number, line = number+1, trim(line); {
		case number == 1 || strings.HasPrefix(line, "*"):
		case strings.EqualFold(line, "$NAMES"):
			v.names = map[string]string{}
		case v.names == nil:
			for word := range strings.FieldsSeq(line) {
				v.words = append(v.words, cell{word, number, 1})
			}
		default:
			if parts := visumName.FindStringSubmatch(line); parts != nil {
				v.names[parts[1]] = parts[2]
			}
		}
	}
	return v
}

func (v visum) label(zone string, labels *labels) string {
	if name := v.names[zone]; labels.has(name) && !labels.has(zone) {
		zone = name
	}
	return `"` + strings.ReplaceAll(zone, `"`, `""`) + `"`
}

func readVisumPairs(words []cell, write func(from, to, cost cell)) error {
	for ; len(words) > 0; words = words[3:] {
		if len(words) < 3 || words[2].line != words[0].line {
			return words[0].errorf("expected an origin, a destination and a cost on this line")
		}
		write(words[0], words[1], words[2])
	}
	return nil
}

func readVisumRows(words []cell, write func(from, to, cost cell)) error {
	count, err := strconv.Atoi(words[0].text)
	if err != nil || count < 1 || count > len(words) || len(words) != 1+count+count*count {
		return words[0].errorf("a matrix of %s zones needs their numbers and a cost for each pair, found %d values", words[0].text, len(words)-1)
	}
	zones := words[1 : 1+count]
	for i, cost := range words[1+count:] {
		write(zones[i/count], zones[i%count], cost)
	}
	return nil
}
