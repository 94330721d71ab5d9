package main

import (
	"context"
	"errors"
	"io"
	"time"
)

// How long after the time limit, and after a signal, a cache may still be saved.
const (
	patienceAtLimit  = 300 * time.Millisecond
	patienceAtSignal = 2 * time.Second
)

// patience returns a context that ends a little after a signal or the deadline,
// which is zero if there is none.
func patience(signalled context.Context, deadline time.Time) context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	context.AfterFunc(signalled, func() { time.AfterFunc(patienceAtSignal, cancel) })
	if !deadline.IsZero() {
		time.AfterFunc(time.Until(deadline.Add(patienceAtLimit)), cancel)
	}
	return ctx
}

// hurriedCache closes a cache only while patience lasts, because another
// process may hold its lock. SQLite rolls back a write that is cut short.
type hurriedCache struct {
	cache    io.Closer
	patience context.Context
}

func (h hurriedCache) Close() error {
	closed := make(chan error, 1)
	go func() { closed <- recovered(h.cache.Close) }()
	select {
	case err := <-closed:
		return err
	case <-h.patience.Done():
		return errors.New("the cache is busy, so the last answers were not saved")
	}
}
