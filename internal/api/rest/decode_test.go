package rest_test

import (
	"encoding/json"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/api/rest"
)

func TestTime_isTheSameInEverySpelling(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		"2026-03-01T09:30:00.493Z", "2026-03-01T09:30:00.493", "2026-03-01 09:30:00.493Z", "2026-03-01 09:30:00.4930000",
		"2026-03-01t09:30:00.493z", "2026-03-01 15:00:00.493+05:30", "2026-03-01T15:00:00.493+0530", "2026-03-01T04:30:00.493-05",
	} {
		var parsed rest.Time
		require.NoError(t, json.Unmarshal([]byte(strconv.Quote(text)), &parsed), text)
		assert.Equal(t, time.Date(2026, 3, 1, 9, 30, 0, 493e6, time.UTC), parsed.UTC(), text)
	}
}

func TestTime_isNeverGuessed(t *testing.T) {
	t.Parallel()
	for _, raw := range []string{`"01/03/2026 09:30:00"`, `"2026-03-01"`, `"2026-03-01 09:30:00 CST"`, `""`, `1772357400`} {
		assert.ErrorContains(t, json.Unmarshal([]byte(raw), new(rest.Time)), "unreadable time", raw)
	}
}

func TestText_decodesAStringAsEncodingJSONDoes(t *testing.T) {
	t.Parallel()
	for _, raw := range []string{`""`, `"plain"`, `"イベント"`, `"a\"b\\"`, `"\u00e9\n"`, "\"not UTF-8: \xff\"", `null`} {
		var text rest.Text
		var want string
		require.NoError(t, json.Unmarshal([]byte(raw), &text))
		require.NoError(t, json.Unmarshal([]byte(raw), &want))
		assert.Equal(t, want, string(text), raw)
	}
}
