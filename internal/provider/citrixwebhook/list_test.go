package citrixwebhook_test

import (
	"net/http"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const noDriftWarning = "Drift in Citrix webhooks cannot be seen"

func unusableLists() map[string]sandbox.Assumptions {
	return map[string]sandbox.Assumptions{
		"403":            {WebhookListStatus: http.StatusForbidden},
		"500":            {WebhookListStatus: http.StatusInternalServerError},
		"another shape":  {WebhookListBody: `{"subscriptions": []}`},
		"another paging": {WebhookListBody: `{"items": [], "nextLink": "/page/2"}`},
		"always empty":   {WebhookListBody: `{"items": []}`},
	}
}

func setAssumptions(w *acctest.Workspace, assumptions sandbox.Assumptions) {
	w.Box.Set(func(behaviour *sandbox.Behaviour) { behaviour.Assumptions = assumptions })
}

func TestList_thatIsUnusableAllowsCreateAndDestroyWithNoDuplicate(t *testing.T) {
	t.Parallel()
	for name, assumptions := range unusableLists() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: assumptions}).Config(webhook(firstURL, ""))
			w.Run("apply").Succeeds().Warns(noDriftWarning)
			w.Run("apply").Succeeds().Warns(noDriftWarning)
			assert.Equal(t, onlyWebhook(t, w.Box).ID, w.State()[address]["id"])
			w.Config(webhook(secondURL, "")).Run("plan").Fails("Cannot change the webhook", "doctor")

			w.Box.Inject(sandbox.Fault{On: sandbox.DeleteWebhook, Reply: sandbox.Answer(http.StatusNotFound, "")})
			w.Config("").Run("apply").Fails("removed {")
			w.Destroy()
			assert.Empty(t, w.Box.Webhooks())
		})
	}
}

func TestList_isTrustedOnceItHasShownTheWebhook(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{WebhookListLag: 1}}).Config(webhook(firstURL, ""))
	w.Run("apply").Succeeds().Warns(noDriftWarning)
	assert.Empty(t, w.Run("apply").Succeeds().Warnings)

	w.WithoutCLI()
	for name, assumptions := range unusableLists() {
		if setAssumptions(w, assumptions); name == "always empty" {
			w.Plan().Plans(address, "create")
		} else {
			w.Run("plan").Fails("Cannot read the webhook", "doctor")
		}
	}
}

func TestList_thatOmitsFieldsCausesNoChange(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{WebhookListSparse: true}})
	assert.Empty(t, w.Config(webhook(firstURL, "description = \"Logins\"\nchange_type = \"Login\"")).Apply().Warnings)

	w.Box.Inject(sandbox.Fault{On: sandbox.CreateWebhook, Reply: sandbox.Drop, AfterActing: true})
	w.Config(webhook(secondURL, "description = \"Logins\"")).Run("apply").Fails("shows too little")
	assert.Equal(t, 2, w.Box.Requests(sandbox.CreateWebhook))
}

func TestList_thatLagsOrIsEmptyCausesNoUnreportedDuplicate(t *testing.T) {
	t.Parallel()
	lost := sandbox.Fault{On: sandbox.CreateWebhook, Reply: sandbox.Drop, AfterActing: true}
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{WebhookListLag: 2}})
	w.Box.Inject(lost)
	w.Config(webhook(firstURL, "")).Apply()
	onlyWebhook(t, w.Box)

	// The first create cannot know that the list is always empty. The second create knows, as the list omits the first
	// webhook.
	w = acctest.New(t, sandbox.Behaviour{Assumptions: unusableLists()["always empty"]})
	for _, fault := range []sandbox.Fault{lost, {On: sandbox.CreateWebhook}, lost} {
		w.Box.Inject(fault)
	}
	w.Config(webhook(firstURL+"/${count.index}", "count = 2")).Run("apply", "-parallelism=1").Warns("Events may arrive twice").Fails("may have taken effect")
	assert.Equal(t, 3, w.Box.Requests(sandbox.CreateWebhook))
}

func TestWebhook_withNoList(t *testing.T) {
	t.Parallel()
	for _, status := range []int{http.StatusNotFound, http.StatusMethodNotAllowed} {
		t.Run(strconv.Itoa(status), func(t *testing.T) {
			t.Parallel()
			w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{WebhookListStatus: status, WebhookDeleteStatus: status}})
			w.Box.Inject(sandbox.Fault{On: sandbox.CreateWebhook, Reply: sandbox.Drop})
			w.Config(webhook(firstURL, "")).Run("apply").Fails("may have taken effect")
			assert.Equal(t, 1, w.Box.Requests(sandbox.CreateWebhook))

			w.Apply()
			w.RequireEmptyPlan().Warns("Drift in Citrix webhooks cannot be seen")
			w.Config(webhook(secondURL, "")).Run("apply").Fails("Cannot change the webhook")
			w.Config(webhook(firstURL, "")).Run("destroy").Fails("removed {", "destroy = false")
			assert.Equal(t, onlyWebhook(t, w.Box).ID, w.State()[address]["id"])
			w.Config(webhook(firstURL, "") + `data "subscriptions_citrix_webhooks" "all" {}`).Run("plan").Fails("Cannot list the webhooks")
		})
	}
}

func TestWebhook_allAreReadFromOneList(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(webhook(firstURL+"/${count.index}", "count = 5\nauth_header = \"Basic abcd\"")).Apply()
	for _, assumptions := range []sandbox.Assumptions{
		{ListedHeaders: sandbox.HeadersNull, WebhookListBare: true},
		{ListedHeaders: sandbox.HeadersMasked, OnlyWebhooksListed: true},
	} {
		w.Box.Set(func(behaviour *sandbox.Behaviour) { behaviour.Assumptions = assumptions })
		w.Box.ResetRequests()
		w.RequireEmptyPlan()
		assert.Equal(t, 1, w.Box.Requests(sandbox.ListWebhooks))
	}
}
