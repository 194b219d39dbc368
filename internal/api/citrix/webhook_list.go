package citrix

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
)

// webhookList is one snapshot of the list of webhooks.
type webhookList struct {
	hooks []Webhook
	read  time.Time
}

func (l webhookList) find(id string) (Webhook, bool) {
	i := slices.IndexFunc(l.hooks, func(hook Webhook) bool { return strings.EqualFold(hook.ID, id) })
	if i < 0 {
		return Webhook{}, false
	}
	return l.hooks[i], true
}

func (l webhookList) has(id string) bool {
	_, found := l.find(id)
	return found
}

// List returns the webhooks, from one list that all callers share.
func (w *Webhooks) List(ctx context.Context) ([]Webhook, error) {
	current, err := w.list.Get(ctx)
	return current.hooks, err
}

// Live returns the webhooks that exist among the IDs. If no list has shown one of them yet, pass that ID as
// unshown. The error is then ErrNoWebhookList if the list cannot be read or lacks that ID.
func (w *Webhooks) Live(ctx context.Context, ids []string, unshown string) (map[string]Webhook, error) {
	live := map[string]Webhook{}
	// A list that changes while it is paged can skip a row, so a missing ID is looked for a second time.
	for _, read := range []func(context.Context) (webhookList, error){w.list.Get, w.list.Fresh} {
		current, err := read(ctx)
		if err == nil && unshown != "" && !current.has(unshown) {
			err = errors.New("no list has shown this webhook since it was created")
		}
		if err != nil && unshown != "" {
			return nil, asNoList(err)
		}
		if err != nil {
			return nil, err
		}
		for _, id := range ids {
			if hook, found := current.find(id); found {
				live[id] = hook
			}
		}
		if len(live) == len(ids) {
			break
		}
	}
	return live, nil
}

// asNoList marks an error as ErrNoWebhookList. It leaves a failed sign-in or a cancellation unmarked, as those say
// nothing about the list.
func asNoList(err error) error {
	if err == nil || rest.IsSignInOrCancel(err) || errors.Is(err, ErrNoWebhookList) {
		return err
	}
	return noListError{err}
}

// noListError matches ErrNoWebhookList, and has the text of its cause.
type noListError struct{ error }

func (e noListError) Unwrap() []error { return []error{ErrNoWebhookList, e.error} }

func (w *Webhooks) readList(ctx context.Context, _ webhookList) (webhookList, error) {
	hooks, err := rest.AllPages(func(token string) ([]Webhook, string, error) {
		var page webhookPage
		request := rest.Request{Operation: "list the webhooks", Method: http.MethodGet, URL: w.url, Reply: &page}
		if token != "" {
			request.Query = url.Values{"continuationToken": {token}}
		}
		err := w.rest.Do(ctx, request)
		if token == "" && rest.HasStatus(err, http.StatusNotFound, http.StatusMethodNotAllowed) {
			err = asNoList(err)
		}
		return page.hooks, page.next, err
	})
	return webhookList{hooks, w.rest.Clock.Now()}, err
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
		if page.ContinuationToken == "" && pagingField.MatchString(name) && value != "" && value != "false" {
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
		p.hooks = append(p.hooks, hook)
	}
	return nil
}
