package remote

import "sync"

// warnings passes each message to Options.Warn once. A nil one drops them.
type warnings struct {
	mutex sync.Mutex
	warn  func(message string)
	said  map[string]bool
}

func newWarnings(options Options) *warnings {
	if options.Warn == nil {
		return nil
	}
	return &warnings{warn: options.Warn, said: map[string]bool{}}
}

func (w *warnings) once(message string) {
	if w == nil {
		return
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if !w.said[message] {
		w.said[message] = true
		w.warn(message)
	}
}
