package citrixadmin_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestRefresh_aFailedListRemovesNobody(t *testing.T) {
	t.Parallel()
	w := directWithActiveUser(t, sandbox.Behaviour{PageSize: 1}, admintest.User(domainsAccess()))
	before := w.State()
	answer := func(body string) http.HandlerFunc { return sandbox.Answer(http.StatusOK, body) }

	for reason, fault := range map[string]sandbox.Fault{
		"500":              {Skip: 1, Reply: sandbox.ServerError},
		"403":              {Skip: 1, Reply: sandbox.Forbidden},
		"404":              {Reply: sandbox.Answer(http.StatusNotFound, "")},
		"web page":         {Reply: sandbox.LoginPage},
		"no list of items": {Skip: 1, Reply: answer(`{}`)},
		"breaks off":       {Skip: 1, Reply: answer(`{"items":[{"ucOid":"OID`)},
		"no ID":            {Skip: 1, Reply: answer(`{"items":[null]}`)},
		"came back empty":  {Reply: answer(`{"items":[]}`)},
		"continuation":     {Reply: answer(`{"items":[],"continuationToken":"again"}`)},
	} {
		fault.On, fault.Times = sandbox.ListAdministrators, sandbox.Always
		w.Box.Inject(fault)
		w.Run("apply").Fails(reason)
		w.Run("destroy", "-refresh=false").Fails(reason)
		w.Box.Heal()
		assert.Equal(t, before, w.State(), reason)
	}
	assert.Zero(t, w.Box.Writes())
}

const listWithoutUser = `{"items":[{"ucOid":"OID:/citrix/1","userId":"1","type":"AdministratorUser","providerType":"CitrixSts"}]}`

func TestRefresh_keepsAUserWhomTheListSkips(t *testing.T) {
	t.Parallel()
	w := directWithActiveUser(t, sandbox.Behaviour{}, admintest.User(admintest.Full))
	for _, lists := range []int{1, 2} {
		w.Box.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Times: lists, Reply: sandbox.Answer(http.StatusOK, listWithoutUser)})
		w.RequireEmptyPlan()
		assert.Zero(t, w.Box.Heal())
	}
}

func TestRefresh_keepsAnInviteeWithNewIDsWhomEitherListSkips(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Config(admintest.User(admintest.Full))
	w.Apply()
	w.Run("apply", "-refresh-only").Succeeds()
	w.Box.RemoveAdministrator(admintest.Email)
	w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email})
	for skip := range 2 {
		w.Box.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Skip: skip, Reply: sandbox.Answer(http.StatusOK, listWithoutUser)})
		w.RequireEmptyPlan()
		assert.Zero(t, w.Box.Heal())
	}
}

func TestRefresh_toleratesUnknownKindsOfRow(t *testing.T) {
	t.Parallel()
	w := directWithActiveUser(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{UnfamiliarRows: true}}, admintest.User(admintest.Full))
	w.Box.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Reply: sandbox.Answer(http.StatusOK,
		`{"items":[{"type":"Robot","pending":"soon","email":7},{"type":3,"ucOid":{}}],"continuationToken":"+RID:~a/b==#e30="}`)})
	w.RequireEmptyPlan()

	w.Box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.ProviderType, a.AccessType = "Okta", "Reinvite" })
	w.Apply().Plans(admintest.Address, "update")
	assert.Equal(t, "Full", requireUser(t, w.Box).AccessType)
	assert.Zero(t, w.Box.Requests(sandbox.DeleteAdministrator, sandbox.CreateAdministrator))
}

func TestRefresh_waitsForANewUserToBeListedEvenAnHourLater(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{ListLag: 3}})
	w.Config(admintest.User(admintest.Full)).Run("apply").Succeeds()

	w.Box.Clock.Skip(time.Hour)
	assert.Empty(t, w.Run("plan").Succeeds().Actions)
}
