// Package examples carries small planning tasks inside the binary.
package examples

import "embed"

// Files holds the folders bartending and lift. Each has a domain.pddl and
// several problems, of which problem.pddl is the smallest.
//
//go:embed bartending/*.pddl lift/*.pddl
var Files embed.FS
