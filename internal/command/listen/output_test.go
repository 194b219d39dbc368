package listen_test

import (
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/command/listen"
	"terraform-provider-subscriptions/internal/diskfile"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/listen/receive"
)

// disk is a writer that fails with ENOSPC once it has no room left.
type disk struct {
	listentest.Buffer
	room atomic.Int64
}

func (d *disk) Write(p []byte) (int, error) {
	written, _ := d.Buffer.Write(p[:min(int64(len(p)), d.room.Load())])
	if d.room.Add(-int64(written)); written < len(p) {
		return written, syscall.ENOSPC
	}
	return written, nil
}

func TestOutput_recoversFromAFullDisk(t *testing.T) {
	t.Parallel()
	var full disk
	full.room.Store(20)
	r := listentest.StartReceiver(t, receive.Receiver{Sinks: []receive.Sink{receive.ForEveryEvent(listen.Batched("the output", diskfile.Stream(&full).Append))}})
	assert.Equal(t, http.StatusServiceUnavailable, r.PostCitrix(listentest.LoginBody))
	assert.Equal(t, http.StatusServiceUnavailable, r.PostCitrix(listentest.LoginBody))
	assert.Contains(t, r.Log.String(), "no space left")

	full.room.Store(1 << 20)
	assert.Equal(t, http.StatusOK, r.PostCitrix(listentest.LoginBody))
	assert.Equal(t, http.StatusOK, r.PostCitrix(listentest.LoginBody))
	incomplete, complete, _ := strings.Cut(full.String(), "\n")
	assert.Len(t, incomplete, 20)
	assert.Len(t, listentest.ParseEvents(t, complete), 2)
}

func TestOutput_aStalledPipeDoesNotBlockForwarding(t *testing.T) {
	t.Parallel()
	target := listentest.NewTarget(t)
	c := listentest.NewCommand(t, "", "--forward", target.URL)
	output, err := c.StdoutPipe()
	require.NoError(t, err)
	c.Launch()

	overPipe := `{"Type": "A", "ChangeType": "B", "Number": 1, "Text": "` + strings.Repeat("x", 200<<10) + `"}`
	assert.Equal(t, []int{503, 503}, []int{c.PostCitrix(overPipe), c.PostCitrix(listentest.NumberedBody(2))})
	assert.Equal(t, []int{1, 2}, target.Numbers())
	status, _ := listentest.Get(t, c.URL+"/readyz")
	assert.Equal(t, http.StatusServiceUnavailable, status)

	var read listentest.Buffer
	go io.Copy(&read, output) //nolint:errcheck // it ends with the process
	listentest.Eventually(t, func() bool { return strings.Count(read.String(), "\n") == 2 }, func() string { return "the lines that waited are lost" })
	assert.Equal(t, http.StatusOK, c.PostCitrix(listentest.LoginBody))
	status, _ = listentest.Get(t, c.URL+"/readyz")
	assert.Equal(t, http.StatusOK, status)
}
