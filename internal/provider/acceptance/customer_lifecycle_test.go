package acceptance

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestCustomerID_ignoringAllChangesKeepsTheCustomer(t *testing.T) {
	t.Parallel()
	w, north, _ := northAndSouth(t)
	w.Config(strings.ReplaceAll(allAt(`"south"`), "\n}\n", "\n  lifecycle { ignore_changes = all }\n}\n")).Apply()
	assert.Zero(t, north.Requests())
}

func TestCustomerID_anImportNeedsAKnownCustomer(t *testing.T) {
	t.Parallel()
	w, _, south := northAndSouth(t)
	south.AddAdministrator(sandbox.Administrator{Email: "kim@example.com"})
	config := acctest.UnknownUntilApply("south") + kimAt("terraform_data.late.output") + acctest.ImportBlock(kimAddress, "south,kim@example.com")
	w.Config(config).Run("apply").Fails("An import needs a known customer_id", "-target")
	assert.Zero(t, south.Writes())
}
