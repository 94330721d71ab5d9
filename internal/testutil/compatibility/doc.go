// Package compatibility has only tests, of the promises that the exported API
// makes. scripts/check-api.sh compares that API with the released ones.
package compatibility
