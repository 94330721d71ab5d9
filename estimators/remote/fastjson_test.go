package remote

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzAppendLine(f *testing.F) {
	f.Add("drive", "van,a", 12.0, false)
	f.Add("fähre\n", `a"b,c\d,<e>`+"\xff", 1e-9, true)
	f.Fuzz(func(t *testing.T, action, list string, cost float64, withState bool) {
		if math.IsNaN(cost) || math.IsInf(cost, 0) {
			return
		}
		request := wireRequest{ID: 7, Level: 2, Action: action, Args: strings.Split(list, ","), Cost: cost}
		if withState {
			request.State = request.Args[1:]
			request.Values = map[string]float64{`(fuel "van")`: cost, "(time)": -0.5}
		}
		want, err := json.Marshal(request)
		require.NoError(t, err)
		line := string(request.appendTo(nil))
		require.JSONEq(t, string(want), line)
		require.NotContains(t, line, "\n")
	})
}

func FuzzDecodeLine(f *testing.F) {
	for _, line := range []string{`{}`, `{"id":1,"lower":2} x`, ` { "id" : 1, "lower":2e1,"upper":null,"final":true }` + "\r\n", `{"id":1,"upper":"a,\"lower\":3"}`} {
		f.Add([]byte(line))
	}
	for _, number := range []string{"0", "0.5", "01", "1.", ".5", "1.2.3", "-1", "1 2", "1}", "", "\t1", "\v1", `[]`, `["a,b", "c"] ,"final":true`, `["]"]`, `[[1],2]`, `[1] 2`, `[1`, `1,`} {
		f.Add([]byte(`{"id":1,"lower":` + number + "}"))
	}
	for line := range badReplies {
		f.Add([]byte(strings.ReplaceAll(line, "ID", "1")))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		want, wantErr := decode[wireReply](line)
		found, err := decodeLine(line)
		require.Equal(t, wantErr, err)
		require.Equal(t, want, found)
	})
}
