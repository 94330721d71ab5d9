package workers

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEveryJobRunsOncePerSubmission(t *testing.T) {
	for _, threads := range []int{1, 2, 5} {
		c := New(threads, nil)
		runs, jobs := make([]int, 16), make([]Job, 16)
		for i := range jobs {
			jobs[i].Run = func(int) { runs[i]++ }
		}
		for range 200 {
			for i := range jobs {
				c.Submit(&jobs[i])
			}
			for i := range jobs {
				c.Wait(&jobs[i])
			}
		}
		c.Close()
		for _, count := range runs {
			require.Equal(t, 200, count)
		}
	}
}

func TestPanicReachesTheWaiter(t *testing.T) {
	c := New(2, nil)
	defer c.Close()
	job := &Job{Run: func(int) { panic("broken") }}
	c.Submit(job)
	require.Panics(t, func() { c.Wait(job) })
}
