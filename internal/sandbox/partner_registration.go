package sandbox

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/google/uuid"
)

// Registration is the tenant's Partner Center webhook registration.
type Registration struct {
	SubscriberID      string            `json:"subscriberId,omitempty"`
	URL               string            `json:"webhookUrl"`
	Events            []string          `json:"webhookEvents"`
	MSSignatureHeader *bool             `json:"signatureTokenToMsSignatureHeader,omitempty"`
	Properties        map[string]string `json:"properties,omitempty"`
}

func (r Registration) clone() *Registration {
	r.Events, r.Properties = slices.Clone(r.Events), maps.Clone(r.Properties)
	r.MSSignatureHeader = new(r.MSSignatureHeader != nil && *r.MSSignatureHeader)
	return &r
}

// Registration returns the registration, or nil.
func (s *Sandbox) Registration() *Registration {
	defer s.lock()()
	if s.registration == nil {
		return nil
	}
	return s.registration.clone()
}

// SetRegistration replaces the registration, as another tool would. Nil removes it.
func (s *Sandbox) SetRegistration(registration *Registration) {
	defer s.lock()()
	if s.registration = registration; registration != nil {
		s.registration = registration.clone()
		s.registration.SubscriberID = cmp.Or(registration.SubscriberID, uuid.NewString())
	}
}

func notRegistered() reply {
	return partnerRefusal(http.StatusNotFound, "The tenant has no registration.")
}

func (s *Sandbox) readRegistration(request) reply {
	if s.registration == nil {
		if status := s.behaviour.NoRegistrationStatus; status != 0 {
			return verbatim(status, s.behaviour.NoRegistrationBody)
		}
		return notRegistered()
	}
	shown := s.registration.clone()
	if s.behaviour.SparseRegistration {
		shown.SubscriberID, shown.MSSignatureHeader = "", nil
	}
	return ok(shown)
}

func (s *Sandbox) createRegistration(r request) reply {
	if s.registration != nil {
		return partnerRefusal(http.StatusConflict, "The tenant has a registration. Change it with PUT.")
	}
	return s.register(r, uuid.NewString())
}

func (s *Sandbox) updateRegistration(r request) reply {
	if s.registration == nil {
		return notRegistered()
	}
	return s.register(r, s.registration.SubscriberID)
}

func (s *Sandbox) register(r request, subscriberID string) reply {
	var in Registration
	switch err := r.decode(&in); {
	case err != nil:
		return partnerRefusal(http.StatusBadRequest, err.Error())
	case !webURL(in.URL):
		return partnerRefusal(http.StatusBadRequest, "The webhookUrl must be an absolute http or https URL.")
	case in.Events == nil, len(in.Events) == 0 && !s.behaviour.EmptyEventsAllowed:
		return partnerRefusal(http.StatusBadRequest, "The webhookEvents must name an event.")
	}
	for _, name := range in.Events {
		if !hasEvent(s.events, name) {
			return partnerRefusal(http.StatusBadRequest, "The event "+name+" is not supported.")
		}
	}

	if !s.behaviour.EventsKeptAsSent {
		for i, name := range in.Events {
			in.Events[i] = strings.ToLower(name)
		}
		slices.Sort(in.Events)
		slices.Reverse(in.Events)
	}
	in.SubscriberID = subscriberID
	s.registration = in.clone()
	return ok(in.clone())
}

const testEvent = "test-created"

// AddEvent adds to the events that Partner Center supports.
func (s *Sandbox) AddEvent(name string) {
	defer s.lock()()
	s.events = append(s.events, name)
}

func (s *Sandbox) listEvents(request) reply { return ok(slices.Clone(s.events)) }

func hasEvent(events []string, name string) bool {
	return slices.ContainsFunc(events, func(event string) bool { return strings.EqualFold(event, name) })
}
