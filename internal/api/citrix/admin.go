package citrix

import (
	"sync"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Administrators reads and changes who administers the customer. All of its
// methods share one list, which the writes keep right.
type Administrators struct {
	rest   *rest.Client
	url    string
	roster *rest.Shared[*roster]
	// The policies that the caller's access lists, and those that another administrator's does.
	callerSees, anotherSees *rest.Shared[[]Policy]

	mu sync.Mutex
	// adding holds the unique keys of those who are being added now.
	adding map[string]bool
	// added and withdrawing hold the ucOids that this run has made, and is to withdraw.
	added, withdrawing map[string]bool
}

func newAdministrators(client *rest.Client, url string) *Administrators {
	a := &Administrators{rest: client, url: url, adding: map[string]bool{}, added: map[string]bool{}, withdrawing: map[string]bool{}}
	a.roster = rest.NewShared(a.readRoster)
	a.callerSees, a.anotherSees = rest.NewShared(a.readCallersPolicies), rest.NewShared(a.readAnothersPolicies)
	return a
}
