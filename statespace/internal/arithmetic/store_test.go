package arithmetic_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/statespace"
	"github.com/plandem-go/plandem/statespace/internal/successor"
)

func TestANumberIsReadBackExactlyAndHasOneEncoding(t *testing.T) {
	task := &fdr.Task{Fluents: []fdr.Fluent{{Init: new(big.Rat)}, {Init: big.NewRat(7, 1)}}}
	store := successor.New(task).Store
	first, second := statespace.New(task).Start(), statespace.New(task).Start()
	for _, text := range []string{"0", "-1", "1/3", "0.1", "-123456789012345678901234567890.5", "4611686018427387904", "5"} {
		number, _ := new(big.Rat).SetString(text)
		require.NoError(t, store.Write(first, 0, number))
		require.NoError(t, store.Write(second, 0, new(big.Rat).Set(number)))
		require.Equal(t, first, second, text)
		require.Equal(t, number.String(), store.Number(first, 0).String())
		require.Equal(t, "7", store.Number(first, 1).RatString(), "its neighbour")
	}
	require.Error(t, store.Write(first, 0, new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), 1<<20))))
}
