package compatibility

import (
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// scripts/check-api.sh shows that the released commit prints the same.
func TestAProgramWrittenAgainstTheReleaseBehavesAsBefore(t *testing.T) {
	want, err := os.ReadFile("testdata/released/output.txt")
	require.NoError(t, err)
	output, err := exec.Command("go", "run", "./testdata/released").CombinedOutput()
	require.NoError(t, err, string(output))
	assert.Equal(t, string(want), string(output))
}
