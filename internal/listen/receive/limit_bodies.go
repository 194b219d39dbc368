package receive

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"net/http"
	"time"

	"golang.org/x/sync/semaphore"
)

// Most callbacks are small, and never wait. A large body waits twice: for a slot in which to be read, and for memory
// in which to be converted to an event, which can take forty times the body's size.
const (
	maxBodyBytes   = 1 << 20
	smallBodyBytes = 32 << 10
	// maxLargeReads applies to each route separately, so that unauthenticated callers on one route cannot delay
	// another route.
	maxLargeReads = 8
	// maxConvertingBytes limits the total size of the large bodies that are being converted, on all routes together.
	maxConvertingBytes = maxBodyBytes
	acquireTimeout     = 30 * time.Second
)

var errTooManyLargeBodies = errors.New("too many large bodies are waiting")

// bodyLimiter limits the memory that one route's requests use.
type bodyLimiter struct {
	reading, converting *semaphore.Weighted
	// readTimeout is how long a caller may take to send the body.
	readTimeout time.Duration
}

// read returns the request's body. Call release once the body is no longer needed, even if read returns an error.
func (l bodyLimiter) read(w http.ResponseWriter, request *http.Request) (body []byte, release func(), err error) {
	tooLarge, tooSlow := requestError{http.StatusRequestEntityTooLarge, "the body is over 1 MiB"}, requestError{http.StatusRequestTimeout, "the body broke off or came too slowly"}
	release = func() {}
	if request.ContentLength > maxBodyBytes {
		return nil, release, tooLarge
	}
	if body, err = io.ReadAll(io.LimitReader(request.Body, smallBodyBytes+1)); err != nil {
		return nil, release, tooSlow
	}
	if len(body) <= smallBodyBytes {
		return body, release, nil
	}

	if release, err = acquire(l.reading, 1); err != nil {
		return nil, release, err
	}
	// Restart the deadline, so that the wait for a slot does not count against the caller.
	_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(l.readTimeout))
	body, err = io.ReadAll(io.LimitReader(io.MultiReader(bytes.NewReader(body), request.Body), maxBodyBytes+1))
	switch {
	case len(body) > maxBodyBytes:
		return nil, release, tooLarge
	case err != nil:
		return nil, release, tooSlow
	default:
		return body, release, nil
	}
}

// unpack returns the content of a gzipped body, and any other body as it is. So it does a damaged one, which is then kept
// as it came. Call release as for read.
func (l bodyLimiter) unpack(body []byte) (content []byte, release func(), err error) {
	release = func() {}
	if !bytes.HasPrefix(body, []byte("\x1f\x8b")) {
		return body, release, nil
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(body))
	if err != nil {
		return body, release, nil //nolint:nilerr // see above
	}
	content, err = io.ReadAll(io.LimitReader(unpacked, smallBodyBytes+1))
	if err == nil && len(content) > smallBodyBytes {
		if len(body) <= smallBodyBytes { // a larger one has its slot already
			if release, err = acquire(l.reading, 1); err != nil {
				return nil, release, err
			}
		}
		content, err = io.ReadAll(io.LimitReader(io.MultiReader(bytes.NewReader(content), unpacked), maxBodyBytes+1))
	}
	switch {
	case len(content) > maxBodyBytes:
		return nil, release, requestError{http.StatusRequestEntityTooLarge, "the body unpacks to over 1 MiB"}
	case err != nil:
		return body, release, nil //nolint:nilerr // see above
	default:
		return content, release, nil
	}
}

// reserveMemory waits until there is enough memory to convert the body to an event.
func (l bodyLimiter) reserveMemory(body []byte) (release func(), err error) {
	if len(body) <= smallBodyBytes {
		return func() {}, nil
	}
	return acquire(l.converting, int64(len(body)))
}

func acquire(slots *semaphore.Weighted, weight int64) (release func(), err error) {
	ctx, cancel := context.WithTimeout(context.Background(), acquireTimeout)
	defer cancel()
	if slots.Acquire(ctx, weight) != nil {
		return func() {}, errTooManyLargeBodies
	}
	return func() { slots.Release(weight) }, nil
}
