package citrix

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Any is the event type, or change type, that matches all of them.
const Any = "*"

// EventTypes lists the documented kinds of object. Citrix may accept more.
func EventTypes() []string {
	return []string{
		Any, "Administrator", "ClientAdministrator", "Domains", "EdgeServers", "Entitlement",
		"Forests", "Notifications", "ResourceLocation", "Subscriptions", "Webhooks",
	}
}

// ChangeTypes lists the documented kinds of change. Citrix may accept more.
func ChangeTypes() []string { return []string{Any, "Create", "Delete", "Login", "Update"} }

// Subscription is what a webhook sends, and where.
type Subscription struct {
	URL         string `json:"url"`
	Description string `json:"description,omitempty"`
	EventType   string `json:"eventType"`
	ChangeType  string `json:"changeType"`
	AuthHeader  string `json:"authHeaders,omitempty"`
	Filters
}

// Filters narrow a subscription to one region or one service. Citrix's PowerShell module can set them.
type Filters struct {
	Geo              rest.Text `json:"geo,omitempty"`
	ResourceProvider rest.Text `json:"resourceProvider,omitempty"`
}

// Webhook is a subscription that exists.
type Webhook struct {
	Subscription
	ID               string    `json:"id"`
	SubscriptionType rest.Text `json:"subscriptionType"`
	CreatedBy        string    `json:"createdBy"`
	// row is the JSON that a list gave.
	row string
}

// MergeInto returns known, with each field that the list reported for this webhook overwritten. A field that the
// list left out keeps its value.
func (w Webhook) MergeInto(known Subscription) Subscription {
	_ = json.Unmarshal([]byte(w.row), &known) // it has been decoded once
	known.EventType, known.ChangeType = cmp.Or(known.EventType, Any), cmp.Or(known.ChangeType, Any)
	return known
}

// Check implements rest.Checker.
func (w *Webhook) Check() error {
	if w.ID == "" || w.URL == "" {
		return errors.New("it has a webhook with no ID or no URL")
	}
	return nil
}

type webhookPage struct {
	hooks []Webhook
	next  string
}

var pagingField = regexp.MustCompile(`(?i)next|continuation`)

// UnmarshalJSON takes a page or a bare array, and keeps the rows that are webhooks.
func (p *webhookPage) UnmarshalJSON(raw []byte) error {
	var page struct {
		Items             []json.RawMessage `json:"items"`
		ContinuationToken string            `json:"continuationToken"`
	}
	var fields map[string]rest.Text
	if json.Unmarshal(raw, &page.Items) != nil {
		if err := errors.Join(json.Unmarshal(raw, &page), json.Unmarshal(raw, &fields)); err != nil {
			return err
		}
	}
	if page.Items == nil && page.ContinuationToken == "" {
		return errNoItems
	}
	// Reject an unknown way of paging. If the first page were mistaken for the whole list, all other webhooks
	// would look deleted.
	for name, value := range fields {
		announcesMore := pagingField.MatchString(name) && value != "" && value != "false"
		if announcesMore && page.ContinuationToken == "" {
			return fmt.Errorf("it continues in an unknown way, at %q", name)
		}
	}

	*p = webhookPage{next: page.ContinuationToken}
	for _, row := range page.Items {
		hook := Webhook{row: string(row)}
		err := json.Unmarshal(row, &hook)
		if hook.SubscriptionType != "" && !strings.EqualFold(string(hook.SubscriptionType), "Webhook") {
			continue
		}
		if err := errors.Join(err, hook.Check()); err != nil {
			return err
		}
		hook.EventType, hook.ChangeType = cmp.Or(hook.EventType, Any), cmp.Or(hook.ChangeType, Any)
		p.hooks = append(p.hooks, hook)
	}
	return nil
}
