package receive

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"time"

	"golang.org/x/sync/semaphore"
)

// An ordinary callback is small, and never waits. Large ones take turns twice:
// to be read, and to become an event, which can take forty times their size.
const (
	maxBodyBytes   = 1 << 20
	smallBodyBytes = 32 << 10
	// Each route has its own readers, so that strangers on one cannot hold up another.
	largeReaders = 8
	workingBytes = maxBodyBytes
	turnLimit    = 30 * time.Second
)

var errCrowded = errors.New("too many large bodies are waiting")

// bodyLimit bounds the memory of one route's requests.
type bodyLimit struct {
	reading, working *semaphore.Weighted
	// patience is how long a caller may take to send.
	patience time.Duration
}

// read returns the body, and what to call once it is no longer needed, even with an error.
func (l bodyLimit) read(w http.ResponseWriter, request *http.Request) (body []byte, done func(), err error) {
	tooLarge, tooSlow := refusal{http.StatusRequestEntityTooLarge, "the body is over 1 MiB"}, refusal{http.StatusRequestTimeout, "the body broke off or came too slowly"}
	done = func() {}
	if request.ContentLength > maxBodyBytes {
		return nil, done, tooLarge
	}
	if body, err = io.ReadAll(io.LimitReader(request.Body, smallBodyBytes+1)); err != nil {
		return nil, done, tooSlow
	}
	if len(body) <= smallBodyBytes {
		return body, done, nil
	}

	if done, err = takeTurn(l.reading, 1); err != nil {
		return nil, done, err
	}
	// The wait was not the caller's fault.
	_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(l.patience))
	body, err = io.ReadAll(io.LimitReader(io.MultiReader(bytes.NewReader(body), request.Body), maxBodyBytes+1))
	switch {
	case len(body) > maxBodyBytes:
		return nil, done, tooLarge
	case err != nil:
		return nil, done, tooSlow
	default:
		return body, done, nil
	}
}

// work waits until there is memory to make an event of the body.
func (l bodyLimit) work(body []byte) (done func(), err error) {
	if len(body) <= smallBodyBytes {
		return func() {}, nil
	}
	return takeTurn(l.working, int64(len(body)))
}

func takeTurn(turns *semaphore.Weighted, weight int64) (done func(), err error) {
	ctx, cancel := context.WithTimeout(context.Background(), turnLimit)
	defer cancel()
	if turns.Acquire(ctx, weight) != nil {
		return func() {}, errCrowded
	}
	return func() { turns.Release(weight) }, nil
}
