package forward_test

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/listentest"
)

// startForgetfulProxy relays connections to an address. After forget, those that were open carry nothing more and stay
// open, while new ones work.
func startForgetfulProxy(t *testing.T, upstream string) (address string, forget func()) {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	var generation atomic.Int64
	relay := func(to io.Writer, from net.Conn, opened int64) {
		context.AfterFunc(t.Context(), func() { _ = from.Close() })
		for buffer := make([]byte, 1<<16); ; {
			n, err := from.Read(buffer)
			if err != nil || generation.Load() != opened {
				return
			}
			_, _ = to.Write(buffer[:n])
		}
	}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			if node, err := new(net.Dialer).DialContext(t.Context(), "tcp", upstream); err == nil {
				go relay(node, client, generation.Load())
				go relay(client, node, generation.Load())
			}
		}
	}()
	return listener.Addr().String(), func() { generation.Add(1) }
}

func TestJetStream_replacesASilentlyDeadConnection(t *testing.T) {
	t.Parallel()
	const publishers = 16
	for name, padding := range map[string]int{"small events": 0, "events that fill the socket's buffer": 900 << 10} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			nodes := listentest.StartNATS(t, 1, nil)
			stream := listentest.CreateStream(t, nodes, jetstream.StreamConfig{})
			address, forget := startForgetfulProxy(t, nodes[0].Addr().String())
			config := forward.JetStreamConfig{URL: "nats://" + address + "/events"}
			if !isSoak() {
				config.PingInterval = time.Second
			}
			client, err := forward.NewJetStream(config, slog.New(slog.DiscardHandler))
			require.NoError(t, err)
			defer client.Close()
			require.NoError(t, client.Publish(t.Context(), []byte(eventLines(0))))

			forget()
			start := time.Now()
			ctx, cancel := context.WithTimeout(t.Context(), 45*time.Second)
			defer cancel()
			publish := forward.WithTimeout(client.Publish, forward.DefaultJetStreamTimeout, "--forward-timeout")
			var running sync.WaitGroup
			for number := range publishers {
				running.Go(func() {
					line := fmt.Appendf(nil, `{"specversion":"1.0","id":"%d","type":"test","data":"%s"}`, number, strings.Repeat("x", padding))
					err := publish(ctx, line)
					for err != nil && ctx.Err() == nil {
						err = publish(ctx, line)
					}
					assert.NoError(t, err)
				})
			}
			running.Wait()
			t.Log("all were stored after", time.Since(start))
			info, err := stream.Info(t.Context())
			require.NoError(t, err)
			assert.EqualValues(t, publishers+1, info.State.Msgs)
		})
	}
}

func TestJetStream_opensAConnectionAgainThatTheClientClosedForGood(t *testing.T) {
	t.Parallel()
	var options *server.Options
	nodes := listentest.StartNATS(t, 1, func(o *server.Options) {
		o.Port, o.Authorization = listentest.FreePort(t), "right-secret"
		options = o.Clone()
	})
	stream := listentest.CreateStream(t, nodes, jetstream.StreamConfig{}, nats.Token("right-secret"))
	token := listentest.WriteFile(t, filepath.Join(t.TempDir(), "token"), "right-secret")
	c := listentest.NewCommand(t, "", "--forward", nodes[0].ClientURL()+"/events", "--forward-timeout", "1s", "--queue", t.TempDir(), "--metrics-addr", "127.0.0.1:0")
	c.Env = append(c.Env, "LISTEN_NATS_TOKEN_FILE="+token)
	c.Launch()
	waitForMetric := func(pattern string) {
		var metrics string
		listentest.Eventually(t, func() bool {
			_, metrics = listentest.Get(t, c.WaitForLog(`Serving metrics" url=(\S+)`)[1])
			return regexp.MustCompile(pattern).MatchString(metrics)
		}, func() string { return pattern + " is not in:\n" + metrics + c.Log.String() })
	}
	require.Equal(t, http.StatusOK, c.PostCitrix(listentest.NumberedBody(1)))
	waitForMetric(`result="sent"} 1`)

	// A wrong token leaves this connection open, and keeps the next one from opening.
	listentest.WriteFile(t, token, "wrong-secret")
	require.NoError(t, c.Process.Signal(syscall.SIGHUP))
	c.WaitForLog("Reloaded")
	// The client still knows the old limit, and the server answers a larger message with an error that ends the client.
	options.MaxPayload = 2000
	require.NoError(t, nodes[0].ReloadOptions(options))
	require.Equal(t, http.StatusOK, c.PostCitrix(strings.Repeat("x", 3000)))
	require.Equal(t, http.StatusOK, c.PostCitrix(listentest.NumberedBody(2)))
	c.WaitForLog("Connecting to NATS again.*Maximum Payload Violation")
	waitForMetric(`result="failed"} [1-9]`)

	listentest.WriteFile(t, token, "right-secret")
	require.NoError(t, c.Process.Signal(syscall.SIGHUP))
	waitForMetric(`(?s)result="refused"} 1.*result="sent"} 2`)
	assert.Len(t, storedMessages(t, stream), 2)
}

