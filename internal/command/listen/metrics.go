package listen

import (
	"context"
	"net"
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/queue"
	"terraform-provider-subscriptions/internal/listen/receive"
)

// Metrics holds listen's Prometheus metrics. Users' alerts depend on their names, so never change one.
type Metrics struct {
	registry            *prometheus.Registry
	callbacks, forwards *prometheus.CounterVec
}

// NewMetrics returns metrics in a registry of their own.
func NewMetrics() *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return promauto.With(registry).NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	return &Metrics{
		registry:  registry,
		callbacks: counter("listen_callbacks_total", "Callbacks, by route and by the status of the answer.", "route", "status"),
		forwards:  counter("listen_forwards_total", "Attempts to forward an event, by result: sent, failed or refused.", "result"),
	}
}

// Serve serves /metrics until the listener is closed. It allows only a few connections, so that scrapers cannot use up
// the file descriptors that callbacks need.
func (m *Metrics) Serve(listener net.Listener) {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{}))
	server := &http.Server{Handler: mux, ReadTimeout: 10 * time.Second, WriteTimeout: 10 * time.Second}
	_ = server.Serve(receive.LimitConnections(listener, 8)) // it returns an error when the listener is closed
}

func (m *Metrics) callback(route string, status int) prometheus.Counter {
	return m.callbacks.WithLabelValues(route, strconv.Itoa(status))
}

// CountForwards wraps a target, and counts the result of each attempt to forward an event.
func (m *Metrics) CountForwards(target forward.Target) forward.Target {
	sent, failed, refusals := m.forwards.WithLabelValues("sent"), m.forwards.WithLabelValues("failed"), m.forwards.WithLabelValues("refused")
	return func(ctx context.Context, line []byte) error {
		err := target(ctx, line)
		switch {
		case err == nil:
			sent.Inc()
		case forward.IsRefused(err):
			refusals.Inc()
		default:
			failed.Inc()
		}
		return err
	}
}

// WatchQueue adds gauges for the queue's length, size, age and damage.
func (m *Metrics) WatchQueue(q *queue.Queue) {
	gauge := func(name, help string, value func() float64) {
		promauto.With(m.registry).NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, value)
	}
	gauge("listen_queue_length", "Events that wait in the queue.", func() float64 { return float64(q.Len()) })
	gauge("listen_queue_bytes", "The size of the events that wait. At 1 GiB the queue is full.", func() float64 { return float64(q.Bytes()) })
	gauge("listen_queue_age_seconds", "How long the oldest event in the queue has waited.", func() float64 { return q.Age().Seconds() })
	gauge("listen_queue_damaged", "1 if the queue was found changed, cut short or removed, or cannot be opened again, and otherwise 0.", func() float64 {
		if q.IsDamaged() {
			return 1
		}
		return 0
	})
}
