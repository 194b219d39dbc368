package mask_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/mask"
)

func TestURLs_keepsOnlyTheSchemeAndHost(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"https://example.com/":                         "https://example.com/",
		"HTTP://example.com:8080?key=s":                "HTTP://example.com:8080/********",
		"https://kim:p@ss@example.com":                 "https://example.com/********",
		"From https://a.test/s to https://[::1]/s now": "From https://a.test/******** to https://[::1]/******** now",
		`{\"u\":\"https:\\/\\/a.test\\/s\",\"n\":1}`:   `{\"u\":\"https:\\/\\/a.test/********\",\"n\":1}`,
	} {
		assert.Equal(t, want, mask.URLs(text))
	}
}

func TestEvent_hidesAWebhooksURLAtAnyDepthAndStaysJSON(t *testing.T) {
	t.Parallel()
	property.Check(t, 300, func(t *rapid.T) {
		url := rapid.StringMatching(`https://(kim:[a-z&+]{0,3}s3cr3t@)?example\.com[/?#][!#-\[\]-~]{0,8}s3cr3t`).Draw(t, "url")
		change, _ := json.Marshal(map[string]string{"Url": url, "Name": "kept"})
		for range rapid.IntRange(0, 3).Draw(t, "nestings") {
			if rapid.Bool().Draw(t, "escaped slashes") && change[0] == '{' {
				change = []byte(strings.ReplaceAll(string(change), "/", `\/`))
			}
			change, _ = json.Marshal(string(change))
		}
		body := map[string]json.RawMessage{"Type": []byte(`"Webhooks"`), "AfterChange": change}
		whole, _ := json.Marshal(body)
		mask.Event(body)
		for _, masked := range [][]byte{body["AfterChange"], mask.UnparsedEvent(whole)} {
			require.True(t, json.Valid(masked), "%s", masked)
			require.NotContains(t, string(masked), "s3cr3t")
			require.Contains(t, string(masked), "example.com/"+mask.Hidden)
			require.Contains(t, string(masked), "kept")
		}
	})
}

func TestEvent_aboutSomethingElseKeepsItsURLs(t *testing.T) {
	t.Parallel()
	const change = `{"Text": "About webhooks", "Url": "https://example.com/news"}`
	body := map[string]json.RawMessage{"Type": []byte(`"Notifications"`), "AfterChange": []byte(change)}
	mask.Event(body)
	assert.JSONEq(t, change, string(body["AfterChange"]))
}
