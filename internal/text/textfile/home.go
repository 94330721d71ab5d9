package textfile

import (
	"os"
	"strings"
)

// ExpandHome spells out a leading "~/", which shells leave alone inside quotes
// and after a prefix such as "table:".
func ExpandHome(path string) string {
	if rest, found := strings.CutPrefix(path, "~/"); found {
		if home, err := os.UserHomeDir(); err == nil {
			return home + "/" + rest
		}
	}
	return path
}
