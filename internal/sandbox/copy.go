package sandbox

import (
	"cmp"
	"slices"
)

// rehearsalVariable tells the provider that it is in a rehearsal, and where.
const rehearsalVariable = "SUBSCRIPTIONS_REHEARSAL_URL"

// Copy is a real customer. The sandbox lists its administrators exactly as given, and adds nobody.
type Copy struct {
	Administrators []Administrator
	// CallerID is the user ID or ucOid of the administrator to whom the credentials belong. If it is empty, the caller
	// has Full access and is not listed.
	CallerID string
	// Policies, unless nil, take the place of those in Options.
	Policies []Policy
	Webhooks []Webhook
	// TokenNamesNobody and WebhookListStatus are the assumptions of those names, as the real customer has them.
	TokenNamesNobody  bool
	WebhookListStatus int
}

func (s *Sandbox) load(original Copy) {
	s.administrators, s.ownerID = nil, cmp.Or(original.CallerID, s.ownerID)
	s.behaviour.TokenNamesNobody, s.behaviour.WebhookListStatus = original.TokenNamesNobody, original.WebhookListStatus
	s.copiedCaller = &Administrator{UserID: s.ownerID, AccessType: full, DisplayName: servicePrincipalName}
	for _, given := range original.Administrators {
		a := given.clone()
		a.copied = true
		s.administrators = append(s.administrators, &a)
		if slices.Contains([]string{a.UserID, a.UcOid}, s.ownerID) {
			s.copiedCaller = &a
		}
	}
	if original.Policies != nil {
		s.policies = slices.Clone(original.Policies)
	}
	s.webhooks = slices.Clone(original.Webhooks)
	for _, hook := range original.Webhooks {
		s.callbackSender.realURLs[hook.URL] = true
	}
}

// loadRegistration also makes its events supported, as Partner Center has more than it documents.
func (s *Sandbox) loadRegistration(original Registration) {
	s.SetRegistration(&original)
	s.callbackSender.realURLs[original.URL] = true
	for _, name := range original.Events {
		if !hasEvent(s.events, name) {
			s.AddEvent(name)
		}
	}
}
