package sandbox

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"terraform-provider-subscriptions/internal/eventcatalog"
)

// TriggerPath is where the trigger command has an event raised. It takes the parameters event, customer and set, and
// answers with a list of Outcome, or with 409 and the reason as text.
const TriggerPath = "/sandbox/trigger"

// Outcome is how the first attempt to deliver an event to one URL ended. It has a Status or a Failure.
type Outcome struct {
	Host    string `json:"host"`
	Status  int    `json:"status,omitempty"`
	Failure string `json:"failure,omitempty"`
}

func newOutcome(target string, status int, err error) Outcome {
	outcome := Outcome{Status: status}
	if parsed, err := url.Parse(target); err == nil {
		outcome.Host = parsed.Host
	}
	if err != nil {
		outcome.Failure = err.Error()
	}
	return outcome
}

func (s *Sandbox) serveTrigger(w http.ResponseWriter, r *http.Request) {
	pending, err := s.trigger(r.URL.Query())
	if err != nil {
		http.Error(w, err.Error(), http.StatusConflict)
		return
	}
	var outcomes []Outcome
	for _, outcome := range pending {
		outcomes = append(outcomes, <-outcome)
	}
	_ = json.NewEncoder(w).Encode(outcomes) // the caller may have gone
}

func (s *Sandbox) trigger(query url.Values) ([]<-chan Outcome, error) {
	event, err := eventcatalog.Find(query.Get("event"))
	if err != nil {
		return nil, err
	}
	defer s.lock()()
	if event.Vendor != eventcatalog.Citrix {
		raised, err := s.raisePartnerEvent(event.Name, query.Get("customer"), query["set"]...)
		if err != nil {
			return nil, err
		}
		return []<-chan Outcome{raised.firstOutcome}, nil
	}
	customer, err := s.customerInQuery(query)
	if err != nil {
		return nil, err
	}
	body, err := event.Example(customer.citrixDetails(), query["set"]...)
	if err != nil {
		return nil, err
	}
	eventType, changeType, _ := strings.Cut(event.Name, ".")
	if outcomes := customer.raiseCitrixEvent(eventType, changeType, body); outcomes != nil {
		return outcomes, nil
	}
	return nil, fmt.Errorf("no webhook of the customer %s asks for %s. Apply a subscriptions_citrix_webhook whose event_type and change_type fit it", customer.CustomerID, event.Name)
}
