//go:build release && linux

package main

import (
	"debug/elf"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// inClone runs a long build in a fresh clone of what is committed.
func inClone(t *testing.T, tool string, arguments ...string) {
	t.Helper()
	command := exec.CommandContext(t.Context(), tool, arguments...)
	command.Dir = t.TempDir()
	runIn(t, command.Dir, "git", "clone", absolute(t, "../.."), ".")
	output, err := command.CombinedOutput()
	require.NoError(t, err, "%s", output)
}

func assertWorksAnywhere(t *testing.T, path string) {
	t.Helper()
	assert.Contains(t, runIn(t, t.TempDir(), path, absolute(t, plainDomain), absolute(t, plainProblem)), "; cost = 5 ")
}

func TestReleaseByGoInstall(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("GOBIN", folder)
	inClone(t, "go", "install", "./cmd/plandem-go")
	assertWorksAnywhere(t, filepath.Join(folder, program))
}

func TestReleaseArchives(t *testing.T) {
	folder := t.TempDir()
	inClone(t, "make", "dist", "VERSION=test", "DIST="+folder)
	checked := runIn(t, folder, "sha256sum", "--check", "SHA256SUMS")
	for _, architecture := range []string{"amd64", "arm64"} {
		for _, name := range []string{"linux_" + architecture + ".tar.gz", "darwin_" + architecture + ".tar.gz", "windows_" + architecture + ".zip"} {
			assert.Contains(t, checked, "plandem-go_test_"+name+": OK")
		}
	}

	name := "plandem-go_test_linux_" + runtime.GOARCH
	runIn(t, folder, "tar", "-xzf", name+".tar.gz")
	assert.FileExists(t, filepath.Join(folder, name, "LICENSE"))
	assert.Contains(t, readFile(t, filepath.Join(folder, name, "THIRD-PARTY-NOTICES.txt")), "modernc.org/sqlite")
	assertWorksAnywhere(t, filepath.Join(folder, name, program))
	assert.Regexp(t, `version test \(commit [0-9a-f]{40}\)`, runIn(t, folder, filepath.Join(folder, name, program), "--version"))
	executable, err := elf.Open(filepath.Join(folder, name, program))
	require.NoError(t, err)
	assert.Nil(t, executable.Section(".interp"), "the binary is static")
	require.NoError(t, executable.Close())
}
