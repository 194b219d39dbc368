package sandbox

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/google/uuid"
)

// raiseCitrixEvent calls the webhooks that ask for this kind of event.
func (s *Sandbox) raiseCitrixEvent(eventType, changeType string, before, after map[string]string) {
	body, _ := json.Marshal(struct {
		CustomerID                string `json:"CustomerId"`
		Type, ChangeType          string
		TransactionID             string `json:"TransactionId"`
		Identity                  string
		BeforeChange, AfterChange *string
		TimeStamp                 string
	}{
		s.CustomerID, eventType, changeType, uuid.NewString(), cmp.Or(s.colleagueEmail(), OwnerEmail),
		jsonString(before), jsonString(after), s.Clock.Now().UTC().Format("2006-01-02T15:04:05.000Z"),
	})

	asksFor := func(wanted, kind string) bool { return wanted == "*" || strings.EqualFold(wanted, kind) }
	for _, hook := range s.webhooks {
		if !asksFor(hook.EventType, eventType) || !asksFor(hook.ChangeType, changeType) {
			continue
		}
		header := http.Header{}
		if hook.AuthHeader != "" {
			header.Set("Authorization", hook.AuthHeader)
		}
		// Citrix promises no second attempt.
		s.callbackSender.underWay.Go(func() { _, _, _ = s.callbackSender.post(hook.URL, header, body) })
	}
}

// jsonString encodes an object as a string that holds JSON, as Citrix does within an event.
func jsonString(object map[string]string) *string {
	if object == nil {
		return nil
	}
	encoded, _ := json.Marshal(object)
	return new(string(encoded))
}

func (s *Sandbox) serveCitrixEvent(w http.ResponseWriter, r *http.Request) {
	eventType, changeType := r.URL.Query().Get("type"), r.URL.Query().Get("change")
	if eventType == "" || changeType == "" {
		http.Error(w, "Name the event, as in ?type=Administrator&change=Login.", http.StatusBadRequest)
		return
	}
	defer s.lock()()
	s.raiseCitrixEvent(eventType, changeType, nil, map[string]string{"CustomerId": s.CustomerID, "Principal": OwnerEmail})
	w.WriteHeader(http.StatusAccepted)
}
