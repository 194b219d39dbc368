// Package apitest gives a test a sandbox, and clients that reach it, with no CLI.
package apitest

import (
	"fmt"
	"strconv"
	"testing"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// Sandbox starts a sandbox for one test.
func Sandbox(tb testing.TB, behaviour sandbox.Behaviour) *sandbox.Sandbox {
	tb.Helper()
	return Start(tb, sandbox.Options{Behaviour: behaviour})
}

// Start starts a sandbox for one test that needs more options than a behaviour, such as several customers.
func Start(tb testing.TB, options sandbox.Options) *sandbox.Sandbox {
	tb.Helper()
	box, err := sandbox.Start(tb.Context(), options)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(box.Close)
	return box
}

// Options are the provider's defaults, on the sandbox's clock.
func Options(box *sandbox.Sandbox) rest.Options {
	return rest.Options{UserAgent: "test", MaxRetries: 5, Timeout: time.Minute, Clock: box.Clock}
}

// CitrixConfig signs in to the sandbox with a secret.
func CitrixConfig(box *sandbox.Sandbox) citrix.Config {
	return citrix.Config{
		Environment: citrix.Environment{WebhooksURL: box.URL}.WithAPIURL(box.URL),
		CustomerID:  box.CustomerID, ClientID: sandbox.ClientID, ClientSecret: box.Secrets.Citrix,
	}
}

// PartnerConfig signs in to the sandbox with a secret.
func PartnerConfig(box *sandbox.Sandbox) partnercenter.Config {
	environment := partnercenter.Environments()[0]
	environment.APIURL, environment.AuthorityURL = box.URL, box.URL
	return partnercenter.Config{
		Environment: environment, TenantID: box.TenantID, ClientID: sandbox.ClientID,
		Credential: partnercenter.Credential{Kind: partnercenter.ClientSecret, Value: box.Secrets.PartnerCenter},
	}
}

// Citrix returns a new Citrix client with empty caches, as at the start of a Terraform run.
func Citrix(box *sandbox.Sandbox) *citrix.Client { return citrix.New(CitrixConfig(box), Options(box)) }

// Administrators returns the sandbox's administrators with empty caches, as at the start of a Terraform run.
func Administrators(box *sandbox.Sandbox) *admin.Customer { return admin.NewCustomer(Citrix(box)) }

// Partner returns a new Partner Center client with empty caches, as at the start of a Terraform run.
func Partner(box *sandbox.Sandbox) *partnercenter.Client {
	return partnercenter.New(PartnerConfig(box), Options(box))
}

// KeepOldRecords makes the system log list records of any age, for a test with fixed dates.
func KeepOldRecords(box *sandbox.Sandbox) {
	box.Set(func(b *sandbox.Behaviour) { b.LogKeepsEverything = true })
}

// FillLog adds count records to the system log, evenly spaced from start to end, from a thousand different actors.
// Actor 7 has the user ID "person-7" and the name "Person 7".
func FillLog(box *sandbox.Sandbox, count int, start, end time.Time) {
	before := map[string]string{"Name": "Head office", "Ranges": "192.0.2.0/24", "Internal": "True", "UpdatedDate": "02/01/2026 08:00:00"}
	after := map[string]string{"Name": "Head office", "Ranges": "192.0.2.0/25", "Internal": "True", "UpdatedDate": "03/01/2026 08:00:00"}
	records := make([]sandbox.Record, count)
	for i := range records {
		records[i] = sandbox.Record{
			ID: strconv.Itoa(i), Time: start.Add(end.Sub(start) / time.Duration(count) * time.Duration(i)),
			EventType: "platform/networklocation/update", TargetID: "4c0ffee0-0000-4000-8000-000000000001", Target: "Head office",
			ActorID: fmt.Sprint("OID:/citrix/person-", i%1000), Actor: fmt.Sprint("Person ", i%1000), Before: before, After: after,
		}
	}
	box.AddRecords(records...)
}
