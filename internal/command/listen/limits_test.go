package listen_test

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/listen/routing"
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

func TestLimits_theMostSubscribersFitInTheUsualLimitOnOpenFiles(t *testing.T) {
	t.Parallel()
	target := listentest.NewTarget(t)
	var forwards atomic.Int64
	target.Requires = func(http.Header, []byte) bool { return forwards.Add(1) > 0 }
	var blocks []string
	for i := range routing.MaxSubscribers {
		blocks = append(blocks, subscriber(fmt.Sprint("team", i), target.URL))
	}
	r := newRouter(t, blocks...)
	flags := []string{"--subscribers", r.file, "--queue", r.queue}

	c := listentest.NewCommand(t, "ulimit -n 128", flags...)
	require.Error(t, c.Run())
	assert.Contains(t, c.Log.String(), "raise ulimit -n")
	assert.NotContains(t, c.Log.String(), "damaged")

	c = listentest.NewCommand(t, "ulimit -n 1024", flags...).Launch()
	for range 600 {
		connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(c.URL, "http://"))
		require.NoError(t, err)
		t.Cleanup(func() { _ = connection.Close() })
	}
	post(t, c, 1, "north", "Domains")
	listentest.Eventually(t, func() bool {
		return forwards.Load() == routing.MaxSubscribers || strings.Contains(c.Log.String(), "ERROR")
	}, c.Log.String)
	assert.NotContains(t, c.Log.String(), "too many open files")
	assert.EqualValues(t, routing.MaxSubscribers, forwards.Load())
}
