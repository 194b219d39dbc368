package textfile_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/textfile"
)

func TestText_detectsTheEncoding(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ content, want string }{
		"UTF-8":                 {"Zoë\r\nb\rc\n", "Zoë\nb\nc\n"},
		"UTF-8 with a mark":     {"\xef\xbb\xbfZoë", "Zoë"},
		"UTF-16 with a mark":    {"\xff\xfeZ\x00o\x00\xeb\x00", "Zoë"},
		"UTF-16LE":              {"Z\x00o\x00\xeb\x00", "Zoë"},
		"UTF-16BE":              {"\x00Z\x00o\x00\xeb", "Zoë"},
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
