package citrixexclusive

import (
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// allowList holds, in lower case, every ID and address that is allowed.
type allowList map[string]bool

// newAllowList allows the entries, and the current ucOid of each invitee whom an entry named.
func newAllowList(entries []string, invitees inviteesByEntry) allowList {
	list := allowList{}
	for _, entry := range entries {
		list[entry] = true
		if invitee, found := invitees[entry]; found {
			list[strings.ToLower(invitee.UcOid)] = true
		}
	}
	return list
}

func (l allowList) hasName(name string) bool { return l[strings.ToLower(name)] }

func (l allowList) has(admin unlistedAdmin) bool {
	return slices.ContainsFunc(admin.names(), l.hasName)
}

func (l allowList) hasRow(row citrix.Administrator) bool { return l.has(unlistedAdminOf(row)) }
