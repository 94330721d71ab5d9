package sexpr

import (
	"context"
	"fmt"

	"github.com/plandem-go/plandem/internal/text/spelling"
)

// A file's parentheses are known to be wrong only at its end, far from the
// cause. But some keywords, the landmarks, always stand at depth 2: directly
// in a section of a (define ...). The fault lies in the stretch before the
// first landmark that is elsewhere, and the stretch's shape tells where.
const (
	landmarkDepth = 2
	maxFaults     = 10
)

func isSection(word string) bool {
	switch word {
	case ":requirements", ":types", ":constants", ":predicates", ":functions", ":action", ":derived",
		":durative-action", ":domain", ":objects", ":init", ":goal", ":metric":
		return true
	}
	return false
}

func isLandmark(word string) bool {
	return isSection(word) || word == ":parameters" || word == ":precondition" || word == ":effect"
}

func fitsDepth(word string, depth int) bool { return depth == landmarkDepth || !isLandmark(word) }

// openList is a list whose end has not been seen.
type openList struct {
	at    Token
	head  string
	items int
	// indent is the column at which the list's line starts.
	indent int32
}

// balance follows the parentheses of a faulty file from landmark to landmark.
type balance struct {
	scanner Scanner
	open    []openList
	// depth is len(open), unless too many lists were closed.
	depth        int
	line, indent int32
	faults       []Fault
	stretch
}

// stretch holds the clues since the last landmark, each at its first sighting.
type stretch struct {
	// floor is the depth at which the stretch's formula or section is complete.
	floor int
	// overfull holds an item that its head does not allow, and outdented one
	// that is indented no deeper than the list itself.
	overfull, outdented *openList
	// completed is the parenthesis that reached the floor, and surplus the one
	// that closed the list around it.
	completed, surplus *Token
	// continued is set when items follow completed.
	continued bool
}

func findImbalances(ctx context.Context, scanner Scanner) []Fault {
	b := balance{scanner: scanner}
	for count := 1; len(b.faults) < maxFaults && b.depth <= MaxDepth; count++ {
		if count%(1<<16) == 0 && ctx.Err() != nil {
			break
		}
		kind, token := b.scanner.Next()
		if token.Line != b.line {
			b.line, b.indent = token.Line, token.Column
		}
		switch word := b.scanner.Text(token); {
		case kind == End:
			b.expect(0, "the end of the file")
			return b.faults
		case kind == Close:
			b.close(token)
		case kind == Open:
			b.openList(token)
		case isSection(word):
			b.faults = append(b.faults, Fault{token, `missing "(" before ` + word})
			b.settle(landmarkDepth)
		case isLandmark(word):
			b.expect(landmarkDepth, word)
			b.floor = landmarkDepth
		default:
			b.item(token, false)
		}
	}
	return b.faults
}

func (b *balance) openList(token Token) {
	ahead := b.scanner
	list := openList{at: token, indent: b.indent}
	if kind, head := ahead.Next(); kind == Word {
		list.head = ahead.Text(head)
	}
	switch {
	case list.head == "define":
		b.expect(0, "(define")
	case isSection(list.head):
		b.expect(landmarkDepth-1, "("+list.head)
		b.floor = landmarkDepth - 1
		b.scanner, list.items = ahead, 1
	default:
		b.item(token, true)
	}
	b.open = append(b.open, list)
	b.depth++
	if isLandmark(list.head) && !isSection(list.head) {
		b.faults = append(b.faults, Fault{token, `extra "(": ` + list.head + " takes none before it"})
		b.scanner = ahead
		b.skipToNextSection()
	}
}

// skipToNextSection gives up on an action whose shape says nothing more.
func (b *balance) skipToNextSection() {
	for {
		before := b.scanner
		kind, _ := b.scanner.Next()
		ahead := b.scanner
		_, head := ahead.Next()
		switch {
		case kind == End:
			b.settle(0)
			return
		case kind == Open && isSection(ahead.Text(head)):
			b.scanner = before
			b.settle(landmarkDepth - 1)
			return
		}
	}
}

func (b *balance) item(token Token, isList bool) {
	b.continued = b.continued || b.completed != nil
	if len(b.open) == 0 {
		return
	}
	list := &b.open[len(b.open)-1]
	list.items++
	if b.depth <= b.floor {
		return
	}
	if b.overfull == nil && isList && !b.takesList(list) {
		b.overfull = new(*list)
	}
	if b.outdented == nil && b.depth > landmarkDepth && token.Line > list.at.Line && token.Column <= list.indent {
		b.outdented = new(*list)
	}
}

// takesList reports whether the list's latest item may be a list.
func (b *balance) takesList(list *openList) bool {
	switch list.head {
	case "not":
		return list.items <= 2
	case "imply", "when", "forall", "exists", "=", "<", "<=", ">", ">=", "increase", "decrease", "assign", "scale-up", "scale-down":
		return list.items <= 3
	case "", "define", "and", "or", "+", "-", "*", "/":
		return true
	}
	ahead := b.scanner
	_, head := ahead.Next()
	return list.head[0] == ':' || ahead.Text(head) == "either"
}

func (b *balance) close(token Token) {
	b.depth--
	b.open = b.open[:max(len(b.open)-1, 0)]
	if b.depth == b.floor && b.completed == nil {
		b.completed = &token
	}
	if b.depth < b.floor && b.surplus == nil {
		b.surplus = &token
	}
}

// expect ends the stretch at a landmark that belongs at the given depth.
func (b *balance) expect(depth int, landmark string) {
	switch {
	case b.depth > depth:
		list := b.open[len(b.open)-1]
		if b.overfull != nil {
			list = *b.overfull
		} else if b.outdented != nil {
			list = *b.outdented
		}
		b.faults = append(b.faults, Fault{list.at,
			fmt.Sprintf(`missing ")": this (%s ... is not closed before %s`, spelling.Show(list.head), b.place(landmark))})
	case b.depth < depth && b.continued:
		b.faults = append(b.faults, Fault{*b.completed, `extra ")" at or before this one, which ends its list while more follows`})
	case b.depth < depth && b.surplus != nil:
		b.faults = append(b.faults, Fault{*b.surplus, `extra ")": one too many is closed before ` + b.place(landmark)})
	case b.depth < depth && b.completed != nil:
		b.faults = append(b.faults, Fault{*b.completed, `extra ")": ` + b.place(landmark) + " is left outside"})
	case b.depth < depth:
		b.faults = append(b.faults, Fault{Token{Line: b.line, Column: b.indent}, landmark + " must be inside (define (domain NAME) ...) or (define (problem NAME) ...)"})
	}
	b.settle(depth)
}

func (b *balance) place(landmark string) string {
	if int(b.scanner.offset) == len(b.scanner.text) {
		return landmark
	}
	return fmt.Sprintf("%s on line %d", landmark, b.line)
}

// settle starts a new stretch, as if the faults so far had been mended.
func (b *balance) settle(depth int) {
	for len(b.open) < depth {
		b.open = append(b.open, openList{at: Token{Line: b.line, Column: b.indent}, head: "define"})
	}
	b.open, b.depth, b.stretch = b.open[:depth], depth, stretch{}
}
