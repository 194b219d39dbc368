package citrixwebhook_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func fiftyWebhooks() string { return webhook(firstURL+"/${count.index}", "count = 50") }

func TestCreate_fiftyWebhooksShareListRequests(t *testing.T) {
	t.Parallel()
	w := acctest.NewWithBinary(t, sandbox.Behaviour{})
	w.Config(fiftyWebhooks()).Run("apply").Succeeds()
	assert.Len(t, w.Box.Webhooks(), 50)
	assert.LessOrEqual(t, w.Box.Requests(), 80)
}

func BenchmarkCreateWebhooks(b *testing.B) {
	const latency = 100 * time.Millisecond
	w := acctest.NewWithBinary(b, sandbox.Behaviour{Latency: latency}).Config(fiftyWebhooks())
	began := time.Now()
	w.Run("apply").Succeeds()
	took := time.Since(began)

	b.ReportMetric(0, "ns/op")
	b.ReportMetric(took.Seconds(), "wall-s")
	b.ReportMetric(float64(w.Box.Requests()), "requests")
	b.ReportMetric(took.Seconds()/(50*latency).Seconds(), "x-in-turn")
}
