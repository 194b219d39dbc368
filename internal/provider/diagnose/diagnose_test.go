package diagnose

import (
	"errors"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
)

func TestDidYouMean_findsANameWithOneLetterDropped(t *testing.T) {
	names := []string{"subscription-updated", "subscription-active", "referral-updated", "related-referral-updated", "invoice-ready", "Domains"}
	property.Check(t, 200, func(t *rapid.T) {
		name := rapid.SampledFrom(names).Draw(t, "name")
		i := rapid.IntRange(0, len(name)-1).Draw(t, "position")
		require.Contains(t, DidYouMean(name[:i]+name[i+1:], names), "Did you mean "+strconv.Quote(name))
	})
}

func TestDidYouMean_isSilentWhenNothingIsNear(t *testing.T) {
	assert.Empty(t, DidYouMean("zzzzzz", []string{"invoice-ready"}))
	assert.Empty(t, DidYouMean("anything", nil))
}

func TestSentence_leavesAddressesAndAttributesAsTheyAre(t *testing.T) {
	for text, wanted := range map[string]string{
		"it is empty":                     "It is empty.",
		"ops@example.com is gone":         "ops@example.com is gone.",
		"partner_center.tenant_id is odd": "partner_center.tenant_id is odd.",
		"did you mean x?":                 "Did you mean x?",
	} {
		assert.Equal(t, wanted, Sentence(errors.New(text)))
	}
}
