package listen_test

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/listen/listentest"
)

// A term is one comparison in the example's alerts, with a pattern for the series that it selects.
type term struct{ expression, series string }

var (
	turnedAway = term{`increase(listen_callbacks_total{route!="none", status!="200"}[10m]) > 0`, `listen_callbacks_total\{route="/.*status="[^2]`}
	refused    = term{`increase(listen_forwards_total{result="refused"}[10m]) > 0`, `listen_forwards_total\{result="refused"`}
	damaged    = term{`listen_queue_damaged > 0`, `listen_queue_damaged`}
	// The tests do not wait for 600 seconds, but see that the age goes on rising.
	ageing = term{`listen_queue_age_seconds > 600`, `listen_queue_age_seconds`}
)

// monitored is a listen process with a queue, whose metrics a test reads.
type monitored struct {
	*listentest.Command
	t                  *testing.T
	target             *listentest.Target
	dir, database, url string
}

func (m monitored) scrape() map[string]float64 {
	_, text := listentest.Get(m.t, m.url)
	values := map[string]float64{}
	for _, match := range regexp.MustCompile(`(?m)^(listen_\S+) (\S+)$`).FindAllStringSubmatch(text, -1) {
		value, err := strconv.ParseFloat(match[2], 64)
		require.NoError(m.t, err)
		values[match[1]] = value
	}
	return values
}

// waitForRise waits until one of a term's series is higher than in an earlier scrape. As in Prometheus, a series that
// the earlier scrape lacks has not risen.
func (m monitored) waitForRise(term term, earlier map[string]float64) {
	selects := regexp.MustCompile(term.series).MatchString
	listentest.Eventually(m.t, func() bool {
		for series, value := range m.scrape() {
			if before, existed := earlier[series]; existed && selects(series) && value > before {
				return true
			}
		}
		return false
	}, func() string { return term.expression + " stays false:\n" + m.Log.String() })
}

// queueOne leaves an event waiting in the queue.
func (m monitored) queueOne() {
	m.target.Status.Store(http.StatusInternalServerError)
	require.Equal(m.t, http.StatusOK, m.PostCitrix(listentest.NumberedBody(1)))
}

func (m monitored) requireDamageIsLoud() {
	m.WaitForLog("Could not forward from the queue.*is damaged")
	require.Equal(m.t, http.StatusServiceUnavailable, m.PostCitrix(listentest.LoginBody))
}

