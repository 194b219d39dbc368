package forward_test

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/listen/listentest"
)

// isSoak reports whether to run the long form of a test, as make soak does.
func isSoak() bool { return os.Getenv("SOAK") != "" }

// cluster is three NATS servers that can each stop and start again.
type cluster struct {
	t       *testing.T
	nodes   []*server.Server
	options []*server.Options
	stream  jetstream.Stream
}

func startCluster(t *testing.T) *cluster {
	t.Helper()
	c := &cluster{t: t}
	c.nodes = listentest.StartNATS(t, 3, func(options *server.Options) {
		options.Port = listentest.FreePort(t)
		c.options = append(c.options, options.Clone())
	})
	c.stream = listentest.CreateStream(t, c.nodes, jetstream.StreamConfig{Replicas: 3})
	return c
}

// leader waits until all three servers hold the stream, and returns the index of its leader.
func (c *cluster) leader() (index int) {
	listentest.RetryJetStream(c.t, func(ctx context.Context) error {
		info, err := c.stream.Info(ctx)
		if err != nil {
			return err
		}
		index = slices.IndexFunc(c.options, func(options *server.Options) bool { return options.ServerName == info.Cluster.Leader })
		if index < 0 || len(info.Cluster.Replicas) < 2 || slices.ContainsFunc(info.Cluster.Replicas, func(peer *jetstream.PeerInfo) bool { return !peer.Current }) {
			return fmt.Errorf("the replicas have not caught up: %+v", info.Cluster)
		}
		return nil
	})
	return index
}

func (c *cluster) stop(index int) {
	c.nodes[index].Shutdown()
	c.nodes[index].WaitForShutdown()
}

func (c *cluster) start(index int) {
	c.nodes[index] = listentest.StartNATSNode(c.t, c.options[index].Clone())
}

// traffic sends new events to one listen from several senders. As Citrix does, it never sends an event twice.
type traffic struct {
	command          *listentest.Command
	accepted, failed atomic.Int64
	numbers          sync.Map // of the events answered 200
}

func (tr *traffic) send(ctx context.Context, next *atomic.Int64) {
	for rest.Sleep(ctx, 100*time.Millisecond) == nil {
		if number := int(next.Add(1)); tr.command.PostCitrix(listentest.NumberedBody(number)) == http.StatusOK {
			tr.numbers.Store(number, true)
			tr.accepted.Add(1)
		} else {
			tr.failed.Add(1)
		}
	}
}

func (tr *traffic) waitForRise(t *testing.T, counter *atomic.Int64, by int64) {
	t.Helper()
	goal := counter.Load() + by
	listentest.Eventually(t, func() bool { return counter.Load() >= goal }, tr.command.Log.String)
}

func TestJetStream_clusterHoldsEachAcceptedEventThroughItsLosses(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	flags := []string{"--quiet", "--output", os.DevNull, "--forward", c.nodes[0].ClientURL() + "/events"}
	direct := &traffic{command: listentest.NewCommand(t, "", flags...).Launch()}
	queued := &traffic{command: listentest.NewCommand(t, "", append(flags, "--queue", t.TempDir(), "--metrics-addr", "127.0.0.1:0")...).Launch()}
	ctx, stopSending := context.WithCancel(t.Context())
	var senders sync.WaitGroup
	defer senders.Wait()
	defer stopSending()
	var next atomic.Int64
	for range 4 {
		senders.Go(func() { direct.send(ctx, &next) })
	}
	senders.Go(func() { queued.send(ctx, &next) })
	waitForService := func() { direct.waitForRise(t, &direct.accepted, 10) }

	loseLeader := func(leader int) {
		c.stop(leader)
		waitForService()
		c.start(leader)
	}
	// The leader stays, so that it takes messages which it cannot replicate.
	loseQuorum := func(leader int) {
		c.stop((leader + 1) % 3)
		c.stop((leader + 2) % 3)
		direct.waitForRise(t, &direct.failed, 1)
		c.start((leader + 1) % 3)
		c.start((leader + 2) % 3)
	}
	loseLeaderAndItsStore := func(leader int) {
		c.stop(leader)
		require.NoError(t, os.RemoveAll(c.options[leader].StoreDir))
		waitForService()
		c.start(leader)
	}
	losses := []func(int){loseQuorum, loseLeaderAndItsStore}
	if isSoak() {
		losses = slices.Repeat(append(losses, loseLeader), 3)
	}
	for _, lose := range losses {
		waitForService()
		lose(c.leader())
	}
	waitForService()
	stopSending()
	senders.Wait()
	listentest.Eventually(t, func() bool {
		_, metrics := listentest.Get(t, queued.command.WaitForLog(`Serving metrics" url=(\S+)`)[1])
		return strings.Contains(metrics, "listen_queue_length 0\n")
	}, queued.command.Log.String)

	c.leader()
	messages, stored := storedMessages(t, c.stream), map[int]bool{}
	for _, message := range messages {
		stored[listentest.NumberOf(message.Data)] = true
	}
	for name, tr := range map[string]*traffic{"direct": direct, "queued": queued} {
		for number := range tr.numbers.Range {
			assert.True(t, stored[number.(int)], "%s event %d was answered 200, and is not in the stream", name, number)
		}
		assert.Positive(t, tr.accepted.Load())
		t.Logf("%s: %d answered 200, %d failed", name, tr.accepted.Load(), tr.failed.Load())
	}
	assert.Zero(t, queued.failed.Load())
	t.Logf("the stream has %d events in %d messages", len(stored), len(messages))
}