func TestJetStream_signsInWithATokenOrAPassword(t *testing.T) {
	t.Parallel()
	for variable, c := range map[string]struct {
		server func(*server.Options)
		client nats.Option
		env    []string
	}{
		"LISTEN_NATS_TOKEN":    {func(o *server.Options) { o.Authorization = "right-secret" }, nats.Token("right-secret"), nil},
		"LISTEN_NATS_PASSWORD": {func(o *server.Options) { o.Username, o.Password = "digest", "right-secret" }, nats.UserInfo("digest", "right-secret"), []string{"LISTEN_NATS_USER=digest"}},
	} {
		t.Run(variable, func(t *testing.T) {
			t.Parallel()
			nodes := listentest.StartNATS(t, 1, c.server)
			stream := listentest.CreateStream(t, nodes, jetstream.StreamConfig{}, c.client)
			launch := func(setting string) *listentest.Command {
				command := listentest.NewCommand(t, "", "--forward", nodes[0].ClientURL()+"/events", "--forward-timeout", "3s")
				command.Env = append(append(command.Env, c.env...), setting)
				return command.Launch() // which fails the test if a secret is logged
			}
			assert.Equal(t, http.StatusOK, launch(variable+"=right-secret").PostCitrix(listentest.NumberedBody(1)))

			file := listentest.WriteFile(t, filepath.Join(t.TempDir(), "value"), "wrong-secret\n")
			command := launch(variable + "_FILE=" + file)
			assert.Equal(t, http.StatusServiceUnavailable, command.PostCitrix(listentest.NumberedBody(2)))
			command.WaitForLog("(?i)authorization violation")
			listentest.WriteFile(t, file, "right-secret\r\n")
			require.NoError(t, command.Process.Signal(syscall.SIGHUP))
			assert.Equal(t, http.StatusOK, command.PostCitrix(listentest.NumberedBody(2)))
			assert.Len(t, storedMessages(t, stream), 2)
		})
	}
}

func TestJetStream_refusesAnUnclearSignIn(t *testing.T) {
	t.Parallel()
	file := listentest.WriteFile(t, filepath.Join(t.TempDir(), "value"), "file-secret\n")
	for settings, message := range map[string]string{
		"USER_FILE=FILE":                          "go together",
		"PASSWORD=a-secret":                       "go together",
		"TOKEN=a-secret USER=u PASSWORD=b-secret": "LISTEN_NATS_TOKEN and LISTEN_NATS_USER are different ways",
		"TOKEN=a-secret CREDENTIALS_FILE=FILE":    "LISTEN_NATS_CREDENTIALS_FILE and LISTEN_NATS_TOKEN are different ways",
		"TOKEN=a-secret TOKEN_FILE=FILE":          "both set",
		"USER=u PASSWORD_FILE=FILE.missing":       "cannot use LISTEN_NATS_PASSWORD_FILE",
	} {
		command := listentest.NewCommand(t, "", "--forward", "nats://127.0.0.1:1/events")
		for setting := range strings.FieldsSeq(settings) {
			command.Env = append(command.Env, "LISTEN_NATS_"+strings.Replace(setting, "=FILE", "="+file, 1))
		}
		require.Error(t, command.Run())
		assert.Contains(t, command.Log.String(), message)
		assert.NotContains(t, command.Log.String(), "-secret")
	}
}
