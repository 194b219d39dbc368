package admin_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// throttlingService answers 429 to its first requests, and records how many it was serving at the 70th.
type throttlingService struct {
	throttled                    int64
	requests, inFlight, lateLoad atomic.Int64
}

func (s *throttlingService) RoundTrip(*http.Request) (*http.Response, error) {
	number := s.requests.Add(1)
	s.inFlight.Add(1)
	time.Sleep(time.Second / 2)
	if number == 70 {
		s.lateLoad.Store(s.inFlight.Load())
	}
	time.Sleep(time.Second / 2)
	s.inFlight.Add(-1)

	reply := &http.Response{StatusCode: http.StatusOK, Header: http.Header{}, Body: io.NopCloser(strings.NewReader(`{"accessType": "Custom", "policies": []}`))}
	if number <= s.throttled {
		reply.StatusCode, reply.Header = http.StatusTooManyRequests, http.Header{"Retry-After": {"1"}}
	}
	return reply, nil
}

func TestWithCustomAccess_slowsDownAfterA429(t *testing.T) {
	t.Parallel()
	var rows []admin.Row
	for i := range 100 {
		who := admin.Person{UserID: fmt.Sprint(i), Type: citrix.User, ProviderType: citrix.CitrixSts, Status: admin.Active}
		rows = append(rows, admin.Row{Person: who, AccessType: citrix.Custom})
	}
	for throttled, want := range map[int64]int64{0: 10, 4: 6, 15: 1} {
		synctest.Test(t, func(t *testing.T) {
			service := &throttlingService{throttled: throttled}
			client := citrix.New(citrix.Config{Environment: citrix.Environment{}.WithAPIURL("http://127.0.0.1"), AccessToken: "t"},
				rest.Options{MaxRetries: 5, Timeout: time.Minute, Clock: rest.SystemClock{}, Transport: service})
			read, err := admin.NewCustomer(client).WithCustomAccess(t.Context(), rows)
			require.NoError(t, err)
			assert.Len(t, read, len(rows))
			assert.Equal(t, want, service.lateLoad.Load(), "after %d", throttled)
		})
	}
}
