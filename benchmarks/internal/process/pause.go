package process

import "time"

// longestPause is far more than a busy machine keeps a waking thread waiting.
const longestPause = time.Second

// watchForPause returns a function that tells, once, whether this process has
// stood still in the meantime. It goes by the clock, because a scheduler that
// freezes a control group sends no signal to the processes deep in it.
func watchForPause() (paused func() bool) {
	stop, answer := make(chan struct{}), make(chan bool)
	last := time.Now()
	go func() {
		beats, found := time.Tick(samplePeriod), false
		for stopped := false; !stopped; {
			select {
			case <-beats:
			case <-stop:
				stopped = true
			}
			now := time.Now()
			found, last = found || now.Sub(last) > longestPause, now
		}
		answer <- found
	}()
	return func() bool {
		close(stop)
		return <-answer
	}
}
