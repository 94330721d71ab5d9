package remote

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"
)

func (e *endpoint) transportFault(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return fmt.Errorf("timed out after %v with no reply: if it is just slow, raise Options.Timeout or lower Options.Batch", e.timeout)
	}
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		err = withURL.Err
	}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	if _, plain := errors.AsType[tls.RecordHeaderError](err); plain {
		return errors.New("it does not speak TLS: try http:// in place of https://")
	}
	lookup, _ := errors.AsType[*net.DNSError](err)
	text := e.hidden.excerpt(err.Error())
	if _, unknown := errors.AsType[x509.UnknownAuthorityError](err); unknown {
		text += " (on Linux, SSL_CERT_FILE may name a file of the authorities to trust)"
	}
	if untrusted || lookup != nil && lookup.IsNotFound || errors.Is(err, errRedirect) || errors.Is(err, http.ErrSchemeMismatch) {
		return errors.New(text)
	}
	return &setback{message: "the connection failed: " + text}
}

func (e *endpoint) statusFault(response *http.Response, body []byte) error {
	status := response.StatusCode
	message := strings.TrimSpace(fmt.Sprintf("HTTP %d %s", status, http.StatusText(status)))
	if text := e.hidden.excerpt(string(body)); text != "" {
		message += ": " + text
	}
	switch denied := status == http.StatusUnauthorized || status == http.StatusForbidden; {
	case status == http.StatusTooManyRequests || status == http.StatusRequestTimeout || status/100 == 5:
		return &setback{message: message, throttled: status == http.StatusTooManyRequests, wait: retryAfter(response.Header, time.Now())}
	case denied && !sameOrigin(response.Request.URL, e.url):
		message += fmt.Sprintf(" (credentials do not follow its redirect to %s)", e.hidden.excerpt(public(response.Request.URL)))
	case denied:
		message += " (a bearer token is read from " + TokenVariable + ")"
	}
	return &refusal{status, message}
}

// refusal is a status that the same POST would get again.
type refusal struct {
	status  int
	message string
}

func (r *refusal) Error() string { return r.message }

func hasStatus(err error, status int) bool {
	refused, ok := errors.AsType[*refusal](err)
	return ok && refused.status == status
}
