// Package sexpr splits PDDL text into words and nested lists, and finds the
// place where parentheses stop matching.
package sexpr

import (
	"context"
	"fmt"
	"strings"
)

// MaxDepth is how deeply lists may nest.
const MaxDepth = 2000

// Node is a word or a list; a list has the Token of its opening parenthesis.
// Nodes hold no pointers: the items of a list lie side by side in Tree.nodes.
type Node struct {
	Token
	// count is -1 for a word.
	first, count int32
}

// IsList tells a list from a word.
func (n Node) IsList() bool { return n.count >= 0 }

// Tree is the content of a file.
type Tree struct {
	// Top lists what stands outside all parentheses.
	Top   []Node
	text  string
	nodes []Node
}

// Word is the lower-case text of a word, and "(" for a list.
func (t *Tree) Word(n Node) string { return t.text[n.start:n.end] }

// Items returns the items of a list, and none for a word.
func (t *Tree) Items(n Node) []Node {
	end := n.first + max(n.count, 0)
	return t.nodes[n.first:end:end]
}

// Head is the word that a list starts with, or "".
func (t *Tree) Head(n Node) string {
	if n.count <= 0 || t.nodes[n.first].IsList() {
		return ""
	}
	return t.Word(t.nodes[n.first])
}

// Same reports whether two nodes are spelled alike.
func (t *Tree) Same(a, b Node) bool {
	if a.count != b.count || t.Word(a) != t.Word(b) {
		return false
	}
	for i, item := range t.Items(a) {
		if !t.Same(item, t.Items(b)[i]) {
			return false
		}
	}
	return true
}

// Fault is a syntax error.
type Fault struct {
	At      Token
	Message string
}

// Parse reads text that comes from Decode. It returns a tree or some faults;
// its error is that of the context.
func Parse(ctx context.Context, text string) (*Tree, []Fault, error) {
	scanner := NewScanner(text)
	// Most tokens of a real file are followed by a space or open a list.
	expected := min(strings.Count(text, " ")+strings.Count(text, "("), len(text)/3, 1<<22)
	tree := &Tree{text: scanner.text, nodes: make([]Node, 0, expected)}
	var pending []Node // the open lists, each followed by its items so far
	var open []int     // where in pending the open lists are
	for count := 0; ; count++ {
		if count%(1<<16) == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		kind, token := scanner.Next()
		switch {
		case kind == Word && (tree.text[token.start] != ':' || fitsDepth(scanner.Text(token), len(open))):
			pending = append(pending, Node{Token: token, count: -1})
		case kind == Open && len(open) == MaxDepth:
			return nil, []Fault{{token, fmt.Sprintf("parentheses nest deeper than the limit of %d", MaxDepth)}}, nil
		case kind == Open:
			open = append(open, len(pending))
			pending = append(pending, Node{Token: token})
		case kind == Close && len(open) > 0:
			list := open[len(open)-1]
			items := pending[list+1:]
			pending[list].first, pending[list].count = int32(len(tree.nodes)), int32(len(items))
			tree.nodes = append(tree.nodes, items...)
			pending, open = pending[:list+1], open[:len(open)-1]
		case kind == End && len(open) == 0:
			tree.Top = pending
			return tree, nil, nil
		default:
			faults := findImbalances(ctx, Scanner{text: tree.text, line: 1})
			if len(faults) == 0 {
				faults = []Fault{{token, "the parentheses do not match here"}}
			}
			return nil, faults, ctx.Err()
		}
	}
}
