package admin_test

import (
	"context"
	"fmt"
	"strings"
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

// removeEachOther removes one person in the first run, and starts the second just before that write arrives.
func removeEachOther(t *testing.T, box *sandbox.Sandbox, first, second *admin.Customer, ofFirst, ofSecond string) error {
	t.Helper()
	one, other, outcome := planned(t, box, ofFirst), planned(t, box, ofSecond), make(chan error, 1)
	box.Inject(sandbox.Fault{On: sandbox.DeleteAdministrator, First: func() {
		go func() { outcome <- second.Remove(t.Context(), other) }()
		time.Sleep(200 * time.Millisecond) // with no lock, the second removal would pass meanwhile
	}})
	require.NoError(t, first.Remove(t.Context(), one))
	return <-outcome
}

func TestFullAccess_twoRunsCannotEachTakeOneOfTwo(t *testing.T) {
	t.Parallel()
	for _, isServicePrincipal := range []bool{true, false} {
		box := apitest.Sandbox(t, sandbox.Behaviour{CallerIsServicePrincipal: isServicePrincipal})
		box.AddAdministrator(sandbox.Administrator{Email: "lee@example.com"})
		config := apitest.CitrixConfig(box)
		if config.CustomerID = strings.ToUpper(config.CustomerID); !isServicePrincipal {
			config.ClientID = "lee@example.com" // each caller removes the other
		}
		second := admin.NewCustomer(citrix.New(config, apitest.Options(box)))
		_, err := second.TakesLastFullAccess(t.Context(), func(string) admin.Planned { return admin.Planned{} })
		require.NoError(t, err)

		err = removeEachOther(t, box, apitest.Administrators(box), second, "lee@example.com", sandbox.OwnerEmail)
		assert.Error(t, err)
		assert.Equal(t, []string{sandbox.OwnerEmail}, fullUsers(box))
		assert.Equal(t, 1, box.Requests(sandbox.DeleteAdministrator), "the second removal must not be sent: %v", err)
	}
}

func TestFullAccess_aReadThatLagsIsNotBelieved(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{CallerIsServicePrincipal: true})
	box.AddAdministrator(sandbox.Administrator{Email: "lee@example.com"})
	owner, second := planned(t, box, sandbox.OwnerEmail), newRun(box, func() { box.Heal() })
	_, err := second.AllRows(t.Context())
	require.NoError(t, err)

	require.NoError(t, newRun(box, func() {}).Remove(t.Context(), planned(t, box, "lee@example.com")))
	box.Inject(sandbox.Fault{On: sandbox.ReadAccess, Times: sandbox.Always, Reply: sandbox.Answer(200, `{"accessType": "Full", "policies": []}`)})
	assert.ErrorIs(t, second.Remove(t.Context(), owner), admin.ErrLastFullAccess)
}

func TestFullAccess_theLockIsSharedInARunAndItsWaitCanBeCancelled(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	var people []admin.Managed
	for i := range 3 {
		people = append(people, planned(t, box, box.AddAdministrator(sandbox.Administrator{Email: fmt.Sprint(i, "@example.com")}).Email))
	}
	first, second := apitest.Administrators(box), apitest.Administrators(box)
	_, err := second.AllRows(t.Context())
	require.NoError(t, err)
	box.Inject(sandbox.Fault{On: sandbox.DeleteAdministrator, First: func() {
		assert.NoError(t, first.Remove(t.Context(), people[1]))
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		defer cancel()
		assert.ErrorIs(t, second.Remove(ctx, people[2]), context.DeadlineExceeded)
	}})
	require.NoError(t, first.Remove(t.Context(), people[0]))
	assert.Len(t, fullUsers(box), 2)
	assert.NoError(t, second.Remove(t.Context(), people[2]))
}

func TestResolveStatus_aRefusalIsNoInvitation(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{GoogleUsersLackIDs: true}})
	box.AddAdministrator(sandbox.Administrator{Email: "kim@example.com", ProviderType: citrix.Google, ExternalProviderID: "g", ExternalUserID: "7"})
	kim := planned(t, box, "kim@example.com")
	for _, status := range []int{403, 405, 409} {
		box.Inject(sandbox.Fault{On: sandbox.ReadAccess, Reply: sandbox.Answer(status, `{}`)})
		_, _, err := apitest.Administrators(box).Refresh(t.Context(), kim)
		assert.ErrorContains(t, err, "cannot tell whether kim@example.com is active", status)
	}
}
