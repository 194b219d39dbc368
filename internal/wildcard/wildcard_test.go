package wildcard_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/wildcard"
)

func TestMatch_agreesWithARegularExpression(t *testing.T) { //nolint:paralleltest // see property.Check
	property.Check(t, 2000, func(t *rapid.T) {
		pattern, text := rapid.StringMatching(`[aAb./?*]{0,6}`).Draw(t, "pattern"), rapid.StringMatching(`[aAb./]{0,6}`).Draw(t, "text")
		expression := regexp.MustCompile("(?i)^" + strings.ReplaceAll(regexp.QuoteMeta(pattern), `\*`, ".*") + "$")
		assert.Equal(t, expression.MatchString(text), wildcard.Match(pattern, text))
		assert.True(t, wildcard.Match(pattern, strings.ReplaceAll(pattern, "*", text)))
	})
}
