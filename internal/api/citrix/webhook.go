package citrix

import (
	"context"
	"net/http"
	"net/url"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Webhooks sends the requests about the customer's webhooks. Citrix documents only Create.
type Webhooks struct {
	rest       *rest.Client
	url        string
	customerID string
}

// NoWebhookListError means that Citrix has no list of webhooks, or none that is known to show a certain webhook.
type NoWebhookListError struct{ Cause error }

func (e *NoWebhookListError) Error() string { return e.Cause.Error() }

func (e *NoWebhookListError) Unwrap() error { return e.Cause }

// List reads every page of the list.
func (w *Webhooks) List(ctx context.Context) ([]Webhook, error) {
	return rest.AllPages(func(token string) ([]Webhook, string, error) {
		var page webhookPage
		request := rest.Request{Operation: "list the webhooks", Method: http.MethodGet, URL: w.url, Reply: &page}
		if token != "" {
			request.Query = url.Values{"continuationToken": {token}}
		}
		err := w.rest.Do(ctx, request)
		if token == "" && rest.HasStatus(err, http.StatusNotFound, http.StatusMethodNotAllowed) {
			err = &NoWebhookListError{err}
		}
		return page.hooks, page.next, err
	})
}

// Create creates a webhook. If a reply is lost, it calls find to look for the webhook before it repeats the request.
func (w *Webhooks) Create(ctx context.Context, wanted Subscription, find func(context.Context) (Webhook, bool, error)) (Webhook, error) {
	wanted.EventType = canonical(wanted.EventType, EventTypes())
	wanted.ChangeType = canonical(wanted.ChangeType, ChangeTypes())
	var created Webhook
	err := w.rest.Do(ctx, rest.Request{
		Operation: "create the webhook", Method: http.MethodPost, URL: w.url, Reply: &created,
		JSON: struct {
			CustomerID string `json:"customerId"`
			Subscription
		}{w.customerID, wanted},
		Secrets: rest.ReceiverSecrets(wanted.URL, wanted.AuthHeader),
		TookEffect: func(ctx context.Context) (found bool, err error) {
			created, found, err = find(ctx)
			return found, err
		},
	})
	return created, err
}

// Delete sends the delete of a webhook. isGone is the request's TookEffect, and may be nil.
func (w *Webhooks) Delete(ctx context.Context, hook Webhook, isGone func(context.Context) (bool, error)) error {
	return w.rest.Do(ctx, rest.Request{
		Operation: "delete webhook " + hook.ID, Method: http.MethodDelete, URL: rest.Join(w.url, hook.ID),
		Secrets: rest.ReceiverSecrets(hook.URL, hook.AuthHeader), TookEffect: isGone,
	})
}
