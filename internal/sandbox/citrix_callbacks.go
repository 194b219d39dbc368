package sandbox

import (
	"cmp"
	"net/http"
	"strings"

	"terraform-provider-subscriptions/internal/eventcatalog"
)

func (s *Sandbox) citrixDetails() eventcatalog.Details {
	return eventcatalog.Details{Customer: s.CustomerID, Actor: cmp.Or(s.colleagueEmail(), OwnerEmail), Time: s.Clock.Now()}
}

// raiseCitrixChange tells the webhooks of a change to one of the sandbox's own objects.
func (s *Sandbox) raiseCitrixChange(eventType, changeType string, before, after eventcatalog.Object) {
	s.raiseCitrixEvent(eventType, changeType, eventcatalog.CitrixBody(s.citrixDetails(), eventType, changeType, before, after).Indented())
}

// raiseCitrixEvent calls the webhooks that ask for this kind of event, and returns the outcome of each call.
func (s *Sandbox) raiseCitrixEvent(eventType, changeType string, body []byte) (outcomes []<-chan Outcome) {
	asksFor := func(wanted, kind string) bool { return wanted == "*" || strings.EqualFold(wanted, kind) }
	for _, hook := range s.webhooks {
		if !asksFor(hook.EventType, eventType) || !asksFor(hook.ChangeType, changeType) {
			continue
		}
		header, outcome := http.Header{}, make(chan Outcome, 1)
		if hook.AuthHeader != "" {
			header.Set("Authorization", hook.AuthHeader)
		}
		// Citrix promises no second attempt.
		s.callbackSender.underWay.Go(func() {
			status, _, err := s.callbackSender.post(hook.URL, header, body)
			outcome <- newOutcome(hook.URL, status, err)
		})
		outcomes = append(outcomes, outcome)
	}
	return outcomes
}

func (s *Sandbox) serveCitrixEvent(w http.ResponseWriter, r *http.Request) {
	eventType, changeType := r.URL.Query().Get("type"), r.URL.Query().Get("change")
	if eventType == "" || changeType == "" {
		http.Error(w, "Name the event, as in ?type=Administrator&change=Login.", http.StatusBadRequest)
		return
	}
	defer s.lock()()
	body, _ := eventcatalog.CitrixEvent(eventType, changeType).Example(s.citrixDetails()) // only a setting can be wrong
	s.raiseCitrixEvent(eventType, changeType, body)
	w.WriteHeader(http.StatusAccepted)
}
