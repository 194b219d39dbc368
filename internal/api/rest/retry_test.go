package rest

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestChooseRetry(t *testing.T) {
	t.Parallel()
	client := New(Options{MaxRetries: 2}, Vendor{ShouldSignInAgain: func(failure *Error) bool { return failure.Code != "mfa" }})
	for name, c := range map[string]struct {
		call    call
		failure Error
		want    retryOutcome
	}{
		"no reply":                          {want: retryLater},
		"a 503 with a retry left":           {call{retries: 1}, Error{Status: 503}, retryLater},
		"a 503 with none left":              {call{retries: 2}, Error{Status: 503}, giveUp},
		"a 429 with the longest wait":       {call{}, Error{Status: 429, RetryAfter: maxRetryAfter}, retryLater},
		"a 429 with too long a wait":        {call{}, Error{Status: 429, RetryAfter: maxRetryAfter + 1}, giveUp},
		"a 400":                             {call{}, Error{Status: 400}, giveUp},
		"a first 401, with no retry left":   {call{retries: 2}, Error{Status: 401}, retryWithNewToken},
		"a second 401":                      {call{rejected: "first"}, Error{Status: 401}, giveUp},
		"a 401 that a new token cannot fix": {call{}, Error{Status: 401, Code: "mfa"}, giveUp},
		"a 401 at sign-in":                  {call{request: Request{SignIn: true}}, Error{Status: 401}, giveUp},
	} {
		c.call.client = client
		assert.Equal(t, c.want, c.call.chooseRetry(&c.failure), name)
	}
}
