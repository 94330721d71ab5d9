package commandline

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSplitCommand(t *testing.T) {
	for command, words := range map[string][]string{
		`  python3   my.py --x=1 `:             {"python3", "my.py", "--x=1"},
		`a "b c"d '' 'e "f"' "it's" #1 $x '|'`: {"a", "b cd", "", `e "f"`, "it's", "#1", "$x", "|"},
		`C:\tools\est.exe "C:\My Maps\a.txt"`:  {`C:\tools\est.exe`, `C:\My Maps\a.txt`},
		`my\ file "say \"hi\"" end\`:           {"my file", `say "hi"`, `end\`},
	} {
		found, err := splitCommand(command, true)
		require.NoError(t, err)
		assert.Equal(t, words, found)
	}
	found, err := splitCommand(`\\host\est.exe "C:\My Maps\" D:\ x`, false)
	require.NoError(t, err)
	assert.Equal(t, []string{`\\host\est.exe`, `C:\My Maps\`, `D:\`, "x"}, found)

	_, err = splitCommand(`a "b`, true)
	assert.ErrorContains(t, err, "never closed")
	_, err = splitCommand(`a | b`, true)
	assert.ErrorContains(t, err, "needs a shell")
}
