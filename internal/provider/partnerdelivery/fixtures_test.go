package partnerdelivery_test

import (
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"terraform-provider-subscriptions/internal/sandbox"
)

const address = "subscriptions_partner_center_delivery_test.test"

func deliveryTest(arguments string) string {
	return "resource \"subscriptions_partner_center_delivery_test\" \"test\" {\n" + arguments + "\n}\n"
}

// register registers a local receiver, and returns its count of calls. The receiver answers the first refusals calls
// with a 502 that quotes its URL.
func register(t *testing.T, box *sandbox.Sandbox, refusals int64) *atomic.Int64 {
	t.Helper()
	var calls atomic.Int64
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if calls.Add(1) <= refusals {
			http.Error(w, "Nothing behind "+r.RequestURI, http.StatusBadGateway)
		}
	}))
	t.Cleanup(receiver.Close)
	box.SetRegistration(&sandbox.Registration{URL: receiver.URL + "/partner-center/path-secret?key=query-secret", Events: []string{"Test-Created"}})
	return &calls
}
