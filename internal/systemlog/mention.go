package systemlog

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/textfile"
)

// Mention is how a row, a record or a sign-in names someone. Any part may be empty.
type Mention struct {
	ids, addresses, names []string
	// isAccount is false where an address is all that says who is meant, as in an invitation.
	isAccount bool
}

// MentionInRow returns how the list of administrators names someone.
func MentionInRow(row admin.Row) Mention {
	return Mention{
		ids: nonBlank(row.UcOid, row.UserID, row.ExternalUserID), addresses: nonBlank(row.Email),
		names: nonBlank(row.DisplayName, row.FirstName+" "+row.LastName), isAccount: row.IsActive(),
	}
}

// MentionInSignIn returns how a sign-in names someone. Its principal is an address or an ID.
func MentionInSignIn(principal string) Mention { return Mention{ids: nonBlank(principal)} }

func actorOf(r *citrix.Record) Mention {
	// Citrix shows the address of someone who has no name.
	return Mention{ids: nonBlank(r.ActorID), addresses: validAddresses(r.ActorDisplayName), names: nonBlank(r.ActorDisplayName), isAccount: r.ActorID != ""}
}

func targetOf(r *citrix.Record) Mention {
	ids, possibleAddresses := []string{r.TargetID, r.TargetUserID}, []string{r.TargetDisplayName}
	if IsAboutAdministrator(r) {
		before, after := changesIn(*r, r.BeforeChanges), changesIn(*r, r.AfterChanges)
		ids = append(ids, cmp.Or(changed(after, "UserId"), changed(before, "UserId")))
		// An invitation's target ID is CUSTOMER/ADDRESS/PROVIDER.
		possibleAddresses = append(strings.Split(r.TargetID, "/"), cmp.Or(changed(after, "Principal"), changed(before, "Principal")), r.TargetDisplayName)
	}
	m := Mention{addresses: append(nonBlank(r.TargetEmail), validAddresses(possibleAddresses...)...), names: nonBlank(r.TargetDisplayName)}
	for _, id := range nonBlank(ids...) {
		if strings.Contains(id, "@") {
			m.addresses = append(m.addresses, id)
		} else {
			m.ids, m.isAccount = append(m.ids, id), true
		}
	}
	return m
}

func nonBlank(texts ...string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return textfile.Trim(text) == "" })
}

func validAddresses(texts ...string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return !strings.Contains(text, "@") || admin.CheckEmail(text) != nil })
}

// IsAccount reports whether an ID says who is meant, and not only an address.
func (m Mention) IsAccount() bool { return m.isAccount }

// Keys returns the IdentifierKey of each ID and address.
func (m Mention) Keys() []string {
	keys := slices.Concat(m.ids, m.addresses)
	for i, identifier := range keys {
		keys[i] = IdentifierKey(identifier)
	}
	return keys
}

// IdentifierKey returns the form in which IDs and addresses are compared. A ucOid, plain or escaped as in a URL, is
// reduced to its last part, which is the user ID or the ID in a directory.
func IdentifierKey(identifier string) string {
	key := admin.NormalIdentifier(identifier)
	if strings.HasPrefix(key, "oid%3a") {
		if plain, err := url.PathUnescape(key); err == nil {
			key = plain
		}
	}
	if strings.HasPrefix(key, "oid:/") {
		return cmp.Or(key[strings.LastIndex(key, "/")+1:], key)
	}
	return key
}

// Identifies reports whether an ID in a record, in any of its forms, is the administrator's.
func Identifies(id string, row admin.Row) bool {
	return slices.Contains(MentionInRow(row).Keys(), IdentifierKey(id))
}
