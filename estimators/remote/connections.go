package remote

import (
	"context"
	"net"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// nearby is the longest round trip at which connections are opened one at a time.
	nearby = 5 * time.Millisecond
	// retransmission is when the system would itself repeat a dropped attempt to connect.
	retransmission = time.Second
	// unattended is how long a new connection may stay silent before others make way.
	unattended = 25 * time.Millisecond
	// sparingTime is how long connections are then closed after each reply.
	sparingTime = 5 * time.Second
)

// connections keeps to as many connections as a server takes. Small servers,
// such as Python's http.server, say nothing when they have too many:
//
//   - With a full listen queue they drop an attempt to connect. It is repeated
//     here within milliseconds, where the system would wait a second.
//   - With few threads they stay with an idle connection while new ones wait. Idle
//     ones are then closed, and for a while none is kept.
type connections struct {
	closeIdle func()
	// turn is held while connecting to a nearby server. Attempts that race for the
	// queue's last place all seem to succeed, and the losers stall unseen.
	turn chan struct{}
	// roundTrip is the shortest time that connecting has taken, or 0.
	roundTrip    atomic.Int64
	sparingUntil atomic.Pointer[time.Time]
}

func newConnections() *connections { return &connections{turn: make(chan struct{}, 1)} }

// sparing reports whether a connection should be closed after its reply.
func (c *connections) sparing() bool {
	until := c.sparingUntil.Load()
	return until != nil && time.Now().Before(*until)
}

func (c *connections) spare() {
	c.sparingUntil.Store(new(time.Now().Add(sparingTime)))
	c.closeIdle()
}

// notice spares Python's http.server from the start. It sends header and body
// apart, so on a kept connection each body waits 40 ms for a delayed acknowledgement.
func (c *connections) notice(response *http.Response) {
	if strings.HasPrefix(response.Header.Get("Server"), "BaseHTTP/") {
		c.spare()
	}
}

func (c *connections) dial(ctx context.Context, network, address string) (net.Conn, error) {
	roundTrip := time.Duration(c.roundTrip.Load())
	if roundTrip > 0 && roundTrip < nearby {
		select {
		case c.turn <- struct{}{}:
			defer func() { <-c.turn }()
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	for patience := 2*time.Millisecond + 4*roundTrip; ; patience *= 2 {
		dialer, began := net.Dialer{Timeout: defaultTimeout}, time.Now()
		hurried := roundTrip > 0 && patience < retransmission
		if hurried {
			dialer.Timeout = patience
		}
		conn, err := dialer.DialContext(ctx, network, address)
		took := max(time.Since(began), 1)
		if err == nil {
			if roundTrip == 0 || took < roundTrip {
				c.roundTrip.Store(int64(took))
			}
			return &watchedConn{Conn: conn, owner: c, patience: unattended + 4*roundTrip}, nil
		}
		if !hurried || took < patience || ctx.Err() != nil {
			return nil, err
		}
	}
}

// watchedConn has the other connections make way while its first message has no reply.
type watchedConn struct {
	net.Conn
	owner    *connections
	patience time.Duration
	watching sync.Once
	// settled is set by the first read that returns, with bytes or with an error.
	settled atomic.Bool
}

func (w *watchedConn) Write(data []byte) (int, error) {
	w.watching.Do(func() { time.AfterFunc(w.patience, w.makeWay) })
	return w.Conn.Write(data)
}

func (w *watchedConn) Read(data []byte) (int, error) {
	defer w.settled.Store(true)
	return w.Conn.Read(data)
}

func (w *watchedConn) makeWay() {
	if !w.settled.Load() {
		w.owner.spare()
		time.AfterFunc(w.patience, w.makeWay)
	}
}
