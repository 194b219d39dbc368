package textfile_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/textfile"
)

func TestText_readsEachEncodingThatAReleaseRead(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ content, want string }{
		"UTF-8":                 {"Zoë\r\nb\rc\n", "Zoë\nb\nc\n"},
		"UTF-8 with a mark":     {"\xef\xbb\xbfZoë", "Zoë"},
		"UTF-16 with a mark":    {"\xff\xfeZ\x00o\x00\xeb\x00", "Zoë"},
		"UTF-16LE":              {"Z\x00o\x00\xeb\x00,\x00a\x00", "Zoë,a"},
		"UTF-16LE with a title": {"\x00\x30\x00\x30\x00\x4e\x0d\x54\n\x00a\x00", "\u3000\u3000一名\na"},
		"UTF-16LE on one line":  {"{\x00}\x00", "{}"},
		"UTF-8 with zero bytes": {"a\x00\x00,b,,\x00c,\n\x00\x00\x00", "a\x00\x00,b,,\x00c,\n\x00\x00\x00"},
		"UTF-8, a late accent":  {strings.Repeat("a", 2000) + "ë", strings.Repeat("a", 2000) + "ë"},
		"UTF-16BE":              {"\x00Z\x00o\x00\xeb\x00\n\x00a", "Zoë\na"},
		"UTF-16 cut short":      {"\xff\xfeZ\x00o\x00\xeb", "Zo\ufffd"},
		"Windows-1252":          {"Zo\xeb\x92s\r\n", "Zoë’s\n"},
		"Windows-1252 with CR":  {"Zo\xeb\r", "Zoë\n"},
		"Mac Roman":             {"Zo\x91\r", "Zo\ufffd\n"},
		"two encodings":         {"Zoë Zo\xeb", "Zoë Zo\ufffd"},
		"already damaged UTF-8": {"Zo\ufffd", "Zo\ufffd"},
	} {
		assert.Equal(t, c.want, textfile.Text([]byte(c.content)), name)
	}
}
