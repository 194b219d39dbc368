package citrixadmin_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestDestroy_failsWhileAccessRemains(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(admintest.Full))
	for reason, reply := range map[string]http.HandlerFunc{"still listed": sandbox.Answer(http.StatusNotFound, ""), "web page": sandbox.LoginPage} {
		w.Box.Inject(sandbox.Fault{On: sandbox.DeleteAdministrator, Reply: reply})
		w.Run("destroy").Fails(reason)
		assert.Contains(t, w.State(), admintest.Address)
	}

	w.Box.Inject(sandbox.Fault{On: sandbox.DeleteAdministrator, Reply: sandbox.Drop, AfterActing: true})
	w.Destroy()
	assertUserGone(t, w.Box)
}

func TestCreate_neverAdoptsAnExistingAdministrator(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	var existing sandbox.Administrator
	w.Box.Inject(sandbox.Fault{On: sandbox.CreateAdministrator, First: func() { existing = w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email}) }})
	w.Config(admintest.User(admintest.Full)).Run("apply").Fails("already exists", "import {")

	w.Config(admintest.Config(admintest.Identity("User", "AzureAd"), admintest.Full)).Run("apply").Warns("will stop").Fails(`id = "` + existing.UcOid)
	assert.Empty(t, w.State())
	assert.Equal(t, 1, invitationsSent(w.Box))
}

func TestCreate_twoResourcesNeverShareAnAdministrator(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Box.Inject(sandbox.Fault{On: sandbox.CreateAdministrator, Times: 2, Reply: sandbox.Drop, AfterActing: true})
	w.Config(admintest.User("count = 2\n" + admintest.Full)).Run("apply").Fails(admintest.Email)
	assert.Len(t, w.State(), 1)
}

func TestFaults_aCreateEndsWithOneAdministrator(t *testing.T) {
	t.Parallel()
	for name, fault := range map[string]sandbox.Fault{
		"reply lost":           {Reply: sandbox.Drop, AfterActing: true},
		"reply is a web page":  {Reply: sandbox.LoginPage, AfterActing: true},
		"502 after acting":     {Reply: sandbox.BadGateway, AfterActing: true},
		"request lost":         {Reply: sandbox.Drop},
		"throttled":            {Reply: sandbox.Throttle, Times: 3},
		"throttled yet served": {Reply: sandbox.Throttle, AfterActing: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{ListLag: 2}})
			fault.On = sandbox.CreateAdministrator
			w.Box.Inject(fault)
			w.Config(admintest.User(domainsAccess())).Apply()
			assert.Equal(t, onlyAdmin(t, w.Box).UcOid, w.State()[admintest.Address]["id"])
			assert.Zero(t, w.Box.Heal())
		})
	}
}

func TestFaults_aThrottledChangeIsRetriedAndARefusalExplained(t *testing.T) {
	t.Parallel()
	w := directWithActiveUser(t, sandbox.Behaviour{}, admintest.User(admintest.Full))
	w.Box.Inject(sandbox.Fault{On: sandbox.WriteAccess, Reply: sandbox.Answer(http.StatusBadRequest, `{"detail":"The domain is not verified."}`)})
	w.Config(admintest.User(domainsAccess())).Run("apply").Fails("400 Bad Request", "The domain is not verified.", "Citrix-TransactionId")
	assert.Equal(t, "Full", w.State()[admintest.Address]["access_type"])

	w.Box.Inject(sandbox.Fault{On: sandbox.WriteAccess, Reply: sandbox.Answer(http.StatusOK, "")})
	w.Run("apply").Fails("still gives")

	w.Box.Inject(sandbox.Fault{On: sandbox.WriteAccess, Times: 2, Reply: sandbox.Throttle})
	w.Apply()
	assert.Equal(t, sandbox.Grants{"domains": nil}, requireUser(t, w.Box).Grants)
}

func TestFaults_aTimeoutEndsTheWait(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(admintest.User(admintest.Full + "\ntimeouts = { delete = \"1s\" }")).Apply()
	w.Box.Inject(sandbox.Fault{On: sandbox.DeleteInvitation, Reply: sandbox.Hang})
	w.Run("destroy").Fails("timeouts")
	assert.Contains(t, w.State(), admintest.Address)
}
