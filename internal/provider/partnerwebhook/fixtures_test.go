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
	address    = "subscriptions_partner_center_webhook.test"
	managedURL = "https://example.com/ours"
	otherHost  = "https://billing.example.com"
	otherURL   = otherHost + "/theirs"
)

// registration declares the resource. The events are separated by spaces.
func registration(url, events, arguments string) string {
	list := `["` + strings.ReplaceAll(events, " ", `", "`) + `"]`
	return fmt.Sprintf("resource \"subscriptions_partner_center_webhook\" \"test\" {\n url = %q\n events = %s\n%s\n}\n", url, list, arguments)
}

func otherRegistration() *sandbox.Registration {
	return &sandbox.Registration{URL: otherURL, Events: []string{"subscription-updated"}, Properties: map[string]string{"team": "billing"}}
}

func assertRegistration(t *testing.T, box *sandbox.Sandbox, url, events string) {
	t.Helper()
	live := box.Registration()
	require.NotNil(t, live)
	assert.Equal(t, url, live.URL)
	assert.ElementsMatch(t, strings.Fields(events), live.Events)
}
