package sandbox

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/google/uuid"
)

// Webhook is a Citrix webhook subscription.
type Webhook struct {
	ID          string `json:"id"`
	URL         string `json:"url"`
	Description string `json:"description"`
	EventType   string `json:"eventType"`
	ChangeType  string `json:"changeType"`
	AuthHeader  string `json:"-"`
	// CreatedBy is OwnerEmail if it is empty.
	CreatedBy string `json:"-"`
	// Geo and ResourceProvider are stored and listed, but filter no callback.
	Geo              string `json:"geo,omitempty"`
	ResourceProvider string `json:"resourceProvider,omitempty"`
}

type subscriptionResult struct {
	Webhook
	CustomerID       string  `json:"customerId"`
	SubscriptionType string  `json:"subscriptionType"`
	AuthHeaders      *string `json:"authHeaders"`
	CreatedBy        string  `json:"createdBy"`
}

func (s *Sandbox) subscription(hook Webhook, display HeaderDisplay) subscriptionResult {
	result := subscriptionResult{hook, s.CustomerID, "Webhook", orNull(hook.AuthHeader), cmp.Or(hook.CreatedBy, OwnerEmail)}
	switch {
	case display == HeadersNull:
		result.AuthHeaders = nil
	case display == HeadersMasked && hook.AuthHeader != "":
		result.AuthHeaders = new("********")
	}
	return result
}

// Webhooks returns the webhooks, oldest first.
func (s *Sandbox) Webhooks() []Webhook {
	defer s.lock()()
	return slices.Clone(s.webhooks)
}

// PutWebhook adds a webhook, in place of any with its ID.
func (s *Sandbox) PutWebhook(hook Webhook) Webhook {
	defer s.lock()()
	s.removeWebhook(hook.ID)
	hook.ID, hook.EventType, hook.ChangeType = cmp.Or(hook.ID, uuid.NewString()), cmp.Or(hook.EventType, "*"), cmp.Or(hook.ChangeType, "*")
	s.webhooks = append(s.webhooks, hook)
	return hook
}

// RemoveWebhook removes a webhook.
func (s *Sandbox) RemoveWebhook(id string) {
	defer s.lock()()
	s.removeWebhook(id)
}

func (s *Sandbox) removeWebhook(id string) bool {
	before := len(s.webhooks)
	s.webhooks = slices.DeleteFunc(s.webhooks, func(hook Webhook) bool { return hook.ID == id })
	return len(s.webhooks) < before
}

func (s *Sandbox) listWebhooks(r request) reply {
	if status, body := s.behaviour.WebhookListStatus, s.behaviour.WebhookListBody; status != 0 || body != "" {
		return verbatim(cmp.Or(status, http.StatusOK), body)
	}
	at, err := parseCursor(r.query("continuationToken"))
	if err != nil {
		return citrixError(http.StatusBadRequest, err.Error())
	}

	rows := []subscriptionResult{}
	if !s.behaviour.OnlyWebhooksListed {
		rows = append(rows, subscriptionResult{Webhook: Webhook{ID: "internal-queue"}, CustomerID: s.CustomerID, SubscriptionType: "ServiceBus"})
	}
	for _, hook := range s.webhooks {
		if s.unlistedWebhooks[hook.ID] > 0 {
			s.unlistedWebhooks[hook.ID]--
			continue
		}
		rows = append(rows, s.subscription(hook, s.behaviour.ListedHeaders))
	}
	if s.behaviour.WebhookListSparse {
		sparse := page[map[string]string]{Items: []map[string]string{}}
		for _, row := range rows {
			sparse.Items = append(sparse.Items, map[string]string{"id": row.ID, "url": row.URL, "subscriptionType": row.SubscriptionType})
		}
		return ok(sparse)
	}
	if s.behaviour.WebhookListBare {
		return ok(rows)
	}
	from, to, next := s.behaviour.pageBounds(at, len(rows), 100)
	return ok(page[subscriptionResult]{rows[from:to], next})
}

func (s *Sandbox) createWebhook(r request) reply {
	var in struct {
		Webhook
		CustomerID  string `json:"customerId"`
		AuthHeaders string `json:"authHeaders"`
	}
	switch err := r.decode(&in); {
	case err != nil:
		return citrixError(http.StatusBadRequest, err.Error())
	case !strings.EqualFold(in.CustomerID, s.CustomerID):
		return citrixError(http.StatusBadRequest, "The customerId must be the one in the URL.")
	case !webURL(in.URL):
		return citrixError(http.StatusBadRequest, "The url must be an absolute http or https URL.")
	case in.EventType == "" || in.ChangeType == "" || in.ID != "":
		return citrixError(http.StatusBadRequest, "A new webhook has an eventType, a changeType and no id.")
	}

	hook := in.Webhook
	hook.ID, hook.AuthHeader, hook.CreatedBy = uuid.NewString(), in.AuthHeaders, s.colleagueEmail()
	s.webhooks = append(s.webhooks, hook)
	s.unlistedWebhooks[hook.ID] = s.behaviour.WebhookListLag
	s.logWebhook("Create", hook.ID)
	return ok(s.subscription(hook, HeadersShown))
}

func (s *Sandbox) deleteWebhook(r request) reply {
	if status := s.behaviour.WebhookDeleteStatus; status != 0 {
		return reply{status: status}
	}
	if !s.removeWebhook(r.PathValue("id")) {
		return citrixError(http.StatusNotFound, "There is no such subscription.")
	}
	s.logWebhook("Delete", r.PathValue("id"))
	return reply{status: http.StatusNoContent}
}
