// Package crosscheck holds the tests that set the parser, the grounder and the
// replay against each other.
package crosscheck
