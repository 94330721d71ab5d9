package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/plandem-go/plandem/internal/text/spelling"
)

// undecomposed are the accented letters and ligatures that Unicode does not take apart.
var undecomposed = strings.NewReplacer("ß", "ss", "ø", "o", "ł", "l", "đ", "d", "ð", "d", "ı", "i", "æ", "ae", "œ", "oe", "þ", "th")

// fold sets case, accents, spaces, dashes and underscores aside.
func fold(name string) string {
	return undecomposed.Replace(strings.Map(func(r rune) rune {
		if isBlank(r) || unicode.IsControl(r) || r == '_' || unicode.In(r, unicode.Dash, unicode.Mn) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(name)))
}

// speltOut is how German and the Nordic languages are written without their own letters.
var speltOut = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "ø", "oe", "å", "aa")

// spellings returns a name as it is, and with such letters spelt out if it has any.
func spellings(name string) []string {
	lower := strings.ToLower(norm.NFC.String(name))
	if spelt := speltOut.Replace(lower); spelt != lower {
		return []string{name, spelt}
	}
	return []string{name}
}

var (
	// R puts an X before a column's name that starts with no letter.
	prefixedByR = regexp.MustCompile(`^X[\d._]`)
	exponentByR = regexp.MustCompile(`^(\d)e\.(\d\d)$`)
	numericName = regexp.MustCompile(`^-?\d+([.,]\d+)?([eE]\+\d+)?$`)
	// R turns these into dots, and no name in PDDL has them.
	punctuation = strings.NewReplacer(".", "", ",", "", "'", "", "’", "", "(", "", ")", "", "/", "")
)

// loosen also undoes what programs do to names: "Old.Mill", "X7", "7.0" and "1e+05".
func loosen(name string) string {
	if prefixedByR.MatchString(name) {
		name = exponentByR.ReplaceAllString(name[1:], "${1}e+$2")
	}
	if !numericName.MatchString(name) {
		return punctuation.Replace(fold(name))
	}
	if x, err := strconv.ParseFloat(strings.Replace(name, ",", ".", 1), 64); err == nil && math.Abs(x) < 1<<53 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return name
}

// stranger stands for a label that is no object of the task.
const stranger = -1

// labels matches the names in a table to a task's objects.
type labels struct {
	objects       []string
	exact         map[string]int32
	folded, loose map[string][]int32
	// seen spares a list of a million rows from folding its few labels again.
	seen map[string][]int32
	// hasNumbers is set if an object is named by a number.
	hasNumbers bool
}

func newLabels(objects []string) *labels {
	l := &labels{objects: objects, exact: map[string]int32{}, folded: map[string][]int32{}, loose: map[string][]int32{}, seen: map[string][]int32{}}
	for i, name := range objects {
		l.hasNumbers = l.hasNumbers || isNumber(name)
		l.exact[name] = int32(i)
		for _, spelt := range spellings(name) {
			folded, loose := foldLabel(spelt), loosen(spelt)
			l.folded[folded] = append(l.folded[folded], int32(i))
			l.loose[loose] = append(l.loose[loose], int32(i))
		}
	}
	return l
}

// foldLabel keeps the sign of a number.
func foldLabel(name string) string {
	if numericName.MatchString(name) {
		return name
	}
	return fold(name)
}

// named finds an object by its name in any case. Only the nodes of a graph have capitals of their own.
func (l *labels) named(name string) (object int32, found bool) {
	if object, found = l.exact[name]; !found {
		object, found = l.exact[strings.ToLower(name)]
	}
	return object, found
}

// fitting returns the objects that a label fits best.
func (l *labels) fitting(label string) []int32 {
	found, known := l.seen[label]
	if known || label == "" {
		return found
	}
	if object, ok := l.named(label); ok {
		found = []int32{object}
	} else if found = lookUp(l.folded, foldLabel, label); found == nil {
		found = lookUp(l.loose, loosen, label)
	}
	if mostStrangers := 1 << 16; found != nil || len(l.seen) < mostStrangers {
		l.seen[strings.Clone(label)] = found
	}
	return found
}

func lookUp(index map[string][]int32, keyOf func(string) string, label string) (found []int32) {
	for _, spelt := range spellings(label) {
		found = append(found, index[keyOf(spelt)]...)
	}
	slices.Sort(found)
	return slices.Compact(found)
}

func (l *labels) has(label string) bool { return len(l.fitting(label)) > 0 }

// hasName is has for a label that is no number and no mark. A room "2d" is a name.
func (l *labels) hasName(label string) bool {
	return !isNumber(label) && !saysNoRoute(label) && l.has(label)
}

// object returns the object of a label, or stranger.
func (l *labels) object(label cell) (int32, error) {
	switch found := l.fitting(label.text); len(found) {
	case 0:
		return stranger, nil
	case 1:
		return found[0], nil
	default:
		return 0, label.errorf("the label %s fits both %s and %s: spell it exactly as one of them",
			quote(label.text), spelling.Show(l.objects[found[0]]), spelling.Show(l.objects[found[1]]))
	}
}

// split takes apart a label such as ArcGIS's "Depot - Mill". Where a place has
// such a dash in its own name, the task's objects decide.
func (l *labels) split(both cell) (origin, destination cell, err error) {
	const dash = " - "
	text := strings.ReplaceAll(both.text, " – ", dash)
	origin, destination = both, cell{line: both.line, column: both.column}
	most := -1
	for at := range len(text) {
		if !strings.HasPrefix(text[at:], dash) {
			continue
		}
		before, after := trim(text[:at]), trim(text[at+len(dash):])
		matches := record{{text: before}, {text: after}}.count(l.has)
		if matches == 2 && most == 2 {
			return origin, destination, both.errorf("%s can be split into two places in several ways: give the origins and the destinations a column each", quote(both.text))
		} else if matches > most {
			most, origin.text, destination.text = matches, before, after
		}
	}
	return origin, destination, nil
}

// isTotal knows the margins of pivot tables.
func isTotal(label string) bool {
	switch fold(label) {
	case "grandtotal", "total", "all", "sum", "(blank)", "gesamtergebnis", "totalgeneral":
		return true
	}
	return false
}

// listing names the first few of many.
func listing(names []string) string {
	const most = 8
	if len(names) > most {
		return strings.Join(names[:most], ", ") + " and " + strconv.Itoa(len(names)-most) + " more"
	}
	return strings.Join(names, ", ")
}
