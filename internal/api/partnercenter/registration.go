package partnercenter

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
)

// TestEvent is raised only on request, so a registration for it alone is silent.
const TestEvent = "test-created"

// ErrNotRegistered means that Partner Center says that the tenant has no registration.
var ErrNotRegistered = errors.New("the tenant has no webhook registration")

// Registration says which events go where. A tenant has at most one.
type Registration struct {
	SubscriberID string   `json:"subscriberId,omitempty"`
	URL          string   `json:"webhookUrl"`
	Events       []string `json:"webhookEvents"`
	// UseMSSignatureHeader is nil where a reply leaves it out.
	UseMSSignatureHeader *bool `json:"signatureTokenToMsSignatureHeader,omitempty"`
	// Properties are used by other tools. An update sends them back unchanged.
	Properties map[string]json.RawMessage `json:"properties,omitempty"`
}

// Check implements rest.Checker.
func (r *Registration) Check() error {
	if r.URL == "" || r.Events == nil {
		return errors.New("it has no webhook URL or no list of events")
	}
	return nil
}

// IsSilent reports whether the registration delivers nothing but test events.
func (r Registration) IsSilent() bool { return isSubset(r.Events, []string{TestEvent}) }

// Matches reports whether the registration equals the wanted one, in the fields that both have.
func (r Registration) Matches(wanted Registration) bool {
	sameHeader := r.UseMSSignatureHeader == nil || wanted.UseMSSignatureHeader == nil || *r.UseMSSignatureHeader == *wanted.UseMSSignatureHeader
	return sameHeader && rest.SameURL(r.URL, wanted.URL) && SameEvents(r.Events, wanted.Events)
}

// SameEvents compares event names in any order and letter case.
func SameEvents(a, b []string) bool { return isSubset(a, b) && isSubset(b, a) }

func isSubset(part, whole []string) bool {
	return !slices.ContainsFunc(part, func(name string) bool { return !HasEvent(whole, name) })
}

// HasEvent reports whether a name is among the events, in any letter case.
func HasEvent(events []string, name string) bool { return indexOfEvent(events, name) >= 0 }

func indexOfEvent(events []string, name string) int {
	return slices.IndexFunc(events, func(event string) bool { return strings.EqualFold(event, name) })
}

// CanonicalEvents returns the names without duplicates. A name that is in the list gets the list's letter case.
func CanonicalEvents(names, list []string) []string {
	canonical := make([]string, 0, len(names))
	for _, name := range names {
		if i := indexOfEvent(list, name); i >= 0 {
			name = list[i]
		}
		if !HasEvent(canonical, name) {
			canonical = append(canonical, name)
		}
	}
	return canonical
}

// registrationOrNone also accepts an object with no URL, as meaning "no registration", unless the object has
// events or looks like an error.
type registrationOrNone struct {
	Registration
	Code, Error, Message, Description rest.Text
}

func (r *registrationOrNone) Check() error {
	looksLikeError := r.Code+r.Error+r.Message+r.Description != ""
	if r.URL == "" && len(r.Events) == 0 && !looksLikeError {
		return nil
	}
	return r.Registration.Check()
}

// MayMeanNotRegistered reports whether a failed read of the registration could be Partner Center's way to say that
// there is none. Microsoft does not document that answer, so only an attempt to create one can tell.
func MayMeanNotRegistered(err error) bool {
	return rest.IsPermanent(err) && !rest.HasStatus(err, http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound)
}

// Registration returns the tenant's registration, or ErrNotRegistered.
func (c *Client) Registration(ctx context.Context) (Registration, error) {
	var live registrationOrNone
	err := c.rest.Do(ctx, rest.Request{Operation: "read the webhook registration", Method: http.MethodGet, URL: c.url, Reply: &live, MayBeEmpty: true})
	if failure, ok := errors.AsType[*rest.Error](err); ok && failure.WebPage {
		return Registration{}, err
	}
	if isBlank := err == nil && live.URL == ""; isBlank || rest.HasStatus(err, http.StatusNotFound) {
		// A wrong URL or a gateway could give the same answer. If the event list can be read, the answer did come
		// from the API.
		if _, err := c.Events(ctx); err != nil {
			return Registration{}, err
		}
		return Registration{}, ErrNotRegistered
	}
	return live.Registration, err
}

type eventList []string

func (l *eventList) Check() error {
	if len(*l) == 0 || slices.Contains(*l, "") {
		return errors.New("it is not a list of event names")
	}
	return nil
}

func (c *Client) readEvents(ctx context.Context) ([]string, error) {
	var names eventList
	err := c.rest.Do(ctx, rest.Request{Operation: "list the supported events", Method: http.MethodGet, URL: rest.Join(c.url, "events"), Reply: &names})
	slices.Sort(names)
	return slices.Compact(names), err
}
