package acceptance

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestAdvice_onALockout(t *testing.T) {
	t.Parallel()
	const lockout = "would lock the provider out"
	k := administratorKind
	for name, change := range map[string]string{"a deleted block": "", "less access": k.withOtherSettings().declare("me", "owner")} {
		t.Run(name, func(t *testing.T) {
			f := newAdviceFollower(t, k)
			f.given(k.declare("me", "owner") + acctest.ImportBlock(k.address("me"), sandbox.OwnerEmail))
			f.applyFails(change, lockout)
			f.convergesWithoutWrites(f.removedBlock("me"))
		})
	}
	t.Run("a deleted key", func(t *testing.T) {
		f := newAdviceFollower(t, k)
		f.given(k.team("owner", "ann") + acctest.ImportBlock(k.address(`team["owner"]`), sandbox.OwnerEmail))
		f.applyFails(k.team("ann"), lockout)
		f.stateRm(`team["owner"]`)
		f.convergesWithoutWrites(k.team("ann"))
	})
}

func (f *adviceFollower) refuseWebhookDeletes(listStatus int) {
	f.Box.Set(func(b *sandbox.Behaviour) {
		b.WebhookDeleteStatus, b.WebhookListStatus = http.StatusNotFound, listStatus
	})
}

// callSupport removes the webhook that the message names, as Citrix's support would.
func (f *adviceFollower) callSupport() {
	f.t.Helper()
	f.Box.RemoveWebhook(f.find(`Webhook (\S+) may still send events`))
}

func TestAdvice_onAnUndeletableWebhook(t *testing.T) {
	t.Parallel()
	k := webhookKind
	t.Run("superseded", func(t *testing.T) {
		f := newAdviceFollower(t, k)
		f.refuseWebhookDeletes(0)
		f.given(k.declare("hook", "ann"))
		f.applyFails(k.declare("hook", "bob"), "superseded", "run Terraform again")
		require.NotContains(t, f.message, "forget", "that would leave the new webhook unmanaged")
		f.callSupport()
		f.Box.ResetRequests()
		f.convergesWithoutWrites(k.declare("hook", "bob"))
	})
	t.Run("listed", func(t *testing.T) {
		f := newAdviceFollower(t, k)
		f.refuseWebhookDeletes(0)
		f.given(k.team("ann", "bob"))
		f.applyFails(k.team("bob"), "run Terraform again")
		f.callSupport()
		f.Box.ResetRequests()
		f.convergesWithoutWrites(k.team("bob"))
	})
	t.Run("a block, with no list", func(t *testing.T) {
		f := newAdviceFollower(t, k)
		f.refuseWebhookDeletes(http.StatusNotFound)
		f.given(k.declare("hook", "ann"))
		f.applyFails("")
		f.callSupport()
		f.applyFails("", "If this error stays")
		f.converges(f.removedBlock("hook"))
	})
	t.Run("a key, with no list", func(t *testing.T) {
		f := newAdviceFollower(t, k)
		f.refuseWebhookDeletes(http.StatusNotFound)
		f.given(k.team("ann", "bob"))
		f.applyFails(k.team("bob"))
		f.callSupport()
		f.stateRm(`team["ann"]`)
		f.Box.ResetRequests()
		f.convergesWithoutWrites(k.team("bob"))
	})
	t.Run("deposed, with no list", func(t *testing.T) {
		f := newAdviceFollower(t, k)
		f.refuseWebhookDeletes(http.StatusNotFound)
		config := k.declare(deposedKey, "ann", createBeforeDestroy)
		f.givenByCLI(config)
		f.message = f.Run("apply", "-replace="+k.address(deposedKey)).Fails("Cannot delete").Errors
		for _, id := range f.shownIDs(deposedKey) {
			f.Box.RemoveWebhook(id)
		}
		f.stateRm(deposedKey)
		f.converges(config)
		require.Len(t, f.Box.Webhooks(), 1)
	})
}

// setOwner rewrites the record of the tenant in the private state of the only resource.
func (f *adviceFollower) setOwner(record string) {
	f.t.Helper()
	state, private := f.ReadFile(acctest.StateFile), regexp.MustCompile(`"private": ?"(.*?)"`)
	content, err := base64.StdEncoding.DecodeString(private.FindStringSubmatch(state)[1])
	require.NoError(f.t, err)
	var keys map[string][]byte
	require.NoError(f.t, json.Unmarshal(content, &keys))
	keys["owner"] = []byte(record)
	content, err = json.Marshal(keys)
	require.NoError(f.t, err)
	f.WriteFile(acctest.StateFile, private.ReplaceAllString(state, `"private": "`+base64.StdEncoding.EncodeToString(content)+`"`))
}

func TestAdvice_onUnusablePrivateState(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		record, text string
		kinds        []resourceKind
	}{
		// A Citrix resource has its customer in customer_id, so another customer is a change to that, or of the default.
		"another tenant":   {`{"id": "other", "loopback": true}`, "belongs to another tenant", []resourceKind{registrationKind}},
		"the real service": {`{"id": "sandbox", "loopback": false}`, "belongs to another tenant", everyKind},
		"damaged":          {`7`, "is damaged", everyKind},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			forEachKind(t, test.kinds, func(f *adviceFollower, k resourceKind) {
				f.given(k.team("ann"))
				f.setOwner(test.record)
				f.applyFails(k.team("ann"), test.text, "import")
				f.stateRm(`team["ann"]`)
				f.convergesWithoutWrites(k.team("ann") + acctest.ImportBlock(k.address(`team["ann"]`), k.live(f.Box)[0]))
			})
		})
	}
}

// The doctor command gives this advice when Citrix refuses a request for the access of an unknown user.
func TestAdvice_onARemovedUserWhomNoRefreshCanConfirm(t *testing.T) {
	k := administratorKind
	f := newAdviceFollower(t, k)
	f.given(k.team("ann", "bob"))
	f.Box.Accept("ann@example.com")
	f.given(k.team("ann", "bob"))
	f.Box.RemoveAdministrator("ann@example.com")
	f.Box.Set(func(b *sandbox.Behaviour) { b.UnknownUserStatus = http.StatusForbidden })
	f.applyFails(k.team("ann", "bob"), "Cannot read the administrator")

	doctor := exec.CommandContext(t.Context(), acctest.Binary(t), "doctor")
	doctor.Env = f.Box.Environ(os.Environ())
	report, _ := doctor.Output() // a check that differs gives an exit status
	f.message = strings.Join(strings.Fields(string(report)), " ")
	f.Config(k.team("bob"))
	f.stateRm(`team["ann"]`)
	f.convergesWithoutWrites(k.team("bob"))
}
