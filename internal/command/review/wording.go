package review

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/systemlog"
)

// This file has the words that the table and the workbook share, which are for someone who has not read the docs.

const (
	timeLayout     = "2006-01-02 15:04 UTC"
	unlistedAccess = "Signed in, but not listed"
)

func (f finding) describe() string {
	return map[finding]string{
		expiredInvitation:     "The invitation has expired",
		noPolicies:            "Custom access with no policy",
		onlyFullAdministrator: "The only one with Full access",
		noSignIn:              "No sign-in in the events",
	}[f]
}

func (e entry) describeFindings() (texts []string) {
	for _, f := range e.Findings {
		texts = append(texts, f.describe())
	}
	return texts
}

func (e entry) describeWho() string {
	if e.Type != citrix.User || e.Email == "" {
		return nameOf(e.Row) + ", " + describeKind(e.Person)
	}
	return e.Email
}

func (e entry) describeAccess() string {
	switch e.Status {
	case admin.Pending:
		return "Invited: " + e.AccessType
	case admin.Expired:
		return "Expired: " + e.AccessType
	default:
		return e.AccessType
	}
}

// whyNoPolicies says what it means that an entry has no list of policies, or an empty one.
func (e entry) whyNoPolicies() string {
	switch {
	case e.AccessType == citrix.Full:
		return "All, through Full access"
	case e.Policies != nil:
		return "None"
	case !e.IsActive():
		return "Unknown: Citrix hides an invitation's policies"
	default:
		return "Unknown: not read for this kind of administrator"
	}
}

func describeKind(who admin.Person) string {
	kind := cmp.Or(map[string]string{citrix.User: "User", citrix.Group: "Group", citrix.ServicePrincipal: "Service principal"}[who.Type], who.Type)
	directory := cmp.Or(map[string]string{citrix.CitrixSts: "Citrix", citrix.AzureAd: "Azure AD", citrix.Ad: "Active Directory"}[who.ProviderType], who.ProviderType)
	if directory == "" || who.Type != citrix.User && who.Type != citrix.Group {
		return kind
	}
	return kind + " (" + directory + ")"
}

func describePolicies(policies []policy.Entry) string {
	texts := make([]string, len(policies))
	for i, p := range policies {
		texts[i] = p.Name + " (" + strings.Join(append([]string{*p.Service}, p.Scopes...), ", ") + ")"
	}
	return strings.Join(texts, "; ")
}

func describeAction(change systemlog.Change) string {
	return cmp.Or(map[string]string{"invite": "Invited", "create": "Added", "update": "Changed", "delete": "Removed"}[change.Action()], change.Action())
}

func (c customer) describeActor(change systemlog.Change) string {
	switch {
	case change.IsByPerson:
		return c.names.Actor(change)
	case change.Actor == "":
		return "Not recorded"
	default:
		return "Citrix itself"
	}
}

// describeFailure says what is unknown of a customer that could not be read in full.
func (c customer) describeFailure() string {
	if c.IsListRead {
		return "The log could not be read, so changes are unknown. " + asSentences(c.Err)
	}
	return "It could not be read, so who has access is unknown. " + asSentences(c.Err)
}

// asSentences joins an error's lines with full stops, as a table or a cell would otherwise run them together.
func asSentences(err error) string {
	var sentences []string
	for line := range strings.Lines(err.Error()) {
		if line = strings.TrimSpace(line); line != "" {
			sentences = append(sentences, advice.Sentence(line))
		}
	}
	return strings.Join(sentences, " ")
}

func (r report) describeSignIns(c customer) string {
	seen := r.SignIns.byCustomer[strings.ToLower(c.ID)]
	if seen == nil {
		return "Sign-ins are unknown, as no events were given for it."
	}
	return fmt.Sprintf("Sign-ins are those in the events of %s to %s.", seen.First.Format(time.DateOnly), seen.Last.Format(time.DateOnly))
}

// notes returns what a reader must know, whatever the format.
func (r report) notes() []string {
	notes := append([]string{}, r.SignIns.Warnings...)
	if r.Comparison != nil {
		notes = append(notes, r.Comparison.notes()...)
	}
	if r.WebhookOwners != nil {
		return append(notes, assumedWebhookList)
	}
	if r.MadeAt.Sub(r.LogStart) > systemlog.Retention {
		notes = append(notes, "Citrix keeps the log for 90 days, so older changes may be missing.")
	}
	for _, c := range r.Customers {
		for _, one := range c.Unlisted {
			if !strings.Contains(one.Principal, "@") {
				notes = append(notes, fmt.Sprintf("Some sign-ins to %s name no address, so they may be by someone who is shown with none.", c.ID))
				break
			}
		}
	}
	return notes
}
