package rest

import (
	"context"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestChooseConfirmation(t *testing.T) {
	t.Parallel()
	check := func(context.Context) (bool, error) { return false, nil }
	create, put := Request{Method: http.MethodPost, TookEffect: check}, Request{Method: http.MethodPut, TookEffect: check}
	unique := Request{Method: http.MethodPost, TookEffect: check, Unique: true}
	answer := func(status, attempts int) *Error { return &Error{Status: status, Attempts: attempts, sent: true} }
	const retry, last = true, false

	for name, test := range map[string]struct {
		request   Request
		failure   *Error
		willRetry bool
		want      confirmation
	}{
		"a request that cannot be checked":   {Request{Method: http.MethodPost}, answer(502, 1), retry, skipCheck},
		"a create that was never sent":       {create, &Error{Attempts: 1}, retry, skipCheck},
		"a create with no reply":             {create, answer(0, 1), retry, pollOrAbort},
		"a create with an unreadable reply":  {create, answer(200, 1), last, pollOrAbort},
		"a create answered 408":              {create, answer(408, 1), retry, pollOrAbort},
		"a unique create answered 502":       {unique, answer(502, 1), retry, pollOrAbort},
		"a throttled create":                 {create, answer(429, 1), retry, checkOnce},
		"a throttled unique create":          {unique, answer(429, 1), retry, skipCheck},
		"a create throttled on its last try": {unique, answer(429, 1), last, pollOrKeepFailure},
		"a create rejected at once":          {create, answer(409, 1), last, skipCheck},
		"a create rejected on a retry":       {create, answer(409, 2), last, pollOrKeepFailure},
		"a PUT that will be repeated":        {put, answer(502, 1), retry, skipCheck},
		"a PUT answered 502 on its last try": {put, answer(502, 3), last, checkOnce},
		"a PUT that is rejected":             {put, answer(400, 2), last, skipCheck},
	} {
		assert.Equal(t, test.want, chooseConfirmation(test.request, test.failure, test.willRetry), name)
	}
}
