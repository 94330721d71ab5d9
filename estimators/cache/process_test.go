package cache

import (
	"bufio"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const writerFlag = "-write-answers"

// TestMain lets the test binary play a planner that stores a range of answers.
func TestMain(m *testing.M) {
	if len(os.Args) == 5 && os.Args[1] == writerFlag {
		first, _ := strconv.Atoi(os.Args[3])
		end, _ := strconv.Atoi(os.Args[4])
		if err := writeAnswers(os.Args[2], first, end); err != nil {
			log.Fatal(err)
		}
		return
	}
	os.Exit(m.Run())
}

func writeAnswers(path string, first, end int) error {
	c, err := Open(path, Options{})
	for i := first; i < end && err == nil; i++ {
		if _, _, err = c.Lookup(traffic, request(i)); err == nil {
			err = c.Store(traffic, request(i), answer(i))
		}
		fmt.Println(i)
		time.Sleep(time.Millisecond)
	}
	if err != nil {
		return err
	}
	return c.Close()
}

func writer(t *testing.T, path string, first, end int) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), os.Args[0], writerFlag, path, strconv.Itoa(first), strconv.Itoa(end))
	cmd.Stderr = os.Stderr
	return cmd
}

func TestProcessesCreateAndShareOneFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "c")
	var writers []*exec.Cmd
	for i := range 4 {
		writers = append(writers, writer(t, path, 200*i, 200*i+400))
		require.NoError(t, writers[i].Start())
	}
	for _, cmd := range writers {
		require.NoError(t, cmd.Wait())
	}
	requireAnswers(t, open(t, path, 0), 1000)
}

func TestAKilledProcessLosesAtMostASecond(t *testing.T) {
	path := filepath.Join(t.TempDir(), "c")
	cmd := writer(t, path, 0, 60_000)
	stdout, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	const stored = 300
	for lines, count := bufio.NewScanner(stdout), 0; count < stored; count++ {
		require.True(t, lines.Scan())
	}
	time.Sleep(time.Second)
	require.NoError(t, cmd.Process.Kill())
	require.Error(t, cmd.Wait())
	requireAnswers(t, open(t, path, 0), stored)
}
