package admin_test

import (
	"context"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/sandbox"
)

// instantClock skips every wait, and calls onSleep in its place.
type instantClock struct{ onSleep func() }

func (instantClock) Now() time.Time { return time.Now() }

func (c instantClock) Sleep(ctx context.Context, _ time.Duration) error {
	c.onSleep()
	return ctx.Err()
}

func newRun(box *sandbox.Sandbox, onSleep func()) *admin.Customer {
	options := apitest.Options(box)
	options.Clock = instantClock{onSleep}
	return admin.NewCustomer(citrix.New(apitest.CitrixConfig(box), options))
}

// planned returns what a refresh stores about the one who has this address now.
func planned(t *testing.T, box *sandbox.Sandbox, email string) admin.Managed {
	t.Helper()
	customer := apitest.Administrators(box)
	row, err := customer.RowToImport(t.Context(), email)
	require.NoError(t, err)
	_, managed, err := customer.Refresh(t.Context(), admin.Managed{Person: row.Person})
	require.NoError(t, err)
	return managed.WithState(row.Person)
}

func toFull() admin.Change {
	return admin.Change{To: admin.Declaration{AccessType: citrix.Full}, OfAccess: true}
}

func toCustom() admin.Change {
	return admin.Change{To: admin.Declaration{AccessType: citrix.Custom, Policies: []policy.Entry{{Name: "domains"}}}, OfAccess: true}
}

func fullUsers(box *sandbox.Sandbox) (emails []string) {
	for _, row := range box.Administrators() {
		if row.AccessType == citrix.Full && !row.Pending && row.Type == citrix.User {
			emails = append(emails, row.Email)
		}
	}
	return emails
}

func TestFullAccess_oneKeepsItHoweverManyLoseItAtOnce(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{CallerIsServicePrincipal: true})
	box.AddAdministrator(sandbox.Administrator{Email: "invited@example.com", Pending: true})
	people := []admin.Managed{planned(t, box, sandbox.OwnerEmail)}
	for i := range 9 {
		people = append(people, planned(t, box, box.AddAdministrator(sandbox.Administrator{Email: fmt.Sprint(i, "@example.com")}).Email))
	}

	customer, failures := newRun(box, func() {}), make(chan error, len(people))
	var writers sync.WaitGroup
	for i, who := range people {
		writers.Go(func() {
			var err error
			if i%2 == 0 {
				err = customer.Remove(t.Context(), who)
			} else {
				_, err = customer.Change(t.Context(), who, toCustom())
			}
			if err != nil {
				failures <- err
			}
		})
	}
	writers.Wait()

	require.Len(t, failures, 1)
	assert.ErrorIs(t, <-failures, admin.ErrLastFullAccess)
	assert.Len(t, fullUsers(box), 1)
}

func TestFullAccess_isHandedOverWhileTheLastHolderWaits(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{CallerIsServicePrincipal: true})
	box.AddAdministrator(sandbox.Administrator{Email: "lee@example.com", AccessType: citrix.Custom})
	owner, lee := planned(t, box, sandbox.OwnerEmail), planned(t, box, "lee@example.com")

	var customer *admin.Customer
	waits := 0
	customer = newRun(box, func() {
		if waits++; waits == 3 {
			assert.Equal(t, []string{sandbox.OwnerEmail}, fullUsers(box))
			_, err := customer.Change(t.Context(), lee, toFull())
			assert.NoError(t, err)
		}
	})
	require.NoError(t, customer.Remove(t.Context(), owner))
	assert.Equal(t, []string{"lee@example.com"}, fullUsers(box))
	assert.Equal(t, 3, waits)
}

func TestFullAccess_isHandedOverToAGroupThatNoListShowsYet(t *testing.T) {
	t.Parallel()
	for _, isStillThere := range []bool{true, false} {
		box := apitest.Sandbox(t, sandbox.Behaviour{CallerIsServicePrincipal: true, Assumptions: sandbox.Assumptions{ListLag: 100}})
		owner, customer := planned(t, box, sandbox.OwnerEmail), newRun(box, func() {})
		group := admin.Person{Type: citrix.Group, ProviderType: citrix.Google, ExternalProviderID: "C01", ExternalUserID: "ops"}
		added, err := customer.Add(t.Context(), admin.Declaration{Person: group, AccessType: citrix.Full})
		require.NoError(t, err)
		_, err = customer.AllRowsInTwoLists(t.Context()) // as when another resource reads the list again
		require.NoError(t, err)
		listed, err := customer.MatchInCachedList(t.Context(), added.Person)
		require.NoError(t, err)
		require.False(t, listed.Found())

		if isStillThere {
			assert.NoError(t, customer.Remove(t.Context(), owner))
		} else {
			box.RemoveAdministrator(added.UcOid)
			assert.ErrorIs(t, customer.Remove(t.Context(), owner), admin.ErrLastFullAccess)
		}
	}
}

func TestFullAccess_theOtherHolderIsConfirmed(t *testing.T) {
	t.Parallel()
	for name, lose := range map[string]func(*sandbox.Sandbox){
		"removed": func(box *sandbox.Sandbox) { box.RemoveAdministrator("lee@example.com") },
		"made Custom": func(box *sandbox.Sandbox) {
			box.EditAdministrator("lee@example.com", func(a *sandbox.Administrator) { a.AccessType = citrix.Custom })
		},
	} {
		box := apitest.Sandbox(t, sandbox.Behaviour{CallerIsServicePrincipal: true})
		box.AddAdministrator(sandbox.Administrator{Email: "lee@example.com"})
		customer := newRun(box, func() {})
		_, err := customer.AllRows(t.Context())
		require.NoError(t, err)

		lose(box)
		assert.ErrorIs(t, customer.Remove(t.Context(), planned(t, box, sandbox.OwnerEmail)), admin.ErrLastFullAccess, name)
		assert.Equal(t, []string{sandbox.OwnerEmail}, fullUsers(box), name)
	}
}
