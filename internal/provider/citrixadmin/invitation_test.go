package citrixadmin_test

import (
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// invitationAssumptions are the sandbox as the provider assumes Citrix to be, and with the assumptions that affect
// invitations reversed.
func invitationAssumptions() map[string]sandbox.Assumptions {
	return map[string]sandbox.Assumptions{
		"assumed": {},
		"switched": {
			DirectoryUsersFlagged: true, GoogleUsersByUcOid: true, UnfamiliarRows: true, CallerAccessHidden: true,
			AccessMerges: true, AcceptanceChangesUcOid: true, ListLag: 3,
		},
	}
}

// forEachInvitationCase runs a test for a Citrix user and an Azure AD user, with each of invitationAssumptions.
func forEachInvitationCase(t *testing.T, test func(t *testing.T, w *acctest.Workspace, invited func(access string) string)) {
	t.Helper()
	t.Parallel()
	for name, assumptions := range invitationAssumptions() {
		for _, providerType := range []string{"CitrixSts", "AzureAd"} {
			t.Run(name+"/"+providerType, func(t *testing.T) {
				t.Parallel()
				w := acctest.New(t, sandbox.Behaviour{Assumptions: assumptions})
				w.Box.AddAdministrator(sandbox.Administrator{Email: "colleague@example.com"})
				test(t, w, func(access string) string { return admintest.Config(admintest.Identity("User", providerType), access) })
			})
		}
	}
}

// twoInvitees declares a Citrix user, "citrix", and an Azure AD user, "azure".
func twoInvitees(access string) string {
	return as("citrix", admintest.User(access)) + as("azure", admintest.Config(admintest.Identity("User", "AzureAd"), access))
}

func expectOfTwoInvitees(action plancheck.ResourceActionType) resource.ConfigPlanChecks {
	return resource.ConfigPlanChecks{PreApply: []plancheck.PlanCheck{
		plancheck.ExpectResourceAction(addressOf("citrix"), action),
		plancheck.ExpectResourceAction(addressOf("azure"), action),
	}}
}

func TestInvitation_changedWhilePending(t *testing.T) {
	forEachInvitationCase(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		w.Config(invited(domainsAccess())).Apply()
		w.Config(invited(licensingAccess())).Apply().Plans(admintest.Address, "update").Warns("withdraws their invitation and sends a new one")

		assert.Equal(t, sandbox.Grants{"licensing": nil}, requireUser(t, w.Box).Grants)
		assert.Equal(t, requireUser(t, w.Box).UcOid, w.State()[admintest.Address]["id"])
		assert.Equal(t, 2, invitationsSent(w.Box))

		w.Config(invited(admintest.Custom(`{ name = "licencing" }`))).Run("apply").Fails(`Did you mean "licensing"?`)
		assert.Equal(t, 1, w.Box.Requests(sandbox.DeleteInvitation), "a typo costs nobody their invitation")

		w.Destroy()
		assertUserGone(t, w.Box)
	})
}

func TestInvitation_expired(t *testing.T) {
	forEachInvitationCase(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		w.Config(invited(domainsAccess() + "\nresend_expired_invitation = false")).Apply()
		require.True(t, w.Box.Expire(admintest.Email))
		assert.Empty(t, w.Apply().Actions)
		assert.Equal(t, "expired", w.State()[admintest.Address]["status"])

		w.Config(invited(domainsAccess())).Apply().Plans(admintest.Address, "update")
		require.True(t, w.Box.Expire(admintest.Email))
		w.Apply().Plans(admintest.Address, "update").Warns("has expired")

		assert.Equal(t, "pending", w.State()[admintest.Address]["status"])
		assert.False(t, requireUser(t, w.Box).Expired)
		assert.Equal(t, 3, invitationsSent(w.Box))
	})
}

