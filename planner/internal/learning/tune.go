package learning

import (
	"os"
	"strconv"
)

func env(name string, d int64) int64 {
	if x, err := strconv.Atoi(os.Getenv("T" + name)); err == nil {
		return int64(x)
	}
	return d
}

var Tune = struct{ A, B, C, D, E, F, G, H, V int64 }{env("A", 3), env("B", 12), env("C", 100), env("D", 100), env("E", 40), env("F", 50), env("G", 0), env("H", 0), env("V", 0)}
