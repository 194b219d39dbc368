package citrix

import (
	"sync"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Administrators reads and changes the customer's administrators. Its methods share one cached list, which each
// write updates. A row is an entry of that list: a user, a group or an invitation.
type Administrators struct {
	rest *rest.Client
	url  string
	list *rest.Cache[*adminIndex]
	// callerPolicies caches the policies listed in the access of the caller, who is the administrator whose credentials
	// are in use. otherPolicies caches the policies listed in another administrator's access.
	callerPolicies, otherPolicies *rest.Cache[[]Policy]

	mu sync.Mutex
	// adding holds the UniqueKeys of the administrators whose Add is in progress.
	adding map[string]bool
	// added holds the ucOids that this run has created. withdrawing holds the ucOids of the invitations that it will
	// withdraw.
	added, withdrawing map[string]bool
}

func newAdministrators(client *rest.Client, url string) *Administrators {
	a := &Administrators{rest: client, url: url, adding: map[string]bool{}, added: map[string]bool{}, withdrawing: map[string]bool{}}
	a.list = rest.NewCache(a.readList)
	a.callerPolicies, a.otherPolicies = rest.NewCache(a.readCallerPolicies), rest.NewCache(a.readOtherPolicies)
	return a
}
