package sandbox

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/google/uuid"
)

type citrixProblem struct {
	Type       string   `json:"type"`
	Detail     string   `json:"detail"`
	Parameters []string `json:"parameters"`
}

func citrixError(status int, detail string) reply {
	kind := strings.ReplaceAll(strings.ToLower(http.StatusText(status)), " ", "-")
	return reply{status: status, body: citrixProblem{"https://errors-api.cloud.com/common/" + kind, detail, []string{}}}
}

// citrix puts a handler behind the checks that every Citrix call passes.
func (s *Sandbox) citrix(handle handler) handler {
	return func(r request) reply {
		token, valid := s.citrixTokenOf(r)
		answer, refused := s.refuseCitrix(r, token, valid)
		if !refused {
			s.colleague = token.colleague
			answer = handle(r)
			s.colleague = nil
		}
		answer.gzip = s.behaviour.GzipCitrix
		return answer.with("X-Cws-TransactionId", cmp.Or(r.Header.Get("Citrix-TransactionId"), uuid.NewString()))
	}
}

func (s *Sandbox) citrixTokenOf(r request) (token issuedToken, valid bool) {
	scheme, text, _ := strings.Cut(r.Header.Get("Authorization"), "=")
	token, valid = s.issuedTokenOf(text)
	return token, valid && strings.EqualFold(scheme, "CWSAuth bearer") && token.audience == citrixAudience
}

func (s *Sandbox) refuseCitrix(r request, token issuedToken, valid bool) (reply, bool) {
	colleagueHasLeft := token.colleague != nil && !slices.Contains(s.administrators, token.colleague)
	customer := customerIDOf(r.Request)
	switch {
	case !valid:
		return reply{status: http.StatusUnauthorized}, true
	case s.behaviour.WrongRegion && s.behaviour.WrongRegionRedirects:
		return reply{status: http.StatusTemporaryRedirect}.with("Location", "http://localhost:1"+r.URL.Path), true
	case customer == "":
		return citrixError(http.StatusBadRequest, "The Citrix-CustomerId header is missing."), true
	case s.behaviour.WrongRegion || !strings.EqualFold(customer, token.customerID) || colleagueHasLeft:
		return citrixError(http.StatusForbidden, "Access denied"), true
	case r.Header.Get("Accept") != "application/json":
		return citrixError(http.StatusNotAcceptable, "The Accept header must be application/json."), true
	default:
		return reply{}, false
	}
}
