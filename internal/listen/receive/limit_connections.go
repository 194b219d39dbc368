package receive

import (
	"container/list"
	"context"
	"net"
	"sync"
	"time"
)

const (
	maxConnections = 2048
	// connectionGrace is how long a connection is safe from being closed after it opens or gets a reply. Its next
	// request may already be on the way.
	connectionGrace = time.Second / 2
)

// connectionLimit returns how many connections may be open. It allows two file descriptors for each: one for the
// connection, and one for forwarding its event.
func connectionLimit() int { return min(max((fileLimit()-32)/2, 4), maxConnections) }

// limitedListener keeps a limited number of connections open. To make room for a new one, it closes the connection
// that has been idle longest. A connection counts as idle unless it is serving an authenticated request.
type limitedListener struct {
	net.Listener
	limit int

	mu   sync.Mutex
	open int
	// idle lists the *trackedConn values that may be closed, with the one that has been idle longest first.
	idle list.List
}

// LimitConnections returns a listener that keeps at most limit connections open.
func LimitConnections(listener net.Listener, limit int) net.Listener {
	return &limitedListener{Listener: listener, limit: limit}
}

// trackedConn is a connection that reports to its limitedListener when it is busy, idle or closed.
type trackedConn struct {
	net.Conn
	listener *limitedListener
	// The listener's mutex guards these fields. idleElement is nil while the connection is busy.
	idleElement *list.Element
	idleSince   time.Time
	closed      bool
}

// Accept accepts a connection first and makes room for it afterwards, so that an idle connection is closed only when a
// new one is waiting. One connection more than the limit can therefore be open.
func (l *limitedListener) Accept() (net.Conn, error) {
	connection, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	c := &trackedConn{Conn: connection, listener: l}
	for {
		added, oldest := l.tryAdd(c)
		switch {
		case added:
			return c, nil
		case oldest != nil:
			_ = oldest.Close()
		default:
			time.Sleep(10 * time.Millisecond)
		}
	}
}

// tryAdd counts the connection as open if there is room. Otherwise it returns an idle connection that may be closed to
// make room, or nil if there is none.
func (l *limitedListener) tryAdd(c *trackedConn) (added bool, oldest *trackedConn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.open < l.limit {
		l.open++
		c.idleElement, c.idleSince = l.idle.PushBack(c), time.Now()
		return true, nil
	}
	if front := l.idle.Front(); front != nil {
		if oldest, _ = front.Value.(*trackedConn); time.Since(oldest.idleSince) >= connectionGrace {
			return false, oldest
		}
	}
	return false, nil
}

func (c *trackedConn) setBusy(busy bool) {
	c.listener.mu.Lock()
	defer c.listener.mu.Unlock()
	if c.idleElement != nil {
		c.listener.idle.Remove(c.idleElement)
	}
	if c.idleElement = nil; !busy && !c.closed {
		c.idleElement, c.idleSince = c.listener.idle.PushBack(c), time.Now()
	}
}

func (c *trackedConn) Close() error {
	c.listener.mu.Lock()
	if !c.closed {
		c.closed = true
		c.listener.open--
	}
	c.listener.mu.Unlock()
	c.setBusy(true) // this takes it off the idle list
	return c.Conn.Close()
}

// CloseWrite lets net/http half-close the connection after a refusal, as it does with a plain TCP connection, so that
// the caller can read the reply.
func (c *trackedConn) CloseWrite() error {
	if connection, ok := c.Conn.(*net.TCPConn); ok {
		return connection.CloseWrite()
	}
	return nil
}

type connKey struct{}

// withConn is an http.Server's ConnContext. It stores the connection in the context, for setBusy.
func withConn(ctx context.Context, connection net.Conn) context.Context {
	if tlsConn, ok := connection.(interface{ NetConn() net.Conn }); ok {
		connection = tlsConn.NetConn()
	}
	return context.WithValue(ctx, connKey{}, connection)
}

// setBusy marks the request's connection as busy or idle. A busy connection is never closed to make room.
func setBusy(ctx context.Context, busy bool) {
	if c, ok := ctx.Value(connKey{}).(*trackedConn); ok {
		c.setBusy(busy)
	}
}
