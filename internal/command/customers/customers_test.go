package customers_test

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/sandbox"
)

func optionsWith(env map[string]string, stderr *strings.Builder) customers.Options {
	return customers.Options{Command: "review", Getenv: func(name string) string { return env[name] }, Clock: rest.SystemClock{}, Stderr: stderr}
}

func TestReadAll_oneThatFailsStopsNoOther(t *testing.T) {
	t.Parallel()
	box := apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex", "initech"}})
	env := box.Env()
	env["CITRIX_CREDENTIALS"] = `{"initech": {"client_id": "a"}, "globex": {"client_id": "a", "client_secret": "wrong"}, "acme": {}}`
	o := optionsWith(env, &strings.Builder{})
	all, err := customers.Connect(customers.Selection{All: true}, o)
	require.NoError(t, err)
	assert.Zero(t, box.Requests())

	results := customers.ReadAll(t.Context(), all, o, func(ctx context.Context, c customers.Customer) (string, error) {
		_, err := c.Client.Token(ctx)
		return c.Client.CustomerID(), err
	})
	assert.Equal(t, customers.Result[string]{ID: "acme", Value: "acme"}, results[2])
	assert.NoError(t, customers.Failures(results[2:]))
	err = customers.Failures(results)
	require.ErrorIs(t, err, citrix.ErrSignInRefused)
	assert.Regexp(t, `(?s)^2 of 3 .*\ninitech: .*no value for client_secret.*\nglobex: .*Check client_id and client_secret of the entry for "globex"`, err.Error())
}

func TestReadAll_adviceIsASentenceOfItsOwn(t *testing.T) {
	t.Parallel()
	results := customers.ReadAll(t.Context(), []customers.Customer{{ID: "acme"}}, customers.Options{Command: "log"},
		func(context.Context, customers.Customer) (int, error) { return 0, rest.ErrTokenLoop })
	assert.EqualError(t, customers.Failures(results), "acme: the service repeated a continuation token, so its list cannot be read to the end. "+
		"Run log again, and ask the vendor's support if it lasts.")
}

func TestReadAll_readsABoundedNumberAtOnce(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		all := make([]customers.Customer, 100)
		for i := range all {
			all[i].ID = strconv.Itoa(i)
		}
		var stderr strings.Builder
		var begun atomic.Int32
		ctx, cancel := context.WithCancel(t.Context())
		done := make(chan []customers.Result[int])
		go func() {
			done <- customers.ReadAll(ctx, all, customers.Options{Stderr: &stderr, ShowProgress: true}, func(ctx context.Context, _ customers.Customer) (int, error) {
				begun.Add(1)
				<-ctx.Done()
				return 0, errors.New("a\x1b[2J\rb")
			})
		}()
		synctest.Wait()
		cancel()
		results := <-done
		assert.EqualValues(t, 32, begun.Load())
		assert.EqualError(t, results[0].Err, "a [2J b")
		assert.ErrorIs(t, results[99].Err, context.Canceled)
		assert.Contains(t, stderr.String(), "100 of 100 customers done\r")
	})
}

func TestConnect_warnsOnce(t *testing.T) {
	t.Parallel()
	var stderr strings.Builder
	o := optionsWith(map[string]string{"CITRIX_ACCESS_TOKEN": "a", "CITRIX_CLIENT_ID": "b"}, &stderr)
	all, err := customers.Connect(customers.Selection{IDs: []string{"acme", "globex"}}, o)
	require.NoError(t, err)
	assert.Len(t, all, 2)
	assert.Equal(t, 1, strings.Count(stderr.String(), "review: warning: CITRIX_CLIENT_ID has no effect"))
}

func TestConnect_refusesASelectionOfNobody(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		all             bool
		entries, wanted string
	}{
		{true, "", "CITRIX_CREDENTIALS is not set"},
		{true, "{}", "has no customer"},
		{true, "{", "not valid JSON"},
		{false, "", "Set CITRIX_CUSTOMER_ID"},
		{false, `{"acme": {}, "globex": {}}`, "which has acme, globex.\n--customer"},
	} {
		_, err := customers.Connect(customers.Selection{All: c.all}, optionsWith(map[string]string{"CITRIX_CREDENTIALS": c.entries}, nil))
		assert.ErrorContains(t, err, c.wanted)
	}
}

func TestConnect_allCustomersSendAProxyAWrongPasswordOnce(t *testing.T) {
	var attempts atomic.Int32
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		attempts.Add(1)
		w.WriteHeader(http.StatusProxyAuthRequired)
	}))
	defer proxy.Close()
	t.Setenv("HTTPS_PROXY", "http://kim:last-months@"+proxy.Listener.Addr().String())
	t.Setenv("NO_PROXY", "")
	t.Setenv("no_proxy", "")

	o := optionsWith(map[string]string{"CITRIX_CLIENT_ID": "a", "CITRIX_CLIENT_SECRET": "b", "CITRIX_API_URL": "https://citrix.test"}, &strings.Builder{})
	all, err := customers.Connect(customers.Selection{IDs: strings.Fields("a b c d e f g h")}, o)
	require.NoError(t, err)
	results := customers.ReadAll(t.Context(), all, o, func(ctx context.Context, c customers.Customer) (bool, error) {
		_, err := c.Client.Token(ctx)
		return err == nil, err
	})
	for _, result := range results {
		assert.ErrorContains(t, result.Err, "Correct them in HTTPS_PROXY", result.ID)
	}
	assert.EqualValues(t, 1, attempts.Load())
}
