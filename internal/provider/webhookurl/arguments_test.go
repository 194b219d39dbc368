package webhookurl_test

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/provider/webhookurl"
	"terraform-provider-subscriptions/internal/webhook"
)

const sent, other = "https://example.com/Sent", "https://example.com/other"

func TestNewChange_differsExactlyWhenTheURLMustBeSent(t *testing.T) {
	t.Parallel()
	type arguments = webhookurl.Arguments
	plain := func(url string) arguments { return arguments{URL: types.StringValue(url)} }
	writeOnly := func(url types.String, version int64) arguments {
		return arguments{URLWO: url, URLWOVersion: types.Int64Value(version)}
	}
	known, null, unknown := types.StringValue, types.StringNull(), types.StringUnknown()
	hidden := writeOnly(null, 1)

	for name, c := range map[string]struct {
		state, plan arguments
		isSent      bool
	}{
		"the same url":                  {plain(sent), plain(sent), false},
		"another url":                   {plain(sent), plain(other), true},
		"moved to url_wo":               {plain(sent), writeOnly(known(sent), 1), false},
		"moved to url_wo, and changed":  {plain(sent), writeOnly(known(other), 1), true},
		"moved to url":                  {hidden, plain(sent), false},
		"moved to url, and changed":     {hidden, plain(other), true},
		"another value, same version":   {hidden, writeOnly(known(other), 1), false},
		"unknown, same version":         {hidden, writeOnly(unknown, 1), false},
		"ignored, same version":         {hidden, writeOnly(null, 1), false},
		"the same value, a new version": {hidden, writeOnly(known(sent), 2), true},
		"ignored, a new version":        {hidden, writeOnly(null, 2), true},
	} {
		change := webhookurl.NewChange(c.plan, c.state, webhook.DigestOf(sent))
		assert.Equal(t, c.isSent, !change.Planned.Equal(change.Prior), name)
	}
}

func TestDigest_recognizesItsURLAndHoldsOnlyTheOrigin(t *testing.T) {
	t.Parallel()
	digest := webhook.DigestOf("https://user:password@Example.com/Sent?key=1")
	assert.True(t, digest.Matches("https://user:password@example.COM/Sent?key=1"))
	assert.False(t, digest.Matches("https://user:password@example.com/sent?key=1"))
	assert.Regexp(t, `^[A-Z2-7]{26} [0-9a-f]{64} https://example\.com$`, string(digest))
	first, second := webhook.DigestOf(sent), webhook.DigestOf(sent)
	assert.NotEqual(t, first, second, "each has its own salt")
	assert.False(t, webhook.Digest("").Matches(""))
}
