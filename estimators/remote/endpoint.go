package remote

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"
	"unicode"
)

const (
	// maxBody is the largest reply of a service, in bytes after decompression.
	maxBody      = 16 << 20
	maxRedirects = 10
	// Shorter values in a URL's query are taken for settings rather than keys.
	minKeyLength = 8
)

var errRedirect = errors.New("cannot follow its redirect")

// endpoint makes single attempts at HTTP requests and guards the credentials.
type endpoint struct {
	client        *http.Client
	connections   *connections
	url           *url.URL
	authorization string
	hidden        secrets
	timeout       time.Duration
	// taskID, if set, tells the service which task the requests are about.
	taskID    string
	lastReply atomic.Pointer[time.Time]
}

func newEndpoint(address string, options Options) (*endpoint, error) {
	target, err := url.Parse(address)
	if err != nil || target.Hostname() == "" || target.Scheme != "http" && target.Scheme != "https" {
		// The parser's own message would quote the password.
		return nil, errors.New("the estimator's URL is not of the form http(s)://host[:port][/path]")
	}
	e := &endpoint{url: target, timeout: options.Timeout, connections: newConnections()}
	if user := target.User; user != nil {
		password, _ := user.Password()
		pair := base64.StdEncoding.EncodeToString([]byte(user.Username() + ":" + password))
		if password == "" {
			password = user.Username()
		}
		e.authorization, e.hidden, target.User = "Basic "+pair, secrets{pair, password}, nil
	}
	if token := strings.TrimSpace(options.Token); token != "" {
		if strings.ContainsFunc(token, unicode.IsControl) {
			return nil, errors.New(TokenVariable + " holds a line break or another control character")
		}
		e.authorization, e.hidden = "Bearer "+token, append(secrets{token, url.QueryEscape(token), strings.ReplaceAll(token, "/", `\/`)}, e.hidden...)
	}
	for setting := range strings.SplitSeq(target.RawQuery, "&") {
		if _, value, _ := strings.Cut(setting, "="); len(value) >= minKeyLength {
			plain, _ := url.QueryUnescape(value)
			e.hidden = append(e.hidden, value, plain)
		}
	}
	e.client = &http.Client{CheckRedirect: checkRedirect, Transport: &http.Transport{
		Proxy: http.ProxyFromEnvironment, DialContext: e.connections.dial, ForceAttemptHTTP2: true,
		MaxIdleConnsPerHost: options.Concurrency, IdleConnTimeout: time.Minute, MaxResponseHeaderBytes: 1 << 20,
	}}
	e.connections.closeIdle = e.client.CloseIdleConnections
	return e, nil
}

// public is a URL without the parts that may hold credentials.
func public(address *url.URL) string {
	return (&url.URL{Scheme: address.Scheme, Host: address.Host, Path: address.Path}).String()
}

// checkRedirect is stricter than net/http, which passes credentials on to other
// ports, to subdomains and from https to http.
func checkRedirect(next *http.Request, earlier []*http.Request) error {
	first := earlier[0]
	switch {
	case len(earlier) >= maxRedirects:
		return fmt.Errorf("%w: there are %d in a row", errRedirect, maxRedirects)
	case next.Method != first.Method:
		return fmt.Errorf("%w to %s, which would turn the POST into a GET: give that address instead", errRedirect, public(next.URL))
	}
	next.Header.Del("Referer")
	if !sameOrigin(next.URL, first.URL) {
		next.Header.Del("Authorization")
	}
	return nil
}

func sameOrigin(a, b *url.URL) bool { return a.Scheme == b.Scheme && strings.EqualFold(a.Host, b.Host) }

// fetch returns a reply's body. An error worth another attempt is a *setback.
func (e *endpoint) fetch(ctx context.Context, method string, body []byte) ([]byte, error) {
	ctx, cancel := e.withTimeout(ctx)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, e.url.String(), bytes.NewReader(body))
	if err != nil {
		return nil, e.transportFault(ctx, err)
	}
	// A TLS connection is too expensive to make anew, and may only be slow behind a proxy.
	request.Close = request.URL.Scheme == "http" && e.connections.sparing()
	request.Header.Set("User-Agent", "plandem-go")
	request.Header.Set("Accept", "application/json")
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	if e.taskID != "" {
		request.Header.Set("Plandem-Task", e.taskID)
	}
	if e.authorization != "" {
		request.Header.Set("Authorization", e.authorization)
	}
	response, err := e.client.Do(request)
	if err != nil {
		return nil, e.transportFault(ctx, err)
	}
	defer func() { _ = response.Body.Close() }()
	reply, err := io.ReadAll(io.LimitReader(response.Body, maxBody+1))
	e.connections.notice(response)
	switch {
	case response.StatusCode/100 != 2:
		return nil, e.statusFault(response, reply)
	case err != nil:
		return nil, e.transportFault(ctx, err)
	case len(reply) > maxBody:
		return nil, fmt.Errorf("its reply is larger than the limit of %d MiB", maxBody>>20)
	}
	e.lastReply.Store(new(time.Now()))
	return reply, nil
}

// withTimeout returns a context that ends when the service has been silent for the
// time-out. So one that takes a POST at a time has the whole of it for each.
func (e *endpoint) withTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	timeout := e.timeout
	go func() {
		defer cancel()
		for wait := timeout; wait > 0 && sleep(ctx, wait) == nil; {
			if wait = 0; e.lastReply.Load() != nil {
				wait = timeout - time.Since(*e.lastReply.Load())
			}
		}
	}()
	return ctx, cancel
}
