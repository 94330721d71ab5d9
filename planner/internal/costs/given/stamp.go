package given

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
)

// sameTask is the literal of an answer that may rest on any of the task's names
// and static facts. It is stored with their digest as its argument.
const sameTask = ":same-task"

// Stamp returns a promise as other tasks must see it.
func (v *Vocabulary) Stamp(promise estimators.Given) estimators.Given {
	literals := promise.Literals()
	at := slices.IndexFunc(literals, func(text string) bool { return strings.Contains(strings.ToLower(text), sameTask) })
	if at < 0 {
		return promise
	}
	literals[at] = spell(sameTask, []string{v.digest()})
	return estimators.NewGiven(literals...)
}

func (v *Vocabulary) computeDigest() string {
	hash := sha256.New()
	_, _ = fmt.Fprint(hash, v.predicates, v.functions, v.staticAtoms.has, v.staticValues) // maps are printed sorted
	return fmt.Sprintf("%.16x", hash.Sum(nil))
}
