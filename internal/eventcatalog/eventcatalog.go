// Package eventcatalog lists the vendors' events, and gives an example of each one's body. The sandbox and trigger both
// take their bodies from it.
package eventcatalog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"terraform-provider-subscriptions/internal/suggest"
)

// Vendor is who sends an event.
type Vendor string

// The vendors.
const (
	Citrix        Vendor = "Citrix Cloud"
	PartnerCenter Vendor = "Partner Center"
	TeamDrive     Vendor = "TeamDrive"
)

// Event is a kind of event.
type Event struct {
	Vendor Vendor
	// Name is what trigger takes, and Type is the type of the CloudEvent that listen makes of it.
	Name, Type string
	// IsGuess says that the vendor has published no body of this event.
	IsGuess bool
	// NamesCustomer says that the body has a place for Details.Customer.
	NamesCustomer bool

	body func(Details) Object
}

// Details are what an example says beside made-up IDs.
type Details struct {
	// Customer is a Citrix customer ID, the tenant ID of a partner's customer, or a TeamDrive provider code. It is made up if
	// it is empty.
	Customer string
	// Actor is the address of who caused a Citrix event.
	Actor string
	Time  time.Time
}

// Example returns a body with fresh IDs. Each setting is KEY=VALUE, as for Object.Set.
func (e Event) Example(details Details, settings ...string) ([]byte, error) {
	madeUp := map[Vendor]string{Citrix: "acme", PartnerCenter: uuid.NewString(), TeamDrive: "ACME"}
	details.Customer, details.Actor = cmp.Or(details.Customer, madeUp[e.Vendor]), cmp.Or(details.Actor, "owner@example.com")
	body := e.body(details)
	for _, setting := range settings {
		key, value, hasValue := strings.Cut(setting, "=")
		if !hasValue {
			return nil, fmt.Errorf("%q is not KEY=VALUE", setting)
		}
		if err := body.Set(strings.TrimSpace(key), value); err != nil {
			return nil, err
		}
	}
	return body.Indented(), nil
}

// All returns every event that a vendor documents.
func All() []Event { return slices.Concat(citrixEvents(), partnerCenterEvents(), teamDriveEvents()) }

// Find returns the event with this name or type, in any letter case.
func Find(name string) (Event, error) {
	var names []string
	for _, event := range All() {
		if strings.EqualFold(name, event.Name) || strings.EqualFold(name, event.Type) {
			return event, nil
		}
		names = append(names, event.Name)
	}
	return Event{}, fmt.Errorf("there is no event %q.%s", name, suggest.DidYouMean(name, names))
}

// Types returns each type that listen gives the documented events, and bodies that it cannot parse.
func Types() []string {
	types := []string{"com.citrix.cloud.unrecognized", "com.microsoft.partnercenter.unrecognized", "net.teamdrive.unrecognized"}
	for _, event := range All() {
		types = append(types, event.Type)
	}
	return types
}

func teamDriveEvents() []Event {
	event := func(change string, changeValue any, status string) Event {
		body := func(d Details) Object {
			return Object{
				{change, changeValue}, {"username", fmt.Sprintf("$%s-%d", d.Customer, uuid.New().ID()%100_000)}, {"status", status}, {"distributor", d.Customer},
				{"email", exampleAddress}, {"language", "en_us"}, {"department", nil}, {"reference", nil}, {"authid", nil},
			}
		}
		return Event{Vendor: TeamDrive, Name: "teamdrive." + change, Type: "net.teamdrive.user." + change, NamesCustomer: true, body: body}
	}
	return []Event{event("inserted", true, "not-activated"), event("updated", "status,email", "ok"), event("deleted", true, "to-delete")}
}

// exampleAddress is the person whom an example is about.
const exampleAddress = "user@example.com"
