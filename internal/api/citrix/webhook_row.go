package citrix

import (
	"cmp"
	"encoding/json"
	"errors"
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
	w.EventType, w.ChangeType = cmp.Or(w.EventType, Any), cmp.Or(w.ChangeType, Any)
	return nil
}

// SameEvents reports whether both send the same events to the same URL.
func (s Subscription) SameEvents(other Subscription) bool {
	return rest.SameURL(s.URL, other.URL) && strings.EqualFold(s.EventType, other.EventType) && strings.EqualFold(s.ChangeType, other.ChangeType)
}

// secrets returns the values to redact from error messages.
func (s Subscription) secrets() []string { return rest.ReceiverSecrets(s.URL, s.AuthHeader) }

// duplicateKey is equal for two subscriptions that may look the same in the list.
func (s Subscription) duplicateKey() Subscription {
	return Subscription{URL: rest.NormalURL(s.URL), Description: strings.TrimSpace(s.Description), EventType: strings.ToLower(s.EventType), ChangeType: strings.ToLower(s.ChangeType)}
}

var mask = regexp.MustCompile(`(?i)\*\*\*|^\*+$|\.\.\.|[…•●]|xxxx|redacted|masked|hidden`)

// HeaderDiffers reports whether the webhook's header is known to differ from this one. It is false if the list
// leaves the header out or masks it.
func (w Webhook) HeaderDiffers(header string) bool {
	return w.AuthHeader != header && w.ShowsHeader()
}

// ShowsHeader reports whether the list gives a header, and does not mask it.
func (w Webhook) ShowsHeader() bool { return w.AuthHeader != "" && !mask.MatchString(w.AuthHeader) }
