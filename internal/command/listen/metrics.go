package listen

import (
	"log/slog"
	"net"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"terraform-provider-subscriptions/internal/listen/receive"
)

// Metrics holds listen's Prometheus metrics. Users' alerts depend on their names, so never change one.
type Metrics struct {
	registry   *prometheus.Registry
	callbacks  *prometheus.CounterVec
	forwarding *forwardingMetrics
}

// NewMetrics returns metrics in a registry of their own.
func NewMetrics() *Metrics {
	registry := prometheus.NewRegistry()
	forwarding := &forwardingMetrics{}
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), forwarding)
	callbacks := prometheus.CounterOpts{Name: "listen_callbacks_total", Help: "Callbacks, by route and by the status of the answer."}
	return &Metrics{registry: registry, callbacks: promauto.With(registry).NewCounterVec(callbacks, []string{"route", "status"}), forwarding: forwarding}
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

// maxSources bounds the series of listen_last_event_timestamp_seconds. A route's own secret lets a caller name any source.
const maxSources = 2000

// heardFrom returns a function that records when each source last sent an event.
func (m *Metrics) heardFrom(log *slog.Logger) func(source string, arrival time.Time) {
	options := prometheus.GaugeOpts{Name: "listen_last_event_timestamp_seconds", Help: "When each source last sent an event, since listen started."}
	gauges := promauto.With(m.registry).NewGaugeVec(options, []string{"source"})
	var mu sync.Mutex
	bySource := map[string]prometheus.Gauge{}
	warnOfLimit := sync.OnceFunc(func() { log.Warn("No further source gets a series in "+options.Name, "limit", maxSources) })
	return func(source string, arrival time.Time) {
		mu.Lock()
		defer mu.Unlock()
		if bySource[source] == nil {
			if len(bySource) == maxSources {
				warnOfLimit()
				return
			}
			bySource[source] = gauges.WithLabelValues(source)
		}
		bySource[source].Set(float64(arrival.Unix()))
	}
}
