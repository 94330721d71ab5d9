package table_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/table"
	"github.com/plandem-go/plandem/pddl"
)

func parseEdges(t *testing.T, text string, options table.EdgeOptions) (*estimators.EdgeList, []pddl.Diagnostic, error) {
	return table.ParseEdges(t.Context(), pddl.Source{Name: "e.csv", Data: []byte(text)}, options)
}

func TestEdgesAsPeopleSaveThem(t *testing.T) {
	want := &estimators.EdgeList{
		Name: "e.csv", Nodes: []string{"Old Mill", "007", "old mill"}, From: []int32{0, 1}, To: []int32{1, 2}, Lower: []float64{1.125, 1200.5},
	}
	for name, text := range map[string]string{
		"clean":           "from,to,lower\nOld Mill,007,1.125\n007,old mill,1200.5\n",
		"Excel in German": "\ufeffsep=;\r\nFrom;To;Lower bound\r\nOld Mill;007;1,125\r\n007;old mill;1.200,5\r\n;;\r\n",
		"titles and sums": "From Ely to Diss,,\n\n# minutes\nfrom,to,Lower (min)\n\"Old Mill\", 007 ,1.125\n\n007,old mill,\"1,200.5\"\nTotal,,1201.625\nExported today\n",
		"pandas":          ",source,target,length,lower\n0,Old Mill,007,9,1.125\n1,007,old mill,9,1200.5\n",
		"osmnx":           "u\tv\tkey\tname\tlower\nOld Mill\t007\t0\tA\t1.125\n007\told mill\t0\tB\t1200.5\n",
		"reordered":       "lower|to|from\n1.125|007|Old Mill\nlower|to|from\n1200.5|old mill|007",
		"no header":       "Old Mill,007,1.125\n007,old mill,1200.5\n",
	} {
		graph, warnings, err := parseEdges(t, text, table.EdgeOptions{})
		require.NoError(t, err, name)
		require.Equal(t, want, graph, name)
		require.Empty(t, warnings, name)
	}
}

func TestEdgesWithGapsKeysAndOtherColumns(t *testing.T) {
	graph, _, err := parseEdges(t, "from,to,key,km\na,b,x,\na,b,y,inf\n", table.EdgeOptions{Lower: "KM", BothWays: true})
	require.NoError(t, err)
	require.Equal(t, []int32{0, 0, 1, 1}, graph.From)
	require.Equal(t, []float64{0, math.Inf(1), 0, math.Inf(1)}, graph.Lower)
	require.Equal(t, []string{"x", "y", "x", "y"}, graph.Keys)

	graph, warnings, err := parseEdges(t, "from,to,km\na,b,3\n", table.EdgeOptions{BothWays: true})
	require.NoError(t, err)
	require.Nil(t, graph.Lower)
	require.Contains(t, warnings[0].String(), `e.csv:1:9: warning: there is no column "lower"`)
}

func TestNamesThatLookTheSameAreOneNode(t *testing.T) {
	graph, _, err := parseEdges(t, "from,to\nOld\u00a0Mill,7.0\n7,Caf\u00e9\nCafe\u0301,Old  Mill\n", table.EdgeOptions{})
	require.NoError(t, err)
	require.Equal(t, []string{"Old\u00a0Mill", "7.0", "Caf\u00e9"}, graph.Nodes)
	require.Equal(t, []int32{1, 2, 0}, graph.To)
}

func TestFaultsOfEdgesAreLocated(t *testing.T) {
	for text, message := range map[string]string{
		"":                                  "found no header",
		"a,b,minutes\nx,y,3\n":              "found no header",
		"from,to,lower\n":                   "a header but no rows",
		"from,to,lower\na,b,-2\n":           `e.csv:2:5: the bound "-2" is negative`,
		"from,to,lower\na,b,soon\n":         `e.csv:2:5: expected a number, found "soon"`,
		"from,to,lower\na,b,1,5\n":          "e.csv:2:7: this row has more cells",
		"from,to,lower\na,,1\n":             `e.csv:2:3: expected a name in the column "to"`,
		"from,to,lower\na,b,1\nb\n":         `e.csv:3:1: this row has only the cell "b"`,
		"from,to,lower\na,b,1\nb;c;2\n":     "e.csv:3:1: this row has only the cell",
		"from,to,lower\na,b,\n":             "e.csv:2:5: expected a cost",
		"from,to,km\na,b,1\n":               `such as "km", name it with table.EdgeOptions.Lower`,
		"from,to,lower,Lower\na,b,1,2\n":    `the column "Lower" appears in two places`,
		"from;to;lower\na;b;1.200\n":        `"1.200" could mean 1.2 or 1200`,
		"from,to\na,b\nto,from\nc,b\n":      "e.csv:3:1: this header differs",
		`[{"from": "a", "to": "b"}]` + "\n": "this is JSON",
	} {
		_, _, err := parseEdges(t, text, table.EdgeOptions{Exact: true})
		require.ErrorAs(t, err, new(*pddl.Error), text)
		require.ErrorContains(t, err, message, text)
	}
}
