package eventcatalog

import (
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/google/uuid"
)

const (
	partnerAPI   = "https://api.partnercenter.microsoft.com"
	relationship = "https://partner.microsoft.com/granularAdminRelationships/{id}"
	// absent stands for a key that the body lacks, and null for one whose value is null.
	absent, null = "", "null"
)

// partnerShape is the body that some of Partner Center's events share. Each * in a name stands for one of its actions.
type partnerShape struct {
	name string
	// published are the actions of which Microsoft has shown a body. That the guessed ones have the same is assumed.
	published, guessed        string
	resourceName, resourceURI string
	hasAuditURI               bool
}

func partnerShapes() []partnerShape {
	const customer = partnerAPI + "/v1/customers/{customer}"
	return []partnerShape{
		{"test-*", "created", "", "test", partnerAPI + "/webhooks/v1/registration/validationEvents/{id}", false},
		{"subscription-*", "updated", "active pending renewed", "subscription", partnerAPI + "/webhooks/v1/customers/{customer}/subscriptions/{id}", true},
		{"usagerecords-*", "thresholdExceeded", "", "usagerecords", partnerAPI + "/v1/customers/usagerecords", false},
		{"invoice-*", "ready", "", "invoice", partnerAPI + "/v1/invoices/{id}", false},
		{"azure-fraud-event-*", "detected", "", absent, partnerAPI + "/v1/fraudEvents?SubscriptionId={id}&EventStatus=Active", false},
		{"referral-*", "created updated", "", "referral", partnerAPI + "/engagements/v1/referrals/{id}", false},
		{"related-referral-*", "created updated", "", "referral", partnerAPI + "/engagements/v1/referrals/{id}", false},
		{"*-relationship-accepted-by-customer", "reseller", "indirect-reseller", "Customer", customer, true},
		{"*-transfer", "create", "update complete fail", "Transfer", customer, true},
		{"new-commerce-migration-*", "", "created completed failed schedule-failed", "NewCommerceMigration", customer + "/migrations/newcommerce/{id}", false},
		{"dap-admin-relationship-*", "approved terminated", "", "PartnerCustomerDap", null, false},
		{"dap-admin-relationship-*", "terminated-by-microsoft", "", "PartnerCustomerDap", absent, false},
		{"granular-admin-relationship-*", "approved activated terminated expired", "created updated auto-extended", "GranularAdminRelationship", relationship, false},
		{"granular-admin-access-assignment-*", "created activated updated deleted", "", "GranularAdminAccessAssignment", relationship + "/accessAssignments/{id}", false},
	}
}

func partnerCenterEvents() (events []Event) {
	for _, shape := range partnerShapes() {
		for _, action := range strings.Fields(shape.published + " " + shape.guessed) {
			events = append(events, shape.event(strings.Replace(shape.name, "*", action, 1), slices.Contains(strings.Fields(shape.guessed), action)))
		}
	}
	return events
}

// PartnerCenterNames returns the name of each of Partner Center's events.
func PartnerCenterNames() (names []string) {
	for _, event := range partnerCenterEvents() {
		names = append(names, event.Name)
	}
	return names
}

// PartnerCenterEvent returns the event with this name. One that is not documented is about no resource.
func PartnerCenterEvent(name string) Event {
	if event, err := Find(name); err == nil && event.Vendor == PartnerCenter {
		return event
	}
	return partnerShape{resourceName: null, resourceURI: null}.event(name, true)
}

var idPlaceholder = regexp.MustCompile(`\{id\}`)

func (s partnerShape) event(name string, isGuess bool) Event {
	body := func(d Details) Object {
		uri := idPlaceholder.ReplaceAllStringFunc(s.resourceURI, func(string) string { return uuid.NewString() })
		uri = strings.Replace(uri, "{customer}", url.PathEscape(d.Customer), 1)
		audit := null
		if s.hasAuditURI {
			const ticksTo1970 = 621_355_968_000_000_000 // .NET counts 100 ns from the year 1
			audit = fmt.Sprintf("%s/auditactivity/v1/auditrecords/%s_%s_%s_%d", partnerAPI, uuid.NewString(), url.PathEscape(d.Customer), name, ticksTo1970+d.Time.UnixNano()/100)
		}
		body := Object{{"EventName", name}}
		for _, field := range [][2]string{{"ResourceUri", uri}, {"ResourceName", s.resourceName}, {"AuditUri", audit}} {
			switch key, value := field[0], field[1]; value {
			case absent:
			case null:
				body = append(body, Field{key, nil})
			default:
				body = append(body, Field{key, value})
			}
		}
		return append(body, Field{"ResourceChangeUtcDate", d.Time.UTC().Format("2006-01-02T15:04:05.0000000-07:00")})
	}
	return Event{
		Vendor: PartnerCenter, Name: name, Type: "com.microsoft.partnercenter." + name, IsGuess: isGuess,
		NamesCustomer: strings.Contains(s.resourceURI, "{customer}"), body: body,
	}
}
