package citrixadmin_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const stillDeclared = "would remove an administrator who stays declared"

func TestRefactoring_removesNobody(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(domainsAccess()))
	renamed := admintest.Named("renamed", admintest.User(domainsAccess()))

	// Test both orders of planning. A slow refresh delays the old resource, and a slow data source delays the new one.
	delayed := admintest.Named("renamed", admintest.User(domainsAccess()+"\ndepends_on = [data.subscriptions_citrix_system_log.slow]")) + `data "subscriptions_citrix_system_log" "slow" {}`
	for config, slow := range map[string]sandbox.Operation{renamed: sandbox.ReadAccess, delayed: sandbox.ReadLog} {
		w.Box.Inject(sandbox.Fault{On: slow, First: func() { time.Sleep(300 * time.Millisecond) }})
		w.Config(config).Run("apply").Fails(stillDeclared, admintest.Email, "moved {")
	}
	w.Config(renamed).Run("apply", "-refresh=false").Fails(stillDeclared)
	w.Config(renamed+acctest.ImportBlock("subscriptions_citrix_administrator.renamed", admintest.Email)).Run("apply").Fails(stillDeclared, admintest.Email, "removed {")

	assert.Empty(t, w.Config(renamed+"moved {\n from = "+admintest.Address+"\n to = subscriptions_citrix_administrator.renamed\n}").Run("apply").Succeeds().Actions)
	assert.Zero(t, w.Box.Writes())
}

func TestRefactoring_aShiftedCountIsRefused(t *testing.T) {
	t.Parallel()
	team := func(names string) string {
		return fmt.Sprintf("locals { team = split(\" \", %q) }\n", names) + strings.Replace(admintest.User("count = length(local.team)\n"+admintest.Full), admintest.Email, "${local.team[count.index]}@example.com", 1)
	}
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(team("a b c")).Run("apply").Succeeds()
	w.Box.Accept("b@example.com")
	w.Config(team("b c")).Run("apply").Fails(stillDeclared, "b@example.com")
	w.Config(team("b a c")).Run("apply").Fails(stillDeclared)
	w.Config(team("d b")).Run("apply").Succeeds()
	assert.Len(t, w.Box.Administrators(), 3)
}

func TestRefactoring_oneResourceMayReplaceItsOwn(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(admintest.Full))
	w.Run("apply", "-replace="+admintest.Address).Succeeds().Plans(admintest.Address, "replace")
	w.Config(admintest.Config(admintest.Identity("User", "AzureAd"), admintest.Full)).Apply().Plans(admintest.Address, "replace")
	assert.Equal(t, "AzureAd", onlyAdmin(t, w.Box).ProviderType)
}

// Terraform leaves a deposed object if it is interrupted just before or after the create of a create_before_destroy.
func TestAdministrator_leftDeposedIsKeptAndCanBeImportedAgain(t *testing.T) {
	t.Parallel()
	const deposed = `"instances": [{"deposed": "00000001", $1}`
	for name, instances := range map[string]string{"alone": deposed, "beside the new object": deposed + ", {$1}"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{}).Config(admintest.User(admintest.Full))
			w.Run("apply").Succeeds()
			before := onlyAdmin(t, w.Box).UcOid
			instance := regexp.MustCompile(`(?s)"instances": ?\[\s*\{(.*)\}(\s*\]\s*\}\s*\])`)
			w.WriteFile(acctest.StateFile, instance.ReplaceAllString(w.ReadFile(acctest.StateFile), instances+"$2"))

			w.Run("apply").Fails(admintest.Email, "deposed object", "terraform state rm")
			require.NoError(t, w.Command("state", "rm", admintest.Address).Run())
			w.Config(admintest.User(admintest.Full) + acctest.ImportBlock(admintest.Address, admintest.Email)).Apply()
			require.Equal(t, before, onlyAdmin(t, w.Box).UcOid)
		})
	}
}
