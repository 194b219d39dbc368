package eventcatalog

import (
	"fmt"
	"strings"

	"github.com/google/uuid"

	"terraform-provider-subscriptions/internal/api/citrix"
)

const citrixTime = "2006-01-02T15:04:05.000Z"

func citrixEvents() (events []Event) {
	for _, kind := range citrix.EventTypes() {
		for _, change := range citrix.ChangeTypes() {
			if kind != citrix.Any && change != citrix.Any {
				events = append(events, CitrixEvent(kind, change))
			}
		}
	}
	return events
}

// CitrixEvent returns the event with this type and change. They need not be documented, as Citrix's lists are open.
func CitrixEvent(kind, change string) Event {
	name := kind + "." + change
	isSignIn, isNotification := strings.EqualFold(name, "Administrator.Login"), strings.EqualFold(name, "Notifications.Create")
	body := func(d Details) Object {
		id := uuid.NewString()
		state := func(access string) Object {
			switch strings.ToLower(kind) {
			case "administrator":
				if isSignIn {
					return Object{{"CustomerId", d.Customer}, {"LogonTime", d.Time.UTC().Format(citrixTime)}, {"OrgId", id[:6]}, {"Principal", d.Actor}}
				}
				return AdministratorState(d.Customer, exampleAddress, access)
			case "notifications":
				return notification(d, id)
			default:
				return ObjectState(d.Customer, id)
			}
		}
		return CitrixBody(d, kind, change, state("Custom"), state("Full"))
	}
	return Event{Vendor: Citrix, Name: name, Type: "com.citrix.cloud." + name, IsGuess: !isSignIn && !isNotification, NamesCustomer: true, body: body}
}

// CitrixBody returns the body of a callback. It leaves out whichever state the change does not have.
func CitrixBody(d Details, kind, change string, before, after Object) Object {
	var beforeChange, afterChange any = embedded(before), embedded(after)
	switch strings.ToLower(change) {
	case "update":
	case "delete":
		afterChange = nil
	default:
		beforeChange = nil
	}
	return Object{
		{"CustomerId", d.Customer}, {"Type", kind}, {"ChangeType", change}, {"TransactionId", uuid.NewString()}, {"Identity", d.Actor},
		{"BeforeChange", beforeChange}, {"AfterChange", afterChange}, {"TimeStamp", d.Time.UTC().Format(citrixTime)},
	}
}

// AdministratorState is a guess. Its keys are those of the system log's records.
func AdministratorState(customer, principal, accessType string) Object {
	return Object{{"CustomerId", customer}, {"Principal", principal}, {"AccessType", accessType}}
}

// ObjectState is a guess, for a kind of object of which nothing is public.
func ObjectState(customer, id string) Object { return Object{{"CustomerId", customer}, {"Id", id}} }

func notification(d Details, id string) Object {
	content := Object{
		{"LanguageTag", "en-US"}, {"Title", "A connector is offline"}, {"Description", "This example was raised for a test."}, {"DetailUri", nil},
	}
	return Object{
		{"PublishNotificationId", fmt.Sprintf("%d_%s", d.Time.UnixNano(), strings.ToUpper(id[:5]))}, {"Destination", d.Customer + ";*"},
		{"Component", "Citrix Cloud"}, {"CreatedDate", d.Time.UTC().Format("2006-01-02T15:04:05.0000000Z")}, {"Categories", []Object{}},
		{"Severity", 2}, {"EventId", id}, {"Priority", 0}, {"Content", []Object{content}}, {"Data", nil}, {"ExternalId", nil},
	}
}
