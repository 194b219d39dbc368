package listen_test

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/listen/listentest"
)

func TestLimits_largeBodiesAreAllAnsweredInLittleMemory(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("only Linux counts a Go program's heap as its data")
	}
	c := listentest.NewCommand(t, "ulimit -d 262144", "--output", os.DevNull, "--forward", listentest.NewTarget(t).URL, "--queue", t.TempDir()).Launch()
	var senders sync.WaitGroup
	for range 32 {
		senders.Go(func() { assert.Equal(t, http.StatusOK, c.PostCitrix(strings.Repeat("\x01", 1<<20))) })
	}
	assert.Equal(t, http.StatusOK, c.PostCitrix(listentest.LoginBody))
	senders.Wait()
}

func TestLimits_idleConnectionsStarveNoCallback(t *testing.T) {
	t.Parallel()
	c := listentest.NewCommand(t, "ulimit -n 256", "--partner-center", "--forward", listentest.NewTarget(t).URL).Launch()
	const healthz = "GET /healthz HTTP/1.1\r\nHost: a\r\n"
	for _, sent := range []string{healthz + "\r\n", "", healthz, "POST /none HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n"} {
		for range 260 {
			connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(c.URL, "http://"))
			require.NoError(t, err)
			t.Cleanup(func() { _ = connection.Close() })
			fmt.Fprint(connection, sent)
		}
		assert.Equal(t, http.StatusOK, c.PostCitrix(listentest.LoginBody))
	}
	assert.NotContains(t, c.Log.String(), "too many open files")
}
