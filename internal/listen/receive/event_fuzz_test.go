package receive_test

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/listen/receive"
	"terraform-provider-subscriptions/internal/mask"
)

// FuzzCallback checks that on each route any body becomes one valid event, which holds the raw body or each of its members.
func FuzzCallback(f *testing.F) {
	for _, c := range callbacks() {
		f.Add(c.body, "")
	}
	for _, body := range unparsable() {
		f.Add(body, "utf-16")
	}
	f.Add(`{"Type": "A", "ChangeType": "B", "AfterChange": "`+strings.Repeat("[", 20_000)+strings.Repeat("]", 20_000)+`"}`, "")
	f.Add(`{"Type": "Webhooks", "ChangeType": "B", "AfterChange": "{\"authHeaders\":\"a\",\"url\":\"https:\\/\\/u@example.com\\/a\"}"}`, "")

	f.Fuzz(func(t *testing.T, body, charset string) {
		for _, route := range []receive.Route{receive.Citrix(nil, nil), receive.PartnerCenter(nil, nil, nil), receive.TeamDrive(nil, nil)} {
			line, err := route.EventLine(body, fmt.Sprintf("application/json; charset=%+q", charset))
			require.NoError(t, err)
			require.True(t, utf8.Valid(line) && json.Valid(line), "%q", line)
			events := listentest.ParseEvents(t, string(line))
			require.Len(t, events, 1)

			switch data := string(events[0].Data()); {
			case route.String() == "/citrix" && strings.Contains(data, mask.Hidden):
			case events[0].DataContentType() != "application/json":
				require.Equal(t, body, data)
			case utf8.ValidString(body) && json.Valid([]byte(body)):
				require.ElementsMatch(t, unchangedMembers(t, body), unchangedMembers(t, data))
			}
		}
	})
}

type member struct {
	key   string
	value any
}

// rewrittenKey matches the members whose text becomes an object or a list.
var rewrittenKey = regexp.MustCompile(`(?i)^(BeforeChange|AfterChange|updated|status)$`)

// unchangedMembers returns what an event must keep of an object: each key in any letter case, and the values that are not rewritten.
func unchangedMembers(t *testing.T, text string) (members []member) {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var object map[string]any
	require.NoError(t, decoder.Decode(&object))
	for key, value := range object {
		if rewrittenKey.MatchString(key) {
			value = nil
		}
		members = append(members, member{strings.ToLower(strings.ToUpper(key)), value})
	}
	return members
}
