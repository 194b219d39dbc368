package forward_test

import (
	"net/http"
	"sync"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/listen/listentest"
)

const falseDuplicate = `{"stream": "EVENTS", "seq": 0, "duplicate": true}`

// scriptedStream acknowledges as a NATS 2.10 cluster does: once it has failed to store a message, it never stores
// another with the same ID.
type scriptedStream struct {
	url string

	mu       sync.Mutex
	failures int // how many more new IDs it fails to store
	lostIDs  map[string]bool
	repeats  int // how many messages came with one of lostIDs
	stored   []int
}

func startScriptedStream(t *testing.T, failures int, falseAck string) *scriptedStream {
	t.Helper()
	node := listentest.StartNATS(t, 1, func(options *server.Options) { options.JetStream = false })[0]
	s := &scriptedStream{url: node.ClientURL() + "/events", failures: failures, lostIDs: map[string]bool{}}
	connection, err := nats.Connect(node.ClientURL())
	require.NoError(t, err)
	t.Cleanup(connection.Close)
	_, err = connection.Subscribe("events.>", func(message *nats.Msg) {
		s.mu.Lock()
		defer s.mu.Unlock()
		ack := falseAck
		switch id := message.Header.Get(jetstream.MsgIDHeader); {
		case s.lostIDs[id]:
			s.repeats++
		case s.failures > 0:
			s.failures--
			s.lostIDs[id] = true
		default:
			s.stored, ack = append(s.stored, listentest.NumberOf(message.Data)), `{"stream": "EVENTS", "seq": 1}`
		}
		_ = message.Respond([]byte(ack))
	})
	require.NoError(t, err)
	require.NoError(t, connection.Flush())
	return s
}

func (s *scriptedStream) outcome() (stored []int, repeats int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.stored, s.repeats
}

func (s *scriptedStream) setFailures(count int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.failures = count
}

func (s *scriptedStream) waitForEvent(t *testing.T, c *listentest.Command) {
	t.Helper()
	listentest.Eventually(t, func() bool { stored, _ := s.outcome(); return stored != nil }, c.Log.String)
}

func TestJetStream_anAcknowledgementWithNoSequenceSendsAgainUnderANewID(t *testing.T) {
	t.Parallel()
	paths := map[string]func(*testing.T, *scriptedStream){
		"direct": func(t *testing.T, s *scriptedStream) {
			assert.Equal(t, http.StatusOK, listentest.NewCommand(t, "", "--forward", s.url).Launch().PostCitrix(listentest.NumberedBody(1)))
		},
		"queued": func(t *testing.T, s *scriptedStream) {
			c := listentest.NewCommand(t, "", "--forward", s.url, "--queue", t.TempDir()).Launch()
			assert.Equal(t, http.StatusOK, c.PostCitrix(listentest.NumberedBody(1)))
			s.waitForEvent(t, c)
		},
		"replayed": func(t *testing.T, s *scriptedStream) {
			output, err := runReplay(t, eventFile(t, eventLines(1)), "", s.url)
			assert.NoError(t, err, output)
		},
	}
	for path, send := range paths {
		for _, ack := range []string{falseDuplicate, `{"stream": "EVENTS"}`, `{"seq": 0, "duplicate": true}`} {
			t.Run(path+ack, func(t *testing.T) {
				t.Parallel()
				s := startScriptedStream(t, 2, ack)
				send(t, s)
				stored, repeats := s.outcome()
				assert.Equal(t, []int{1}, stored)
				assert.Zero(t, repeats)
			})
		}
	}
}

func TestJetStream_aLostIDIsEscapedAfterA503OrARestart(t *testing.T) {
	t.Parallel()
	const always = 1 << 30
	// Only the event's own ID is tried a second time.
	assertStored := func(t *testing.T, s *scriptedStream) {
		t.Helper()
		stored, repeats := s.outcome()
		assert.Equal(t, []int{1}, stored)
		assert.Equal(t, 1, repeats)
	}
	for name, restart := range map[string]bool{"the sender retries": false, "the sender retries after a restart": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := startScriptedStream(t, always, falseDuplicate)
			c := listentest.NewCommand(t, "", "--forward", s.url, "--forward-timeout", "3s").Launch()
			require.Equal(t, http.StatusServiceUnavailable, c.PostCitrix(listentest.NumberedBody(1)))
			c.WaitForLog("no sequence number")
			if restart {
				listentest.Terminate(t, c.Cmd)
				c = listentest.NewCommand(t, "", "--forward", s.url).Launch()
			}
			s.setFailures(0)
			require.Equal(t, http.StatusOK, c.PostCitrix(listentest.NumberedBody(1)))
			assertStored(t, s)
		})
	}
	t.Run("the queue keeps the event over a restart", func(t *testing.T) {
		t.Parallel()
		s := startScriptedStream(t, always, falseDuplicate)
		flags := []string{"--forward", s.url, "--forward-timeout", "1s", "--queue", t.TempDir()}
		c := listentest.NewCommand(t, "", flags...).Launch()
		require.Equal(t, http.StatusOK, c.PostCitrix(listentest.NumberedBody(1)))
		c.WaitForLog("no sequence number")
		listentest.Terminate(t, c.Cmd)
		s.setFailures(0)
		s.waitForEvent(t, listentest.NewCommand(t, "", flags...).Launch())
		stored, _ := s.outcome()
		assert.Equal(t, []int{1}, stored)
	})
}