func TestAlerts_eachFailureMakesOneTrue(t *testing.T) {
	t.Parallel()
	alerts := acctest.ReadFile(t, acctest.Path("examples", "listen", "alerts.yml"))
	for name, failure := range map[string]struct {
		limits  string
		noQueue bool
		cause   func(m monitored)
		terms   []term
	}{
		"wrong secret": {terms: []term{turnedAway}, cause: func(m monitored) { m.Post("/citrix", listentest.LoginBody) }},
		"large body":   {terms: []term{turnedAway}, cause: func(m monitored) { m.PostCitrix(strings.Repeat("x", 1<<20+1)) }},
		"broken body": {terms: []term{turnedAway}, cause: func(m monitored) {
			body := io.MultiReader(strings.NewReader(strings.Repeat("x", 20_000)), iotest.ErrReader(io.ErrUnexpectedEOF))
			listentest.Post(m.t.Context(), &http.Transport{}, m.URL+"/citrix", body, "Authorization", listentest.CitrixHeader)
			m.WaitForLog("status=408")
		}},
		"output fails": {terms: []term{turnedAway}, cause: func(m monitored) {
			require.NoError(m.t, os.RemoveAll(m.dir))
			m.PostCitrix(listentest.LoginBody)
		}},
		"direct forward fails": {noQueue: true, terms: []term{turnedAway}, cause: func(m monitored) {
			m.target.Status.Store(http.StatusInternalServerError)
			m.PostCitrix(listentest.LoginBody)
		}},
		"limit of the system": {limits: "ulimit -f 128", terms: []term{turnedAway}, cause: func(m monitored) {
			m.PostCitrix(strings.Repeat("x", 200_000))
			m.WaitForLog("using the queue.*raise ulimit -f")
			assert.NotContains(m.t, m.Log.String(), "damaged")
		}},
		"target fails": {terms: []term{ageing}, cause: monitored.queueOne},
		"target refuses": {terms: []term{refused}, cause: func(m monitored) {
			m.target.Status.Store(http.StatusBadRequest)
			m.PostCitrix(listentest.LoginBody)
		}},
		"queue changed": {terms: []term{turnedAway, damaged, ageing}, cause: func(m monitored) {
			m.queueOne()
			file, err := os.OpenFile(m.database, os.O_WRONLY, 0)
			require.NoError(m.t, err)
			defer file.Close() //nolint:errcheck // the write is checked
			_, err = file.WriteAt([]byte("X"), int64(strings.Index(acctest.ReadFile(m.t, m.database), "ops@")))
			require.NoError(m.t, err)
			m.requireDamageIsLoud()
		}},
		"queue cut short": {terms: []term{turnedAway, damaged, ageing}, cause: func(m monitored) {
			m.queueOne()
			require.NoError(m.t, os.Truncate(m.database, 100))
			m.requireDamageIsLoud()
		}},
		"empty queue removed": {terms: []term{turnedAway, damaged}, cause: func(m monitored) {
			require.NoError(m.t, os.RemoveAll(filepath.Dir(m.database)))
			m.requireDamageIsLoud()
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := monitored{t: t, target: listentest.NewTarget(t), dir: t.TempDir(), database: filepath.Join(t.TempDir(), "queue.db")}
			flags := []string{"--forward", m.target.URL, "--output", filepath.Join(m.dir, "events"), "--metrics-addr", "127.0.0.1:0"}
			if !failure.noQueue {
				flags = append(flags, "--queue", filepath.Dir(m.database))
			}
			m.Command = listentest.NewCommand(t, failure.limits, flags...).Launch()
			m.url = m.WaitForLog(`Serving metrics" url=(\S+)`)[1]
			listentest.Get(t, m.URL+"/healthz") // the callbacks' series exist once the server answers
			start := m.scrape()
			assert.Contains(t, start, `listen_callbacks_total{route="none",status="404"}`)
			for series, value := range start {
				assert.Zero(t, value, series)
			}

			failure.cause(m)
			for _, term := range failure.terms {
				assert.Contains(t, alerts, term.expression)
				if m.waitForRise(term, start); term == ageing {
					m.waitForRise(term, m.scrape())
				}
			}
			listentest.Terminate(t, m.Cmd)
			assert.NotContains(t, m.Log.String(), "goroutine")
		})
	}
}

func TestAlerts_haveASeriesForEachSubscriberAndSender(t *testing.T) {
	t.Parallel()
	m := monitored{t: t, target: listentest.NewTarget(t), dir: t.TempDir()}
	subscribers := listentest.WriteFile(t, filepath.Join(m.dir, "subscribers.hcl"), `subscriber "billing" { url = "`+m.target.URL+`" }`)
	m.Command = listentest.NewCommand(t, "", "--subscribers", subscribers, "--queue", m.dir, "--metrics-addr", "127.0.0.1:0").Launch()
	m.url = m.WaitForLog(`Serving metrics" url=(\S+)`)[1]
	const lastEvent = `listen_last_event_timestamp_seconds{source="/citrix/acme"}`
	start, before := m.scrape(), time.Now().Unix()
	assert.NotContains(t, start, lastEvent)

	m.queueOne()
	m.waitForRise(term{ageing.expression, `^listen_queue_age_seconds\{subscriber="billing"\}`}, start)
	assert.GreaterOrEqual(t, m.scrape()[lastEvent], float64(before))
	assert.Contains(t, acctest.ReadFile(t, acctest.Path("examples", "listen", "alerts.yml")), "by (source) (max_over_time(listen_last_event_timestamp_seconds[")
}
