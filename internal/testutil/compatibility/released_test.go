package compatibility

import (
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// scripts/check-api.sh shows that each released commit prints the same.
func TestAProgramWrittenAgainstAReleaseBehavesAsBefore(t *testing.T) {
	for _, release := range []string{"e59bd7b", "30ad0ec"} {
		want, err := os.ReadFile("testdata/" + release + "/output.txt")
		require.NoError(t, err)
		output, err := exec.Command("go", "run", "./testdata/"+release).CombinedOutput()
		require.NoError(t, err, string(output))
		assert.Equal(t, string(want), string(output), release)
	}
}
