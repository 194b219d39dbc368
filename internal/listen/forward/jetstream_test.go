package forward_test

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/nats-io/nkeys"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/listen/receive"
	"terraform-provider-subscriptions/internal/sandbox/pki"
)

// storedMessages returns every message of the stream.
func storedMessages(t *testing.T, stream jetstream.Stream) (messages []*jetstream.RawStreamMsg) {
	t.Helper()
	var last uint64
	listentest.RetryJetStream(t, func(ctx context.Context) error {
		info, err := stream.Info(ctx)
		if err == nil {
			last = info.State.LastSeq
		}
		return err
	})
	for sequence := range last {
		listentest.RetryJetStream(t, func(ctx context.Context) error {
			message, err := stream.GetMsg(ctx, sequence+1)
			if err == nil {
				messages = append(messages, message)
			}
			return err
		})
	}
	return messages
}

func TestJetStream_twoReplicasStoreEachEventOnceAsTheLeaderStops(t *testing.T) {
	t.Parallel()
	const events = 1000
	nodes := listentest.StartNATS(t, 3, nil)
	stream := listentest.CreateStream(t, nodes, jetstream.StreamConfig{Replicas: 3})
	leader := slices.IndexFunc(nodes, func(node *server.Server) bool {
		return node.JetStreamIsStreamLeader(server.DEFAULT_GLOBAL_ACCOUNT, "EVENTS")
	})
	require.GreaterOrEqual(t, leader, 0)

	// The direct replica is connected to the leader, so it also loses its connection. The other replica has a queue.
	direct := listentest.NewCommand(t, "", "--quiet", "--output", os.DevNull, "--forward", nodes[leader].ClientURL()+"/events").Launch()
	queued := listentest.NewCommand(t, "", "--quiet", "--output", os.DevNull, "--forward", nodes[(leader+1)%3].ClientURL()+"/events", "--queue", t.TempDir(), "--metrics-addr", "127.0.0.1:0").Launch()
	var accepted sync.Map
	var senders sync.WaitGroup
	for _, replica := range []*listentest.Command{direct, queued} {
		senders.Go(func() {
			// Both replicas get the first half of the events. Only the direct one gets the rest, so that the queued
			// replica cannot hide an event that the direct one loses.
			listentest.Flood(t.Context(), replica.URL, map[*listentest.Command]int{direct: events, queued: events / 2}[replica], func(number int) {
				if accepted.Store(number, true); replica == direct && number == events/4 {
					go nodes[leader].Shutdown()
				}
			})
		})
	}
	senders.Wait()
	nodes[leader].WaitForShutdown()
	listentest.Eventually(t, func() bool { return direct.PostCitrix(listentest.NumberedBody(events+1)) == http.StatusOK }, direct.Log.String)
	accepted.Store(events+1, true)
	listentest.Eventually(t, func() bool {
		_, metrics := listentest.Get(t, queued.WaitForLog(`Serving metrics" url=(\S+)`)[1])
		return strings.Contains(metrics, "listen_queue_length 0\n")
	}, queued.Log.String)

	times := map[int]int{}
	for _, message := range storedMessages(t, stream) {
		times[listentest.NumberOf(message.Data)]++
		assert.Equal(t, "events.com.citrix.cloud.Administrator.Login", message.Subject)
	}
	for number := range accepted.Range {
		assert.Equal(t, 1, times[number.(int)], "event %d", number)
	}
	assert.Greater(t, len(times), events/2)
}

func TestJetStream_startsWhileTheServerIsDownAndSaysWhatToFix(t *testing.T) {
	t.Parallel()
	port, folder := listentest.FreePort(t), t.TempDir()
	address := fmt.Sprintf("nats://127.0.0.1:%d/events", port)
	direct, queued := listentest.NewCommand(t, "", "--forward", address).Launch(), listentest.NewCommand(t, "", "--forward", address, "--queue", folder).Launch()
	sized := func(bytes int) string {
		return `{"Type": "A", "ChangeType": "B", "Text": "` + strings.Repeat("x", bytes) + `"}`
	}
	assert.Equal(t, []int{200, 200}, []int{queued.PostCitrix(sized(9000)), queued.PostCitrix(listentest.NumberedBody(1))})

	nodes := listentest.StartNATS(t, 1, func(options *server.Options) { options.Port, options.MaxPayload = port, 8000 })
	assert.Equal(t, http.StatusServiceUnavailable, direct.PostCitrix(listentest.LoginBody))
	direct.WaitForLog(`nats stream add EVENTS --subjects 'events.>'`)
	stream := listentest.CreateStream(t, nodes, jetstream.StreamConfig{MaxMsgSize: 4000})
	assert.Equal(t, []int{503, 503}, []int{direct.PostCitrix(sized(9000)), direct.PostCitrix(sized(5000))})
	direct.WaitForLog(`(?s)raise max_payload.*raise its max_msg_size`)

	listentest.Eventually(t, func() bool { return len(storedMessages(t, stream)) == 1 }, queued.Log.String)
	assert.Len(t, listentest.ParseEvents(t, acctest.ReadFile(t, filepath.Join(folder, "refused.jsonl"))), 1)
	assert.NotContains(t, direct.Log.String(), "Add --queue")
}

