package log

import (
	"net/http"
	"sync/atomic"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
)

// serviceTime is the time by Citrix's clock at which a run began. A machine whose own clock is fast would otherwise
// move the cursor past records that do not exist yet.
type serviceTime struct{ first atomic.Pointer[time.Time] }

func (s *serviceTime) observe(reply rest.Reply) {
	if date, err := http.ParseTime(reply.Header.Get("Date")); err == nil {
		s.first.CompareAndSwap(nil, &date)
	}
}

// earlierOf returns t, or the service's time if that is known and earlier.
func (s *serviceTime) earlierOf(t time.Time) time.Time {
	if first := s.first.Load(); first != nil && first.Before(t) {
		return *first
	}
	return t
}
