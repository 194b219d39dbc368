package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
)

// changeByHand makes changes through the APIs, as a colleague with curl would.
func changeByHand(ctx context.Context) error {
	options := rest.Options{UserAgent: "demo", Timeout: time.Minute, Clock: rest.SystemClock{}}
	return errors.Join(changeCitrixByHand(ctx, options), changePartnerCenterByHand(ctx, options))
}

func changeCitrixByHand(ctx context.Context, options rest.Options) error {
	client := citrix.New(citrix.Config{
		Environment: citrix.Environment{WebhooksURL: sandboxURL()}.WithAPIURL(sandboxURL()),
		CustomerID:  os.Getenv("CITRIX_CUSTOMER_ID"), ClientID: os.Getenv("CITRIX_CLIENT_ID"), ClientSecret: os.Getenv("CITRIX_CLIENT_SECRET"),
	}, options)

	hooks, hooksErr := client.Webhooks.List(ctx)
	rows, rowsErr := client.Administrators.List(ctx)
	failures := []error{hooksErr, rowsErr}
	for _, hook := range hooks {
		show(fmt.Sprintf("Deletes the Citrix webhook %q", hook.Description))
		failures = append(failures, client.Webhooks.Delete(ctx, hook, nil))
	}
	for _, row := range rows {
		if row.Type == citrix.Group {
			show(fmt.Sprintf("Gives the group %q Full access to Citrix Cloud", row.DisplayName))
			group := citrix.Target{ID: string(row.UcOid), Name: row.DisplayName}
			failures = append(failures, client.Administrators.SetAccess(ctx, group, citrix.Access{Type: citrix.Full}, nil))
		}
	}
	return errors.Join(failures...)
}

func changePartnerCenterByHand(ctx context.Context, options rest.Options) error {
	environment := partnercenter.Environments()[0]
	environment.APIURL, environment.AuthorityURL = sandboxURL(), sandboxURL()
	client := partnercenter.New(partnercenter.Config{
		Environment: environment, TenantID: os.Getenv("PARTNER_CENTER_TENANT_ID"), ClientID: os.Getenv("PARTNER_CENTER_CLIENT_ID"),
		Credential: partnercenter.Credential{Kind: partnercenter.ClientSecret, Value: os.Getenv("PARTNER_CENTER_CLIENT_SECRET")},
	}, options)

	registration, err := client.Registration(ctx)
	if err != nil {
		return err
	}
	const dropped = "invoice-ready"
	show("Drops the event " + dropped + " from the Partner Center webhook")
	registration.Events = slices.DeleteFunc(registration.Events, func(event string) bool { return event == dropped })
	_, err = client.Update(ctx, registration)
	return err
}