func TestJetStream_aSendersTextStaysPlainInTheSubject(t *testing.T) {
	nodes := listentest.StartNATS(t, 1, nil)
	stream := listentest.CreateStream(t, nodes, jetstream.StreamConfig{})
	client, err := forward.NewJetStream(forward.JetStreamConfig{URL: nodes[0].ClientURL() + "/events"}, slog.New(slog.DiscardHandler))
	require.NoError(t, err)
	defer client.Close()
	r := listentest.StartReceiver(t, receive.Receiver{Sinks: []receive.Sink{receive.ForEveryEvent(client.Publish)}})

	sent := 0
	property.Check(t, 60, func(rt *rapid.T) {
		kind := strings.Repeat(rapid.StringMatching(`[a.*> é$/\\]{1,8}`).Draw(rt, "type"), rapid.SampledFrom([]int{1, 1, 2000}).Draw(rt, "times"))
		sent++
		require.Equal(rt, http.StatusOK, r.PostCitrix(fmt.Sprintf(`{"Type": %q, "ChangeType": ">", "Number": %d}`, kind, sent)))
	})
	messages := storedMessages(t, stream)
	require.Len(t, messages, sent)
	for _, message := range messages {
		assert.Regexp(t, `^events\.com\.citrix\.cloud(\.[\w-]+)+$`, message.Subject)
	}
}

func TestJetStream_signsInWithACredentialsFile(t *testing.T) {
	t.Parallel()
	identity := func(create func() (nkeys.KeyPair, error)) (nkeys.KeyPair, string) {
		pair, err := create()
		require.NoError(t, err)
		public, err := pair.PublicKey()
		require.NoError(t, err)
		return pair, public
	}
	operator, operatorID := identity(nkeys.CreateOperator)
	account, accountID := identity(nkeys.CreateAccount)
	user, userID := identity(nkeys.CreateUser)
	accountToken, accountErr := jwt.NewAccountClaims(accountID).Encode(operator)
	userToken, userErr := jwt.NewUserClaims(userID).Encode(account)
	seed, seedErr := user.Seed()
	credentials, err := jwt.FormatUserConfig(userToken, seed)
	resolver := &server.MemAccResolver{}
	require.NoError(t, errors.Join(accountErr, userErr, seedErr, err, resolver.Store(accountID, accountToken)))
	node := listentest.StartNATS(t, 1, func(options *server.Options) {
		options.JetStream, options.TrustedKeys, options.AccountResolver = false, []string{operatorID}, resolver
	})[0]

	c := listentest.NewCommand(t, "", "--forward", node.ClientURL()+"/events")
	c.Env = append(c.Env, "LISTEN_NATS_CREDENTIALS_FILE="+listentest.WriteFile(t, filepath.Join(t.TempDir(), "user.creds"), string(credentials)))
	c.Launch()
	listentest.Eventually(t, func() bool {
		connections, err := node.Connz(&server.ConnzOptions{Username: true})
		return err == nil && len(connections.Conns) == 1 && connections.Conns[0].AuthorizedUser == userID
	}, c.Log.String)
}

func TestJetStream_overTLSPublishesOnlyToATrustedServer(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "darwin" {
		t.Skip("Go ignores SSL_CERT_FILE on darwin, so listen cannot be made to trust the test's server")
	}
	authority := pki.New(pki.Spec{Name: "Company authority", Authority: true})
	leaf := pki.New(pki.Spec{Hosts: []string{"127.0.0.1"}, Issuer: authority})
	nodes := listentest.StartNATS(t, 1, func(options *server.Options) {
		options.TLSConfig = &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{leaf.Raw}, PrivateKey: leaf.Key}}}
	})
	roots := listentest.WriteFile(t, filepath.Join(t.TempDir(), "company.crt"), string(authority.PEM()))
	stream := listentest.CreateStream(t, nodes, jetstream.StreamConfig{}, nats.RootCAs(roots))
	address := "tls://" + nodes[0].Addr().String() + "/events"

	trusting, untrusting := listentest.NewCommand(t, "", "--forward", address), listentest.NewCommand(t, "", "--forward", address)
	trusting.Env = append(trusting.Env, "SSL_CERT_FILE="+roots)
	assert.Equal(t, []int{200, 503}, []int{trusting.Launch().PostCitrix(listentest.NumberedBody(1)), untrusting.Launch().PostCitrix(listentest.NumberedBody(2))})
	untrusting.WaitForLog("signed by unknown authority")
	untrusting.WaitForLog("add that authority to the system's trust store")
	messages := storedMessages(t, stream)
	require.Len(t, messages, 1)
	assert.Equal(t, 1, listentest.NumberOf(messages[0].Data))
}
