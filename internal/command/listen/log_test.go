package listen_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/command/listen"
	"terraform-provider-subscriptions/internal/listen/listentest"
)

func TestLogWriter_neverBlocksAndSaysWhatItDropped(t *testing.T) {
	t.Parallel()
	reader, writer := io.Pipe()
	log := listen.NewLogWriter(writer)
	for range 20 {
		fmt.Fprintln(log, strings.Repeat("x", 1<<20))
	}
	var read listentest.Buffer
	go io.Copy(&read, reader) //nolint:errcheck // it ends with the pipe
	listentest.Eventually(t, func() bool { return strings.Contains(read.String(), "Dropped log lines") }, func() string { return "it says nothing" })
	require.NoError(t, writer.Close())
}

func TestLog_showsEventsWarningsAndRefusals(t *testing.T) {
	t.Parallel()
	target := listentest.NewTarget(t)
	c := listentest.NewCommand(t, "", "--forward", "http://127.0.0.1:1", "--forward", target.URL+"/path-secret", "--partner-center", "--metrics-addr", "127.0.0.1:0")
	c.Env = c.Env[:2]
	c.Launch().WaitForLog(`(?s)--forward is given more than once.*Add --queue.*Set LISTEN_PARTNER_CENTER_TOKEN`)

	c.PostCitrix(listentest.LoginBody)
	c.Post("/hooks/teamdrive/"+listentest.Token, "")
	c.Post("/"+listentest.Token, "")
	c.Post("/citrix", listentest.LoginBody)
	target.Status.Store(http.StatusBadRequest)
	c.PostCitrix(listentest.LoginBody)
	c.WaitForLog(`(?s)Received an event" type=com.citrix.cloud.Administrator.Login id=\w{64}.*path=/hooks status=404.*path=/\{token\} .*answered 400: No, to `)

	_, metrics := listentest.Get(t, c.WaitForLog(`Serving metrics" url=(\S+)`)[1])
	for _, line := range []string{
		`listen_callbacks_total{route="/citrix",status="200"} 1`, `listen_callbacks_total{route="/citrix",status="401"} 1`, `listen_callbacks_total{route="/citrix",status="503"} 1`,
		`listen_callbacks_total{route="none",status="404"} 2`, `listen_forwards_total{result="sent"} 1`, `listen_forwards_total{result="refused"} 1`,
	} {
		assert.Contains(t, metrics, line+"\n")
	}

	quiet := listentest.NewCommand(t, "", "--quiet").Launch()
	quiet.PostCitrix(listentest.LoginBody)
	listentest.Terminate(t, quiet.Cmd)
	assert.NotRegexp(t, "Received|WARN", quiet.Log.String())
}
