package receive_test

import (
	"context"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/cloudevent"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/listen/receive"
)

func TestReceiver_refusesWithNothingWritten(t *testing.T) {
	t.Parallel()
	r := listentest.StartReceiver(t, receive.Receiver{})
	for _, header := range []string{"", "Basic", listentest.CitrixHeader + "x", strings.ToLower(listentest.CitrixHeader), listentest.Token} {
		assert.Equal(t, http.StatusUnauthorized, r.Post("/citrix", listentest.LoginBody, "Authorization", header), header)
	}
	for _, path := range []string{"/teamdrive", "/teamdrive/", "/teamdrive/wrong-secret", "/teamdrive/" + listentest.Token + "x", "/teamdrive/" + listentest.Token + "/more"} {
		assert.Equal(t, http.StatusUnauthorized, r.Post(path, listentest.LoginBody, "Authorization", listentest.CitrixHeader), path)
	}
	assert.Equal(t, http.StatusNotFound, r.Post("/partner-center", listentest.LoginBody))

	over := listentest.LoginBody + strings.Repeat(" ", 1<<20+1-len(listentest.LoginBody))
	assert.Equal(t, http.StatusRequestEntityTooLarge, r.Post("/citrix", over, "Authorization", listentest.CitrixHeader))
	assert.Equal(t, http.StatusUnauthorized, r.Post("/citrix", over))
	ofUnknownLength := io.MultiReader(strings.NewReader(over))
	assert.Equal(t, http.StatusRequestEntityTooLarge, listentest.Post(t.Context(), http.DefaultTransport, r.URL+"/teamdrive/"+listentest.Token, ofUnknownLength))
	assert.Empty(t, r.Output.String())

	assert.Equal(t, http.StatusOK, r.PostCitrix(over[:1<<20]))
	assert.Len(t, r.Events(), 1)
}

func TestReceiver_hangsUpOnASlowClient(t *testing.T) {
	t.Parallel()
	r := listentest.StartReceiver(t, receive.Receiver{ReadTimeout: 50 * time.Millisecond})
	for _, sent := range []string{"POST /citrix HTTP/1.1\r\n", "POST /teamdrive/" + listentest.Token + " HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n{}"} {
		connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(r.URL, "http://"))
		require.NoError(t, err)
		_, err = io.WriteString(connection, sent)
		require.NoError(t, err)
		answer, _ := io.ReadAll(connection)
		assert.NotContains(t, string(answer), "200 OK")
		assert.NoError(t, connection.Close())
	}
	assert.Empty(t, r.Output.String())
}

func TestReceiver_drainsWhenStopped(t *testing.T) {
	t.Parallel()
	entered, release := make(chan struct{}), make(chan struct{})
	r := listentest.StartReceiver(t, receive.Receiver{Sinks: []receive.Sink{func(ctx context.Context, _ cloudevent.Event, _ []byte) error {
		close(entered)
		<-release
		return ctx.Err()
	}}})
	status, stopped := make(chan int), make(chan error, 1)
	go func() { status <- r.PostCitrix(listentest.LoginBody) }()
	<-entered
	go func() { stopped <- r.Stop() }()

	require.Eventually(t, func() bool { return r.Post("/none", "") == 0 }, time.Minute, time.Millisecond, "it takes no new request")
	assert.Empty(t, stopped)
	close(release)
	assert.Equal(t, http.StatusOK, <-status)
	assert.NoError(t, <-stopped)
}
