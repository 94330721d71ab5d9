package arena

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGrowingKeepsItemsAndAddsZeros(t *testing.T) {
	var array Array[[3]uint32]
	defer array.Release()
	for length := 1; length < 1<<21; length *= 3 {
		before := len(array.Items)
		require.NoError(t, array.Extend(length))
		require.False(t, slices.ContainsFunc(array.Items[before:], func(item [3]uint32) bool { return item != [3]uint32{} }))
		for i := range array.Items {
			if i < before && array.Items[i][2] != uint32(i) {
				t.Fatalf("item %d changed on the way to length %d", i, length)
			}
			array.Items[i][2] = uint32(i)
		}
	}
}
