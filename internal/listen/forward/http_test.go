package forward_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/command/listen"
	"terraform-provider-subscriptions/internal/diskfile"
	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/listen/receive"
)

func TestMain(m *testing.M) { acctest.Main(m) }

func TestForward_answers503UntilTheTargetTakesTheEvent(t *testing.T) {
	t.Parallel()
	var status atomic.Int64
	var taken, written listentest.Buffer
	target := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		assert.Equal(t, []string{"/in?key=query-secret", "Bearer forward-secret", "application/cloudevents+json; charset=utf-8"},
			[]string{r.RequestURI, r.Header.Get("Authorization"), r.Header.Get("Content-Type")})
		switch status.Load() {
		case 0:
			panic(http.ErrAbortHandler)
		case http.StatusAccepted:
			_, _ = io.Copy(&taken, r.Body)
		}
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(int(status.Load()))
	}))
	defer target.Close()
	send, err := forward.HTTP(forward.HTTPConfig{URL: target.URL + "/in?key=query-secret", Authorization: receive.NewSecret("Bearer forward-secret").Values, UserAgent: "test"})
	require.NoError(t, err)
	r := listentest.StartReceiver(t, receive.Receiver{Sinks: []receive.Sink{receive.ForEveryEvent(listen.Batched("the output", diskfile.Stream(&written).Append)), receive.ForEveryEvent(send)}})

	for _, failure := range []int64{0, http.StatusInternalServerError, http.StatusUnauthorized, http.StatusTemporaryRedirect} {
		status.Store(failure)
		assert.Equal(t, http.StatusServiceUnavailable, r.PostCitrix(listentest.LoginBody), failure)
	}
	status.Store(http.StatusAccepted)
	assert.Equal(t, http.StatusOK, r.PostCitrix(listentest.LoginBody))
	require.Len(t, listentest.ParseEvents(t, taken.String()), 1)
	assert.Len(t, listentest.ParseEvents(t, written.String()), 5, "the output has each try, as Citrix might not make another")
	assert.True(t, strings.HasSuffix(written.String(), taken.String()))
}
