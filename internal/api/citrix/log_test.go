package citrix_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

func TestLogPage_isTheSameWhenDecodedQuickly(t *testing.T) {
	t.Parallel()
	const usual = `{"RecordId": "r", "UtcTimestamp": "2026-03-01T00:00:00Z", "Message": {"en-US": "hi"}, "AgentId": null}`
	for _, record := range []string{usual, `{}`, `null`, `7`, `{"message": "hi", "afterChanges": []}`, `{"agentId": 7}`, `{"utcTimestamp": "soon"}`} {
		body := []byte(`{"Items": [` + usual + `,` + record + `], "Count": 2, "EstimatedTotalItems": 9, "ContinuationToken": "next"}`)
		var want, got citrix.LogPage
		require.NoError(t, json.Unmarshal(body, &want))
		require.NoError(t, rest.Decode(body, &got))
		assert.Equal(t, want, got, record)
	}
}
