package partnerwebhook_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	address   = "subscriptions_partner_center_webhook.test"
	ours      = "https://example.com/ours"
	theirHost = "https://billing.example.com"
	theirs    = theirHost + "/theirs"
)

// registration takes the events with spaces between them.
func registration(url, events, arguments string) string {
	return fmt.Sprintf("resource \"subscriptions_partner_center_webhook\" \"test\" {\n url = %q\n events = split(\" \", %q)\n%s\n}\n", url, events, arguments)
}

func foreign() *sandbox.Registration {
	return &sandbox.Registration{URL: theirs, Events: []string{"subscription-updated"}, Properties: map[string]string{"team": "billing"}}
}

func holds(t *testing.T, box *sandbox.Sandbox, url, events string) {
	t.Helper()
	live := box.Registration()
	require.NotNil(t, live)
	assert.Equal(t, url, live.URL)
	assert.ElementsMatch(t, strings.Fields(events), live.Events)
}