func TestInvitation_spellingAndAcceptanceSendNoSecond(t *testing.T) {
	t.Parallel()
	const displayName, timeouts = "display_name = \"Operations\"\n", "timeouts = { read = \"5m\" }\n"
	respelled := func(arguments string) string {
		config := twoInvitees(arguments + admintest.Custom(`{ name = "DOMAINS", scopes = [] }, { name = "R-help-desk", service_name = "xendesktop", scopes = ["scope-europe"] }`))
		return strings.NewReplacer("citrix@example.com", "CITRIX@EXAMPLE.COM", "azure@example.com", "AZURE@EXAMPLE.COM", `= "azure"`, `= "AZURE"`).Replace(config)
	}

	for name, assumptions := range invitationAssumptions() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			box := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: assumptions})
			box.AddAdministrator(sandbox.Administrator{Email: "colleague@example.com"})
			isActive := func(invitee string) statecheck.StateCheck {
				return acctest.AttributesCheck(addressOf(invitee), func(state acctest.Attributes) {
					live := requireAdmin(t, box, invitee+"@example.com")
					assert.Equal(t, []any{"active", live.UcOid, live.UserID, live.UserID, "Night shift"},
						[]any{state["status"], state["id"], state["user_id"], state["admin_id"], state["display_name"]})
				})
			}

			resource.UnitTest(t, resource.TestCase{
				ProtoV6ProviderFactories: acctest.ProviderFactories(box),
				Steps: []resource.TestStep{
					{Config: twoInvitees(displayName + admintest.Custom(`{ name = "Help Desk Administrator", scopes = ["Europe"] }, { name = "domains" }`))},
					{Config: respelled(displayName), PlanOnly: true},
					{
						Config:           respelled(displayName + timeouts + "first_name = \"Ops\"\n"),
						ConfigPlanChecks: expectOfTwoInvitees(plancheck.ResourceActionUpdate),
					},
					{
						PreConfig: func() {
							for _, email := range []string{"citrix@example.com", "azure@example.com"} {
								require.True(t, box.Accept(email))
								box.EditAdministrator(email, func(a *sandbox.Administrator) { a.FirstName, a.DisplayName = "Night", "Night shift" })
							}
						},
						Config:            respelled(displayName + timeouts),
						ConfigPlanChecks:  expectOfTwoInvitees(plancheck.ResourceActionNoop),
						ConfigStateChecks: []statecheck.StateCheck{isActive("citrix"), isActive("azure")},
						PostApplyFunc:     func() { assert.Equal(t, 2, box.Writes(), "one invitation each") },
					},
				},
			})
		})
	}
}

func TestInvitation_acceptedBetweenPlanAndApply(t *testing.T) {
	forEachInvitationCase(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		// The invitee accepts either before the apply reads the list, or just before it withdraws the invitation.
		accept := func() { assert.True(t, w.Box.Accept(admintest.Email)) }
		for _, acceptSoon := range []func(){accept, func() { w.Box.Inject(sandbox.Fault{On: sandbox.DeleteInvitation, First: accept}) }} {
			w.Box.ResetRequests()
			w.Config(invited(domainsAccess())).Apply()
			w.Config(invited(licensingAccess())).Plan()
			acceptSoon()
			w.Apply(acctest.PlanFile)
			assert.Equal(t, sandbox.Grants{"licensing": nil}, requireUser(t, w.Box).Grants)
			assert.Equal(t, "active", w.State()[admintest.Address]["status"])
			assert.Equal(t, 1, invitationsSent(w.Box))

			w.Box.RemoveAdministrator(admintest.Email)
			w.Apply()
			w.Plan("-destroy")
			acceptSoon()
			w.Run("apply", acctest.PlanFile).Succeeds()
			assertUserGone(t, w.Box)
			assert.Empty(t, w.State())
		}
	})
}

func TestInvitation_isSkippedWhereCitrixSendsNone(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{DirectoryUsersStartActive: true, GoogleUsersByUcOid: true, FullAccessListsNothing: true}})
	box.AddAdministrator(sandbox.Administrator{Email: "colleague@example.com", AccessType: "Custom"})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		CheckDestroy:             acctest.CheckFunc(func() { assertUserGone(t, box) }),
		Steps: []resource.TestStep{
			{Config: admintest.Config(admintest.Identity("User", "Google"), admintest.Full)},
			{
				Config:           admintest.Config(admintest.Identity("User", "Google"), domainsAccess()),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("status"), knownvalue.StringExact("active")),
					acctest.SandboxCheck(func() {
						assert.Equal(t, sandbox.Grants{"domains": nil}, requireUser(t, box).Grants)
						assert.Equal(t, 1, invitationsSent(box))
					}),
				},
			},
		},
	})
}

func TestInvitation_isSentAgainWithoutANameThatCitrixWouldRefuse(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, DisplayName: `CORP\night`, Pending: true, Expired: true})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config:           admintest.User(admintest.Full) + acctest.ImportBlock(admintest.Address, admintest.Email),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("status"), knownvalue.StringExact("pending")),
					acctest.SandboxCheck(func() { assert.False(t, requireUser(t, box).Expired) }),
				},
			},
		},
	})
}
