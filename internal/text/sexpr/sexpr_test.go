package sexpr_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/text/sexpr"
)

func TestATreeIsInLowerCaseWithoutCommentsAndKnowsItsLines(t *testing.T) {
	text, err := sexpr.Decode([]byte("\uFEFF(And ; (open\r\n  (At\u00a0a) (at A) b)"))
	require.NoError(t, err)
	tree, faults, err := sexpr.Parse(t.Context(), text)
	require.NoError(t, err)
	require.Empty(t, faults)
	require.Len(t, tree.Top, 1)
	items := tree.Items(tree.Top[0])
	require.Len(t, items, 4)
	assert.Equal(t, "and", tree.Head(tree.Top[0]))
	assert.True(t, tree.Same(items[1], items[2]))
	assert.False(t, tree.Same(items[1], items[3]) || items[3].IsList())
	assert.Equal(t, [2]int32{2, 3}, [2]int32{items[1].Line, items[1].Column})
}

func TestUnbalancedTextGivesAFaultAndNoTree(t *testing.T) {
	for _, text := range []string{"(a (b)", "(a))"} {
		tree, faults, err := sexpr.Parse(t.Context(), text)
		require.NoError(t, err)
		assert.Nil(t, tree, text)
		assert.NotEmpty(t, faults, text)
	}
}
