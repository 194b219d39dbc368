package acctest

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Result is what a run of the CLI printed.
type Result struct {
	Failed bool
	// Actions are the planned changes by address, such as "create" or "replace". They leave out imports and moves that
	// change nothing.
	Actions map[string]string
	// Errors and Warnings hold each diagnostic's summary and detail.
	Errors, Warnings string
	Output           string

	tb testing.TB
}

func parseResult(tb testing.TB, output string, failed bool) Result {
	result := Result{Failed: failed, Actions: map[string]string{}, Output: output, tb: tb}
	for line := range strings.Lines(output) {
		var message struct {
			Type   string
			Change struct {
				Resource struct{ Addr string }
				Action   string
			}
			Diagnostic struct{ Severity, Summary, Detail string }
		}
		_ = json.Unmarshal([]byte(line), &message) // other lines are in Output

		text, action := message.Diagnostic.Summary+"\n"+message.Diagnostic.Detail+"\n", message.Change.Action
		switch {
		case message.Diagnostic.Severity == "error":
			result.Errors += text
		case message.Diagnostic.Severity == "warning":
			result.Warnings += text
		case message.Type == "planned_change" && action != "noop" && action != "import" && action != "move" && action != "read":
			result.Actions[message.Change.Resource.Addr] = action
		}
	}
	return result
}

// Succeeds requires that the run succeeded.
func (r Result) Succeeds() Result {
	r.tb.Helper()
	if r.Failed && r.Errors == "" {
		r.Errors = r.Output
	}
	require.False(r.tb, r.Failed, "the run failed:\n%s", r.Errors)
	return r
}

// Fails requires that the run failed, with errors that hold each text.
func (r Result) Fails(texts ...string) Result {
	r.tb.Helper()
	require.True(r.tb, r.Failed, "the run should have failed with %q", texts)
	for _, text := range texts {
		require.Contains(r.tb, r.Errors, text)
	}
	return r
}

// Warns requires warnings that hold each text.
func (r Result) Warns(texts ...string) Result {
	r.tb.Helper()
	for _, text := range texts {
		require.Contains(r.tb, r.Warnings, text)
	}
	return r
}

// Plans requires this action on this resource, and no other change.
func (r Result) Plans(address, action string) Result {
	r.tb.Helper()
	require.Equal(r.tb, map[string]string{address: action}, r.Actions)
	return r
}
