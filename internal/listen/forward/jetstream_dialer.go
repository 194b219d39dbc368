package forward

import (
	"context"
	"net"

	"github.com/nats-io/nats.go"
)

// natsDialer opens the NATS client's sockets, and closes them when its context ends.
type natsDialer struct{ ctx context.Context }

func (d natsDialer) Dial(network, address string) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: nats.DefaultTimeout}).DialContext(d.ctx, network, address)
	if err != nil {
		return nil, err
	}
	return &natsSocket{conn, context.AfterFunc(d.ctx, func() { _ = conn.Close() })}, nil
}

// natsSocket closes itself when a write fails, which makes the client reconnect. The client would keep the socket, and
// on a dead one each waiting publisher would then block in turn, holding the lock that the client's pings need.
type natsSocket struct {
	net.Conn
	stopWatching func() bool
}

func (s *natsSocket) Write(p []byte) (int, error) {
	n, err := s.Conn.Write(p)
	if err != nil {
		_ = s.Close()
	}
	return n, err
}

func (s *natsSocket) Close() error {
	s.stopWatching()
	return s.Conn.Close()
}
