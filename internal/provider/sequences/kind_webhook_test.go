package sequences

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	webhookType   = "subscriptions_citrix_webhook"
	outsideHeader = "Bearer " + secretMark + "-outside"
)

func webhooks() *kind {
	return &kind{
		typeName: webhookType, most: 2,
		arguments: []string{customerID, "url", "description", "event_type", "change_type", "auth_header", "auth_header_wo", "auth_header_wo_version"},
		blank:     []string{"description", "auth_header", "auth_header_wo"},
		reads:     []sandbox.Operation{sandbox.ListWebhooks},
		writes:    []sandbox.Operation{sandbox.CreateWebhook, sandbox.DeleteWebhook},

		identify: func(w *world) (string, arguments) { return w.unique("hook"), arguments{} },
		draw:     drawWebhook, live: liveWebhooks, unseen: unseenInWebhook, put: putWebhook, change: changeWebhook,
		serves: func(a arguments) []string {
			return []string{text(a["url"]) + cmp.Or(text(a["event_type"]), "*") + cmp.Or(text(a["change_type"]), "*")}
		},
		announces: func(r *run, b *block) bool {
			return r.actions[b.formerly] == "delete" || r.actions[b.address()] == "replace" && !b.createBeforeDestroy
		},
		remove: func(w *world, subject, id string) { w.boxOf(subject).RemoveWebhook(id) },
	}
}

func drawWebhook(w *world, b *block) []arguments {
	header := arguments{"auth_header": nil, "auth_header_wo": nil, "auth_header_wo_version": nil}
	switch w.IntN(3) {
	case 0:
		header["auth_header"] = secret("Bearer " + w.unique(secretMark))
	case 1:
		header["auth_header_wo"] = secret("Bearer " + w.unique(writeOnlyMark))
		header["auth_header_wo_version"] = w.serial
	}
	return []arguments{
		header, {"url": w.secretURL(b.subject)}, {"description": pick[any](w, nil, "Audit", "Alerts")},
		{"event_type": pick[any](w, nil, word("Administrator"), word("Domains")), "change_type": pick[any](w, nil, word("Create"))},
	}
}

func liveWebhooks(w *world) []thing {
	return slices.Concat(webhooksAt(w, defaultCustomer), webhooksAt(w, otherCustomer))
}

func webhooksAt(w *world, customer string) (things []thing) {
	unlessAny := func(name string) any { return unlessEmpty(word(strings.TrimPrefix(name, "*"))) }
	for _, hook := range w.boxes[customer].Webhooks() {
		require.True(w.t, hook.AuthHeader == "" || strings.HasPrefix(hook.AuthHeader, "Bearer "+secretMark), "a webhook sends %q, which nobody gave it", hook.AuthHeader)
		subject, _, _ := strings.Cut(strings.TrimPrefix(hook.URL, w.receiver+"/"), "/")
		held := arguments{
			"url": secret(hook.URL), "description": unlessEmpty(hook.Description), "auth_header": nil, "auth_header_wo": nil,
			"event_type": unlessAny(hook.EventType), "change_type": unlessAny(hook.ChangeType),
		}
		if strings.Contains(hook.AuthHeader, writeOnlyMark) {
			held["auth_header_wo"] = secret(hook.AuthHeader)
		} else {
			held["auth_header"] = unlessEmpty(secret(hook.AuthHeader))
		}
		things = append(things, thing{subject: nameAt(customer, subject), id: hook.ID, trace: hook.ID, arguments: held})
	}
	return things
}

// unseenInWebhook allows for a header from elsewhere, if the list hides it or the state has none to compare it with.
func unseenInWebhook(w *world, b *block, live thing) []string {
	headers := []string{"auth_header", "auth_header_wo", "auth_header_wo_version"}
	hidden := w.behaviour.ListedHeaders != sandbox.HeadersShown || b.arguments["auth_header_wo"] != nil || b.imported && b.arguments["auth_header"] == nil
	if b.ignores(headers...) || hidden && live.arguments["auth_header"] == secret(outsideHeader) {
		return headers
	}
	return nil
}

func putWebhook(w *world, b *block) {
	a := b.arguments
	hook := sandbox.Webhook{URL: text(a["url"]), Description: text(a["description"]), EventType: text(a["event_type"]), ChangeType: text(a["change_type"])}
	if a["auth_header"] != nil || a["auth_header_wo"] != nil {
		hook.AuthHeader = outsideHeader
	}
	w.boxOf(b.subject).PutWebhook(hook)
}

func changeWebhook(w *world, b *block) {
	url := w.secretURL(b.subject)
	change := pick(w,
		func(hook *sandbox.Webhook) { hook.URL = string(url) },
		func(hook *sandbox.Webhook) { hook.Description = "Changed outside" },
		func(hook *sandbox.Webhook) { hook.AuthHeader = outsideHeader },
		func(*sandbox.Webhook) {},
	)
	hooks := w.boxOf(b.subject).Webhooks()
	if i := slices.IndexFunc(hooks, func(hook sandbox.Webhook) bool { return strings.Contains(hook.URL, path.Base(b.subject)) }); i >= 0 {
		change(&hooks[i])
		w.boxOf(b.subject).PutWebhook(hooks[i])
	}
}
