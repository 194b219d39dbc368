package citrixadmin_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestGuide_checkReportsUnmanagedAdministrators(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(acctest.ReadFile(t, acctest.Path("examples", "guides", "unmanaged-administrators.tf")))
	assert.NotContains(t, w.Apply().Warnings, "Check block assertion failed")

	w.Box.AddAdministrator(sandbox.Administrator{Email: "stranger@example.com"})
	w.RequireEmptyPlan().Warns("Not managed by Terraform: stranger@example.com\n")
}
