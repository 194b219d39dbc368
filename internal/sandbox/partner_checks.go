package sandbox

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/google/uuid"
)

func partnerError(status, code int, description string) reply {
	return reply{status: status, body: struct {
		Code        int    `json:"code"`
		Description string `json:"description"`
	}{code, description}}
}

func partnerRefusal(status int, description string) reply {
	return partnerError(status, status, description)
}

// partnerCenter puts a handler behind the checks that every Partner Center call passes.
func (s *Sandbox) partnerCenter(handle handler) handler {
	return func(r request) reply {
		token, isBearer := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
		var answer reply
		switch g, valid := s.issuedTokenOf(token); {
		case !isBearer || !valid:
			answer = reply{status: http.StatusUnauthorized}
		case !slices.Contains(partnerCenterAudiences(), g.audience):
			answer = partnerError(http.StatusUnauthorized, 900420, "The token is for another audience.")
		case g.byAssertion && s.behaviour.AssertionTokensRefused:
			answer = partnerRefusal(http.StatusForbidden, "This kind of application token is not accepted.")
		default:
			answer = handle(r)
		}
		answer.gzip = true
		for _, name := range []string{"MS-CorrelationId", "MS-RequestId"} {
			answer = answer.with(name, cmp.Or(r.Header.Get(name), uuid.NewString()))
		}
		return answer
	}
}
