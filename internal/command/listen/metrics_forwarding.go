package listen

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"

	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/queue"
)

// forwardingMetrics collects the series of each destination. A subscriber's have the label subscriber. Those of the
// --forward target have none, as in every release.
type forwardingMetrics struct {
	// destinations has each *destinationMetrics as a key.
	destinations sync.Map
}

type destinationMetrics struct {
	subscriber string
	// queue is nil if events are forwarded directly.
	queue                 *queue.Queue
	sent, failed, refused atomic.Int64
	remove                func()
}

func (m *forwardingMetrics) add(subscriber string, q *queue.Queue) *destinationMetrics {
	added := &destinationMetrics{subscriber: subscriber, queue: q}
	added.remove = func() { m.destinations.Delete(added) }
	m.destinations.Store(added, nil)
	return added
}

// count wraps a target, and counts the result of each attempt to forward an event.
func (m *destinationMetrics) count(target forward.Target) forward.Target {
	return func(ctx context.Context, line []byte) error {
		err := target(ctx, line)
		switch {
		case err == nil:
			m.sent.Add(1)
		case forward.IsRefused(err):
			m.refused.Add(1)
		default:
			m.failed.Add(1)
		}
		return err
	}
}

// Describe describes nothing, which lets the series of one metric differ in their labels.
func (*forwardingMetrics) Describe(chan<- *prometheus.Desc) {}

// Collect implements prometheus.Collector.
func (m *forwardingMetrics) Collect(series chan<- prometheus.Metric) {
	for destination := range m.destinations.Range {
		destination.(*destinationMetrics).collect(series)
	}
}

func (m *destinationMetrics) collect(series chan<- prometheus.Metric) {
	labels := prometheus.Labels{}
	if m.subscriber != "" {
		labels["subscriber"] = m.subscriber
	}
	forwards := prometheus.NewDesc("listen_forwards_total", "Attempts to forward an event, by result: sent, failed or refused.", []string{"result"}, labels)
	for result, count := range map[string]int64{"sent": m.sent.Load(), "failed": m.failed.Load(), "refused": m.refused.Load()} {
		series <- prometheus.MustNewConstMetric(forwards, prometheus.CounterValue, float64(count), result)
	}
	if m.queue == nil {
		return
	}
	gauge := func(name, help string, value float64) {
		series <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, nil, labels), prometheus.GaugeValue, value)
	}
	damaged := 0.0
	if m.queue.IsDamaged() {
		damaged = 1
	}
	gauge("listen_queue_length", "Events that wait in the queue.", float64(m.queue.Len()))
	gauge("listen_queue_bytes", "The size of the events that wait. At 1 GiB the queue is full.", float64(m.queue.Bytes()))
	gauge("listen_queue_age_seconds", "How long the oldest event in the queue has waited.", m.queue.Age().Seconds())
	gauge("listen_queue_damaged", "1 if the queue was found changed, cut short or removed, or cannot be opened again, and otherwise 0.", damaged)
}
