package sandbox

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"terraform-provider-subscriptions/internal/eventcatalog"
)

// delivery is a Partner Center event, and the attempts to deliver it.
type delivery struct {
	CorrelationID string           `json:"correlationId"`
	PartnerID     string           `json:"partnerId"`
	Status        string           `json:"status"`
	CallbackURL   string           `json:"callbackUrl"`
	Results       []deliveryResult `json:"results,omitempty"`

	raised       time.Time
	firstOutcome chan Outcome
}

type deliveryResult struct {
	ResponseCode    string `json:"responseCode"`
	ResponseMessage string `json:"responseMessage"`
	SystemError     bool   `json:"systemError"`
	DateTimeUTC     string `json:"dateTimeUtc"`
}

// RaisePartnerEvent delivers an event if the registration subscribes to it, and reports whether it does.
func (s *Sandbox) RaisePartnerEvent(name string) bool {
	defer s.lock()()
	_, err := s.raisePartnerEvent(name, "")
	return err == nil
}

// raisePartnerEvent takes the customer and the settings of the event's example.
func (s *Sandbox) raisePartnerEvent(name, customer string, settings ...string) (*delivery, error) {
	if s.registration == nil || !hasEvent(s.registration.Events, name) {
		return nil, fmt.Errorf("the tenant is not registered for %s. Apply a subscriptions_partner_center_webhook that has it in events", name)
	}
	d := &delivery{
		CorrelationID: uuid.NewString(), PartnerID: s.TenantID, Status: "Submitted", CallbackURL: s.registration.URL,
		raised: s.Clock.Now(), firstOutcome: make(chan Outcome, 1),
	}
	if strings.EqualFold(name, testEvent) { // this is the one resource that the sandbox can show
		settings = append([]string{"ResourceUri=" + s.URL + "/webhooks/v1/registration/validationEvents/" + d.CorrelationID}, settings...)
	}
	body, err := eventcatalog.PartnerCenterEvent(name).Example(eventcatalog.Details{Customer: customer, Time: d.raised}, settings...)
	if err != nil {
		return nil, err
	}
	signatureHeader := "Authorization"
	if *s.registration.MSSignatureHeader {
		signatureHeader = "X-MS-Signature"
	}

	s.callbackSender.underWay.Go(func() {
		header := http.Header{}
		header.Set(signatureHeader, "Signature "+s.chain().signer.Sign(body))
		header.Set("X-MS-Signature-Algorithm", "rsa-sha256")
		header.Set("X-MS-Certificate-Url", s.URL+SignerPath)
		for !s.attempt(d, header, body) {
			time.Sleep(20 * time.Millisecond)
		}
	})
	return d, nil
}

// attempt tries to deliver the event once, and reports whether no more attempts follow. Partner Center tries ten times.
func (s *Sandbox) attempt(d *delivery, header http.Header, body []byte) bool {
	status, answer, err := s.callbackSender.post(d.CallbackURL, header, body)
	outcome := newOutcome(d.CallbackURL, status, err)
	wasWithheld := errors.Is(err, errNotLoopback) || errors.Is(err, errRealURL)
	if wasWithheld && s.isRehearsal {
		status, answer, err = http.StatusOK, "not sent in a rehearsal", nil
	}
	result := deliveryResult{strings.ReplaceAll(http.StatusText(status), " ", ""), answer, false, s.Clock.Now().UTC().Format("2006-01-02T15:04:05.0000000")}
	if err != nil {
		result.ResponseMessage, result.SystemError = err.Error(), true
	}

	defer s.lock()()
	if d.Results = append(d.Results, result); len(d.Results) == 1 {
		d.firstOutcome <- outcome
	}
	switch {
	case status/100 == 2:
		d.Status = "completed"
	case len(d.Results) == 10 || wasWithheld:
		d.Status = "failed"
	default:
		return false
	}
	return true
}

func (s *Sandbox) sendTestEvent(request) reply {
	if n := len(s.testEvents); n >= 2 && s.Clock.Now().Sub(s.testEvents[n-2].raised) < time.Minute {
		return partnerRefusal(http.StatusTooManyRequests, "Two test events may be sent a minute.")
	}
	d, err := s.raisePartnerEvent(testEvent, "")
	if err != nil {
		return partnerRefusal(http.StatusBadRequest, "The tenant is not registered for "+testEvent+".")
	}
	s.testEvents = append(s.testEvents, d)
	if s.behaviour.TestEventIDBare {
		return ok(d.CorrelationID)
	}
	return ok(map[string]string{"correlationId": d.CorrelationID})
}

func (s *Sandbox) readTestEvent(r request) reply {
	for _, d := range s.testEvents {
		if d.CorrelationID == r.PathValue("id") {
			shown := *d
			shown.Results = slices.Clone(d.Results)
			return ok(shown)
		}
	}
	return partnerRefusal(http.StatusNotFound, "There is no such test event.")
}

func (s *Sandbox) servePartnerEvent(w http.ResponseWriter, r *http.Request) {
	name := r.URL.Query().Get("name")
	if !s.RaisePartnerEvent(name) {
		http.Error(w, fmt.Sprintf("The tenant is not registered for %q. Name one of its events with ?name=.", name), http.StatusNotFound)
		return
	}
	w.WriteHeader(http.StatusAccepted)
}
