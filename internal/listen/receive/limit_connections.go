package receive

import (
	"container/list"
	"context"
	"net"
	"sync"
	"time"
)

const (
	mostConnections = 2048
	// A connection is left alone for this long after it opens or is answered, as its request may be on the way.
	connectionGrace = time.Second / 2
)

// connectionLimit leaves each connection a second file descriptor, to forward its event with.
func connectionLimit() int { return min(max((fileLimit()-32)/2, 4), mostConnections) }

// doorman is a listener that keeps a bounded number of connections open. To make
// room it closes the one that has gone longest without an authenticated request.
type doorman struct {
	net.Listener
	limit int

	mu   sync.Mutex
	open int
	// idle holds each *guest that may be closed, the longest idle first.
	idle list.List
}

// LimitConnections returns a listener that keeps at most limit connections open.
func LimitConnections(listener net.Listener, limit int) net.Listener {
	return &doorman{Listener: listener, limit: limit}
}

type guest struct {
	net.Conn
	doorman *doorman
	// These are guarded by the doorman's lock. Place is nil while the guest is busy.
	place  *list.Element
	since  time.Time
	closed bool
}

// Accept holds one more connection than the limit, so that nobody is turned out but for someone who waits.
func (d *doorman) Accept() (net.Conn, error) {
	connection, err := d.Listener.Accept()
	if err != nil {
		return nil, err
	}
	g := &guest{Conn: connection, doorman: d}
	for {
		admitted, oldest := d.admit(g)
		switch {
		case admitted:
			return g, nil
		case oldest != nil:
			_ = oldest.Close()
		default:
			time.Sleep(10 * time.Millisecond)
		}
	}
}

// admit lets the guest in if there is room, or else returns one who may make room.
func (d *doorman) admit(g *guest) (admitted bool, oldest *guest) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.open < d.limit {
		d.open++
		g.place, g.since = d.idle.PushBack(g), time.Now()
		return true, nil
	}
	if front := d.idle.Front(); front != nil {
		if oldest, _ = front.Value.(*guest); time.Since(oldest.since) >= connectionGrace {
			return false, oldest
		}
	}
	return false, nil
}

func (g *guest) setBusy(busy bool) {
	g.doorman.mu.Lock()
	defer g.doorman.mu.Unlock()
	if g.place != nil {
		g.doorman.idle.Remove(g.place)
	}
	if g.place = nil; !busy && !g.closed {
		g.place, g.since = g.doorman.idle.PushBack(g), time.Now()
	}
}

func (g *guest) Close() error {
	g.doorman.mu.Lock()
	if !g.closed {
		g.closed = true
		g.doorman.open--
	}
	g.doorman.mu.Unlock()
	g.setBusy(true)
	return g.Conn.Close()
}

// CloseWrite lets the server end a refusal gently, as it does on a bare TCP connection.
func (g *guest) CloseWrite() error {
	if connection, ok := g.Conn.(*net.TCPConn); ok {
		return connection.CloseWrite()
	}
	return nil
}

type guestKey struct{}

// withGuest is a server's ConnContext.
func withGuest(ctx context.Context, connection net.Conn) context.Context {
	if secured, ok := connection.(interface{ NetConn() net.Conn }); ok {
		connection = secured.NetConn()
	}
	return context.WithValue(ctx, guestKey{}, connection)
}

// setBusy says whether a request's connection must stay open.
func setBusy(ctx context.Context, busy bool) {
	if g, ok := ctx.Value(guestKey{}).(*guest); ok {
		g.setBusy(busy)
	}
}
