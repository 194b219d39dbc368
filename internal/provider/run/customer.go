package run

import (
	"context"
	"fmt"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/systemlog"
	"terraform-provider-subscriptions/internal/webhook"
)

// Customer is all that a run has of one Citrix customer. Nothing in it is shared with another.
type Customer struct {
	// ID is "" if the settings name no customer, or if it is unknown until apply.
	ID             string
	Citrix         Service[citrix.Client]
	Administrators Service[admin.Customer]
	Webhooks       Service[webhook.Manager]
	Record         *Record
	// IsOneOfMany says that the provider may serve other customers too, so that an error must name this one.
	IsOneOfMany bool

	// recentHistory is nil if there is no client.
	recentHistory *rest.Cache[systemlog.History]
	// settingsWarnings go to the first call that is about the customer.
	settingsWarnings diag.Diagnostics
	warnOfSettings   sync.Once
}

func (r *Run) newCustomer(own owner, connection Connection[citrix.Client]) *Customer {
	c := &Customer{ID: own.ID, Record: newRecord(), IsOneOfMany: own.NotDefault || len(r.settings.CustomersWithCredentials) > 1}
	var administrators *admin.Customer
	var webhooks *webhook.Manager
	if client := connection.Client; client != nil {
		administrators, webhooks = admin.NewCustomer(client), webhook.NewManager(client.Webhooks, r.Clock())
		c.recentHistory = rest.NewCache(func(ctx context.Context) (systemlog.History, error) {
			return systemlog.ReadRecentHistory(ctx, client.Log, r.Clock().Now())
		})
	}
	own.Rehearsal = r.settings.InRehearsal
	c.Citrix = newService(connection, connection.Client, "api_url", own)
	c.Administrators = newService(connection, administrators, "api_url", own)
	c.Webhooks = newService(connection, webhooks, "webhooks_url", own)
	return c
}

// IsUnreachable reports whether the customer's settings or its sign-in have failed, so that every call for it will.
func (c *Customer) IsUnreachable() bool {
	if c.Citrix.Client == nil {
		return !c.Citrix.Unknown
	}
	return c.Citrix.Client.CannotSignIn()
}

// AfterUnreachable returns what to add to the first error of a customer that IsUnreachable.
func (c *Customer) AfterUnreachable() string {
	text := "Terraform applies no plan that has an error. To go on with the other customers, name them with -target, or give each a state of its own. " +
		"To remove a leaver now, run terraform-provider-subscriptions offboard."
	if c.Citrix.owner.NotDefault && c.Citrix.Client != nil && !c.hasOwnCredentials() {
		return fmt.Sprintf("CITRIX_CREDENTIALS has no credentials for %q, so those of the other variables were tried. Check the ID, or add an entry.\n\n%s", c.ID, text)
	}
	return text
}

func (c *Customer) hasOwnCredentials() bool {
	return c.Citrix.Client != nil && c.Citrix.Client.CredentialsSource() != ""
}

// ImportID returns the ID by which to import one of the customer's objects.
func (c *Customer) ImportID(id string) string { return c.importPrefix() + id }

func (c *Customer) importPrefix() string {
	if c.Citrix.owner.NotDefault && c.ID != "" {
		return c.ID + ","
	}
	return ""
}

// TakesLastFullAccess records that the plan takes Full access from the rows with these IDs, and reports whether that
// leaves nobody with it. A failure counts as no, since the apply checks again.
func (c *Customer) TakesLastFullAccess(ctx context.Context, ids ...string) bool {
	if c.Administrators.Client == nil {
		return false
	}
	c.Record.UpdatePerson(func(p *Person) { p.LosesFullAccess = true }, ids...)
	isLast, _ := c.Administrators.Client.TakesLastFullAccess(ctx, c.Record.Planned, ids...)
	return isLast
}
