package run

import (
	"context"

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
	// recentHistory is nil if there is no client.
	recentHistory *rest.Cache[systemlog.History]
}

func newCustomer(service Service[citrix.Client], clock rest.Clock) *Customer {
	c := &Customer{Citrix: service, Record: newRecord()}
	c.Administrators.Unavailable, c.Webhooks.Unavailable = service.Unavailable, service.Unavailable
	if client := service.Client; client != nil {
		const setting = "citrix.customer_id"
		c.ID = client.CustomerID()
		c.Administrators = newService(admin.NewCustomer(client), setting, c.ID, client.Environment().APIURL, service.InRehearsal)
		c.Webhooks = newService(webhook.NewManager(client.Webhooks, clock), setting, c.ID, client.Environment().WebhooksURL, service.InRehearsal)
		c.recentHistory = rest.NewCache(func(ctx context.Context) (systemlog.History, error) {
			return systemlog.ReadRecentHistory(ctx, client.Log, clock.Now())
		})
	}
	return c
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
