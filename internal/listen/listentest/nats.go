package listentest

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/require"
)

// FreePort returns a loopback port that is not in use.
func FreePort(tb testing.TB) int {
	tb.Helper()
	listener, err := new(net.ListenConfig).Listen(tb.Context(), "tcp", "127.0.0.1:0")
	require.NoError(tb, err)
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

// StartNATS starts real NATS servers on loopback. More than one form a cluster.
func StartNATS(tb testing.TB, count int, adjust func(*server.Options)) (nodes []*server.Server) {
	tb.Helper()
	var routes []*url.URL
	for range count {
		routes = append(routes, &url.URL{Scheme: "nats", Host: fmt.Sprint("127.0.0.1:", FreePort(tb))})
	}
	for i, route := range routes {
		options := &server.Options{ServerName: fmt.Sprint("node-", i), Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: tb.TempDir(), NoSigs: true, NoLog: true}
		if port, _ := strconv.Atoi(route.Port()); count > 1 {
			options.Cluster, options.Routes = server.ClusterOpts{Name: "test", Host: "127.0.0.1", Port: port}, routes
		}
		if adjust != nil {
			adjust(options)
		}
		nodes = append(nodes, StartNATSNode(tb, options))
	}
	return nodes
}

// StartNATSNode starts one server, which runs until the test ends.
func StartNATSNode(tb testing.TB, options *server.Options) *server.Server {
	tb.Helper()
	node, err := server.NewServer(options)
	require.NoError(tb, err)
	node.Start()
	tb.Cleanup(func() {
		node.Shutdown()
		node.WaitForShutdown()
	})
	require.True(tb, node.ReadyForConnections(time.Minute))
	return node
}

// RetryJetStream repeats a call until it succeeds, because calls fail while the cluster has no leader.
func RetryJetStream(tb testing.TB, call func(context.Context) error) {
	tb.Helper()
	var err error
	Eventually(tb, func() bool {
		ctx, cancel := context.WithTimeout(tb.Context(), 2*time.Second)
		defer cancel()
		err = call(ctx)
		return err == nil
	}, func() string { return err.Error() })
}

// CreateStream creates the stream EVENTS, for the subjects "events.>".
func CreateStream(tb testing.TB, nodes []*server.Server, config jetstream.StreamConfig, options ...nats.Option) (stream jetstream.Stream) {
	tb.Helper()
	connection, err := nats.Connect(nodes[0].ClientURL(), append(options, nats.MaxReconnects(-1), nats.ReconnectWait(100*time.Millisecond))...)
	require.NoError(tb, err)
	tb.Cleanup(connection.Close)
	client, err := jetstream.New(connection)
	require.NoError(tb, err)
	config.Name, config.Subjects, config.Duplicates = "EVENTS", []string{"events.>"}, time.Hour
	RetryJetStream(tb, func(ctx context.Context) (err error) {
		stream, err = client.CreateOrUpdateStream(ctx, config)
		return err
	})
	return stream
}
