package replay

import (
	"context"
	"math/big"
	"strings"

	"github.com/plandem-go/plandem/internal/text/sexpr"
)

// planScanner finds the steps in a plan, as planners and people write them:
//
//	(drive a b)
//	0.5: (DRIVE A B) [1.0]
//	3. drive(a, b)
//	step 3: drive a b
//	drive a b (12)
type planScanner struct {
	*planFile
	ctx     context.Context
	scanner *sexpr.Scanner
	// next is the token that has not been taken yet.
	next  token
	count int
}

type token struct {
	sexpr.Token
	kind sexpr.Kind
	text string
}

func newPlanScanner(ctx context.Context, file *planFile, text string) *planScanner {
	text = strings.ReplaceAll(text, ",", " ")
	s := &planScanner{planFile: file, ctx: ctx, scanner: sexpr.NewScanner(text)}
	s.take()
	return s
}

func (s *planScanner) take() token {
	taken := s.next
	if s.count++; s.count%1024 == 0 && s.ctx.Err() != nil {
		s.scanner = sexpr.NewScanner("")
	}
	s.next.kind, s.next.Token = s.scanner.Next()
	s.next.text = s.scanner.Text(s.next.Token)
	return taken
}

func (s *planScanner) steps() {
	var time *big.Rat
	wrapped := false
	for s.next.kind != sexpr.End && len(s.faults) < maxFaults {
		first := s.take()
		_, isAction := s.actions[first.text]
		switch {
		case first.kind == sexpr.Open && s.next.kind == sexpr.Open && !wrapped: // a Lisp list of steps
			wrapped = true
		case first.kind == sexpr.Close && wrapped:
			wrapped = false
		case first.kind == sexpr.Close:
			s.errorf(first.Token, `extra ")"`)
		case first.kind == sexpr.Open:
			if !s.listStep(first, time) {
				return
			}
			time = nil
		case (isLabel(first.text) || s.isTime(first)) && (!isAction || s.next.kind == sexpr.Open):
			time = s.label(first)
		case first.text == "step" && isLabel(s.next.text) && (!isAction || strings.HasSuffix(s.next.text, ":")):
		case first.text[0] == '[':
			if s.duration(first); !wrapped && s.next.kind == sexpr.Close && s.continues(first) {
				s.take() // LPG closes once more after a duration
			}
		case first.text == "-" || first.text == "*": // a list's bullet
		case first.text[0] == '#' || strings.HasPrefix(first.text, "```") || strings.HasPrefix(first.text, "//"):
			s.skipLine(first)
		default:
			s.bareStep(first, time)
			time = nil
		}
	}
}

// continues reports whether another token follows on the line of this one.
func (s *planScanner) continues(t token) bool {
	return s.next.kind != sexpr.End && s.next.Line == t.Line
}

func (s *planScanner) skipLine(t token) {
	for s.continues(t) {
		s.take()
	}
}

// duration reads "[1.0]", but does not pass over steps inside brackets.
func (s *planScanner) duration(first token) {
	var text strings.Builder
	text.WriteString(first.text)
	for last := first; !strings.HasSuffix(last.text, "]") && s.continues(first); {
		if last = s.take(); last.kind == sexpr.Open {
			s.errorf(first.Token, "expected a step such as (name a b), found a list in brackets")
			s.skipLine(first)
			return
		}
		text.WriteString(last.text)
	}
	s.setDuration(first, text.String())
}

// isTime also takes "1e-3:", "1/2:" and "-1:".
func (s *planScanner) isTime(t token) bool {
	number, hasColon := strings.CutSuffix(t.text, ":")
	return (hasColon || s.next.text == ":") && parseTime(number) != nil
}

func isLabel(word string) bool { return word != "" && strings.Trim(word, "0123456789.:") == "" }

// label reads "3", "3.", "3)" or "0.5:", and returns the time of the last form.
func (s *planScanner) label(first token) *big.Rat {
	number, timed := strings.CutSuffix(first.text, ":")
	if s.next.text == ":" || s.next.kind == sexpr.Close && s.continues(first) {
		timed = s.take().text == ":"
	}
	if !timed {
		return nil
	}
	return parseTime(number)
}

// listStep reports whether it makes sense to read on.
func (s *planScanner) listStep(open token, time *big.Rat) bool {
	var words []token
	for s.next.kind == sexpr.Word {
		words = append(words, s.take())
	}
	switch {
	case len(words) > 0 && words[0].text == "define" && s.next.kind == sexpr.Open:
		s.errorf(open.Token, "expected a plan, but this file holds a domain or a problem")
		return false
	case len(words) == 0:
		s.errorf(open.Token, "expected a step such as (name a b)")
		return false
	case s.next.kind != sexpr.Close:
		s.errorf(open.Token, `missing ")": this step is not closed`)
	default:
		s.take()
		s.addStep(open.Token, time, words[0], words[1:])
	}
	return true
}

// bareStep reads a line that starts with the action's name.
func (s *planScanner) bareStep(name token, time *big.Rat) {
	var args []token
	for s.continues(name) && s.next.text[0] != '[' {
		switch t := s.take(); {
		case t.kind == sexpr.Word:
			args = append(args, t)
		case t.kind == sexpr.Open && isLabel(s.next.text) && s.takes(name.text, len(args)):
			s.take() // the step's cost
		}
	}
	s.addStep(name.Token, time, name, args)
}
