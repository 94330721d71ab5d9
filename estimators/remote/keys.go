package remote

import (
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/spelling"
)

var (
	// answerKeys leaves out "id", without which a reply is refused anyway.
	answerKeys = []string{"lower", "upper", "final", "infeasible", "given", "error", "unknown", "guess", "data", "also"}
	// subjectKeys say what an entry of "also" is about.
	subjectKeys = []string{"action", "function", "args", "level"}
)

// nearMiss returns the known key that another was probably meant to be, or "".
func nearMiss(key string, known []string) string {
	if slices.Contains(known, key) {
		return ""
	}
	key = strings.ToLower(key)
	if key == "ub" {
		key = "upper"
	}
	key = strings.TrimRight(strings.TrimSuffix(key, "bound"), "_- ")
	return spelling.Nearest(key, slices.Values(known))
}

func misspelt(key, meant string, hidden secrets) string {
	return fmt.Sprintf("the estimator's key %q means nothing in the protocol and is ignored; did you mean %q?", hidden.excerpt(key), meant)
}

// warnOfKeys names the keys that look like slips. Any other is the estimator's own business.
func (r *wireReply) warnOfKeys(warnings *warnings, hidden secrets) {
	for _, key := range r.miscased {
		warnings.once(fmt.Sprintf("the estimator's key %q is read as %q, which is how the protocol spells it", key, strings.ToLower(key)))
	}
	for _, key := range r.ignored {
		if meant := nearMiss(key, answerKeys); meant != "" && *r.member(meant) == nil {
			warnings.once(misspelt(key, meant, hidden))
		}
	}
}
