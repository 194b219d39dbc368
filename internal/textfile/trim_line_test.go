package textfile_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/textfile"
)

func TestOneLine_leavesNothingThatATerminalActsOn(t *testing.T) {
	t.Parallel()
	assert.Equal(t, "Zoë Kim", textfile.OneLine(" Zoë \r\n\tKim "))
	for text, wanted := range map[string]string{
		"a\x1b[2Jb\u009bc":      "a [2Jb c",
		"a\u202eb\u2028\u200bc": "a b c",
		"a\x9bb":                "ab",
	} {
		assert.Equal(t, wanted, textfile.OneLine(text))
	}
}
