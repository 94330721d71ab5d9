package remote

import (
	"bufio"
	"net"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var stockServers = []string{"HTTPServer HTTP/1.0", "HTTPServer HTTP/1.1", "ThreadingHTTPServer HTTP/1.0", "ThreadingHTTPServer HTTP/1.1"}

func stockServer(t testing.TB, kind string) string {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("python3 is not installed")
	}
	server := exec.CommandContext(t.Context(), "python3", append([]string{"testdata/server.py"}, strings.Fields(kind)...)...)
	output, err := server.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() })
	port, err := bufio.NewReader(output).ReadString('\n')
	require.NoError(t, err)
	return "http://127.0.0.1:" + strings.TrimSpace(port)
}

func TestPythonsStockServersWithDefaultOptions(t *testing.T) {
	t.Parallel()
	for _, kind := range stockServers {
		t.Run(kind, func(t *testing.T) {
			service := dial(t, stockServer(t, kind), Options{})
			for _, n := range []int{16, 1, 100, 16} {
				requireDoubles(t, service, n)
			}
		})
	}
}

// oneAtATime accepts a connection only when the last one is closed.
type oneAtATime struct {
	net.Listener
	closed chan struct{}
}

func (l oneAtATime) Accept() (net.Conn, error) {
	<-l.closed
	return l.Listener.Accept()
}

func TestAServerWithOneThreadHasTheWholeTimeoutForEachPost(t *testing.T) {
	t.Parallel()
	server := httptest.NewUnstartedServer(handler(t, testDescription, func(w http.ResponseWriter, r *http.Request, batch []wireRequest) {
		time.Sleep(100 * time.Millisecond)
		answerAll(w, r, batch)
	}))
	closed := make(chan struct{}, 1)
	closed <- struct{}{}
	server.Listener = oneAtATime{server.Listener, closed}
	server.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateClosed {
			closed <- struct{}{}
		}
	}
	server.Start()
	t.Cleanup(server.Close)
	requireDoubles(t, dial(t, server.URL, Options{Timeout: time.Second}), 16)
}

func BenchmarkStockServers(b *testing.B) {
	for _, kind := range stockServers {
		b.Run(kind, func(b *testing.B) {
			service := dial(b, stockServer(b, kind), Options{})
			for b.Loop() {
				requireDoubles(b, service, 16)
			}
		})
	}
}
