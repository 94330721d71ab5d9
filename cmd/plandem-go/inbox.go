package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

// longestRequest leaves room for a new value of every road of a large map.
const longestRequest = 256 << 20

// request is one line to a session.
type request struct {
	Do       string              `json:"do"`
	Protocol *int                `json:"protocol"`
	Flags    []string            `json:"flags"`
	Steps    []string            `json:"steps"`
	Add      []string            `json:"add"`
	Remove   []string            `json:"remove"`
	Values   map[string]*float64 `json:"values"`
	Goals    []string            `json:"goals"`
	Elapsed  float64             `json:"elapsed"`
	Patterns []string            `json:"patterns"`

	// fault tells why the line is no request.
	fault   error
	stopped context.Context
	stop    context.CancelFunc
}

// values reads null, which is how JSON writers spell what is not finite, as no number.
func (r *request) values() map[string]float64 {
	values := map[string]float64{}
	for name, value := range r.Values {
		values[name] = math.NaN()
		if value != nil {
			values[name] = *value
		}
	}
	return values
}

func parseRequest(line []byte) *request {
	r := &request{}
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields() // a mistyped key would be a change that is lost
	r.fault = decoder.Decode(r)
	switch {
	case r.Protocol != nil && *r.Protocol != sessionProtocol:
		r.fault = fmt.Errorf("it is for protocol %d, and this planner speaks only protocol %d", *r.Protocol, sessionProtocol)
	case r.fault == nil && decoder.InputOffset() < int64(len(line)):
		r.fault = errors.New("a line has one JSON object and nothing else")
	}
	return r
}

// inbox reads requests as they come, so that one can stop those before it.
type inbox struct {
	// ended is done once the session is to end at once.
	ended context.Context
	end   context.CancelFunc

	mutex   sync.Mutex
	changed *sync.Cond
	// open has the request at hand, then those that wait.
	open []*request
	// isDrained tells that the input has ended.
	isDrained bool
}

func newInbox(input io.Reader) *inbox {
	b := &inbox{}
	b.changed = sync.NewCond(&b.mutex)
	b.ended, b.end = context.WithCancel(context.Background())
	context.AfterFunc(b.ended, b.drain)
	go b.read(input)
	arrived := make(chan os.Signal, 1)
	signal.Notify(arrived, os.Interrupt, syscall.SIGTERM, cpuLimitSignal)
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(arrived, syscall.SIGHUP)
	}
	go b.obey(arrived)
	return b
}

// obey lets Ctrl-C, which a terminal sends to the caller and to us, stop only the requests.
func (b *inbox) obey(arrived <-chan os.Signal) {
	for <-arrived == os.Interrupt {
		b.stopAll()
	}
	b.end()
	time.Sleep(lastExit)
	os.Exit(exitOutOfTime)
}

func (b *inbox) read(input io.Reader) {
	defer b.drain()
	lines := bufio.NewScanner(input)
	lines.Buffer(nil, longestRequest)
	for lines.Scan() {
		line := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte("\ufeff")))
		if len(line) == 0 {
			continue
		}
		if next := parseRequest(line); next.Do == "stop" && next.fault == nil {
			b.stopAll()
		} else {
			b.add(next)
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		b.add(&request{fault: fmt.Errorf("it is longer than the limit of %d MiB", longestRequest>>20)})
	}
}

func (b *inbox) add(r *request) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	r.stopped, r.stop = context.WithCancel(b.ended)
	b.open = append(b.open, r)
	b.changed.Signal()
}

func (b *inbox) drain() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.isDrained = true
	b.changed.Signal()
}

func (b *inbox) stopAll() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	for _, r := range b.open {
		r.stop()
	}
}

// requests yields them in order, until the input is used up or the session has ended.
func (b *inbox) requests() iter.Seq[*request] {
	return func(yield func(*request) bool) {
		for next := b.first(); next != nil && yield(next); next = b.first() {
			b.mutex.Lock()
			b.open[0] = nil
			b.open = b.open[1:]
			b.mutex.Unlock()
		}
	}
}

func (b *inbox) first() *request {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	for len(b.open) == 0 && !b.isDrained {
		b.changed.Wait()
	}
	if len(b.open) == 0 || b.ended.Err() != nil {
		return nil
	}
	return b.open[0]
}
