package acceptance

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestDrift_aPlanSaysWhatTheLogShows(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	kim := w.Box.AddAdministrator(sandbox.Administrator{Email: "kim@example.com", AccessType: "Custom", Grants: sandbox.Grants{"domains": nil}})
	lee := w.Box.AddAdministrator(sandbox.Administrator{Email: "lee@example.com", AccessType: "Custom", Grants: sandbox.Grants{"domains": nil}})
	config := resourceBlock("citrix_administrators_exclusive", "all", fmt.Sprintf("allowed = [%q, %q, %q]", sandbox.OwnerEmail, kim.Email, lee.Email))
	for name, email := range map[string]string{"kim": kim.Email, "lee": lee.Email} {
		config += customUser(name, email, `{ name = "domains" }`)
		w.WriteFile(name+".tf", acctest.ImportBlock("subscriptions_citrix_administrator."+name, email))
	}
	assert.Empty(t, w.Config(config).Apply().Warnings)
	assert.Zero(t, w.Box.Requests(sandbox.ReadLog), "nothing has drifted")

	w.Box.EditAdministrator(kim.Email, func(a *sandbox.Administrator) { a.AccessType = "Full" })
	w.Box.RemoveAdministrator(lee.Email)
	stranger := w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.NewEmail})
	at := w.Box.Clock.Now().UTC().Add(-time.Hour).Truncate(time.Second)
	w.Box.AddRecords(
		sandbox.Record{Time: at, EventType: "platform/administrator/update", TargetID: kim.UserID, ActorID: "1", Actor: "Ann\x1b[2J"},
		sandbox.Record{Time: at, EventType: "platform/administrator/invite", TargetID: "sandbox/" + stranger.Email + "/citrixsts", ActorID: "2", Actor: "Bob"},
		sandbox.Record{Time: at.Add(time.Minute), EventType: "platform/administrator/create", TargetID: stranger.UserID, Actor: "CwcSystem"})

	hinted := w.Run("plan").Succeeds().Warns(
		"The access of kim@example.com has changed outside Terraform", "It was Custom (domains), and is now Full.",
		"The log shows platform/administrator/update at "+at.Format(time.RFC3339)+` by "Ann\x1b[2J".`,
		"lee@example.com is no longer an administrator", "The log shows nothing about them in the last 7 days.",
		stranger.UcOid+"\n    Full access. The log shows", `by "Bob", and later platform/administrator/create`)
	assert.Equal(t, 1, w.Box.Requests(sandbox.ReadLog), "one search serves all")

	w.Box.Inject(sandbox.Fault{On: sandbox.ReadLog, Times: sandbox.Always, Reply: sandbox.Forbidden})
	assert.Equal(t, hinted.Actions, w.Run("plan").Succeeds().Warns("The system log could not be read").Actions)
}
