package admin

import (
	"context"
	"errors"
	"sync"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// Customer reads and changes the administrators of one Citrix Cloud customer. It caches the list and the policies, and
// remembers what it has written, so it is meant for one run: a plan, an apply or a command.
type Customer struct {
	api   *citrix.Administrators
	clock rest.Clock
	list  *cachedList
	// callerPolicies caches the policies listed in the access of the caller, who is the administrator whose credentials
	// are in use. otherPolicies caches the policies listed in another administrator's access.
	callerPolicies, otherPolicies *rest.Cache[[]citrix.Policy]
	policyWait                    *policyWait
	callerHasFullAccess           *rest.Cache[bool]
	lock                          *fullAccessLock

	mu sync.Mutex
	// adding holds the UniqueKeys of the people who are being added now.
	adding map[string]bool
	// added holds the ucOids that this run has created, and withdrawing those of the invitations that it will withdraw.
	added, withdrawing map[string]bool
	// losingFullAccess holds the IDs of the rows from which this run has begun to take Full access.
	losingFullAccess map[string]bool
	// givenFullAccess holds the rows to which this run has given Full access. A list read soon after may not show that.
	givenFullAccess []Row
}

// NewCustomer makes no request.
func NewCustomer(client *citrix.Client) *Customer {
	c := &Customer{
		api: client.Administrators, clock: client.Clock(), list: newCachedList(client.Administrators.List), policyWait: newPolicyWait(client.Clock()),
		lock:   newFullAccessLock(client),
		adding: map[string]bool{}, added: map[string]bool{}, withdrawing: map[string]bool{}, losingFullAccess: map[string]bool{},
	}
	c.callerPolicies, c.otherPolicies = rest.NewCache(c.readCallerPolicies), rest.NewCache(c.readOtherPolicies)
	c.callerHasFullAccess = rest.NewCache(c.readCallerHasFullAccess)
	return c
}

// ErrLockout means that a change would take access away from the credentials in use.
var ErrLockout = errors.New("the credentials in use belong to this administrator")

// CallerID returns the user ID of the administrator whose credentials are in use, or "" if the token names nobody.
func (c *Customer) CallerID(ctx context.Context) (string, error) { return c.api.CallerID(ctx) }

// CheckNotCaller returns ErrLockout if the credentials in use are the person's.
func (c *Customer) CheckNotCaller(ctx context.Context, who Person) error {
	caller, err := c.CallerID(ctx)
	if who.HasID(caller) {
		return ErrLockout
	}
	return err
}
