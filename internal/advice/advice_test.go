package advice

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAfter_givesTwoSentences(t *testing.T) {
	t.Parallel()
	for happened, wanted := range map[string]string{
		"it has no end":                      "it has no end. Try again.",
		"Access is denied.":                  "Access is denied. Try again.",
		"did you mean x?":                    "did you mean x? Try again.",
		"it failed\nacme: so did this":       "it failed\nacme: so did this.\nTry again.",
		"It failed.\nReason: Not today":      "It failed.\nReason: Not today\nTry again.",
		"It failed.\nFor support: ID 12-345": "It failed.\nFor support: ID 12-345\nTry again.",
	} {
		cause := errors.New(happened)
		err := After(cause, "Try again.")
		assert.EqualError(t, err, wanted)
		assert.ErrorIs(t, err, cause)
		assert.Equal(t, happened, Join(happened, ""))
	}
}
