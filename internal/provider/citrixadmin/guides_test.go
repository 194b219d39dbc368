package citrixadmin_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestGuide_aTeamComesFromAFileWithBlankCells(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Example("team")
	w.WriteFile("team.csv", acctest.ReadFile(t, acctest.Path("examples", "team", "team.csv")))
	assert.Empty(t, w.Apply().Warnings)
	assert.Len(t, w.Box.Administrators(), 4)

	// A spreadsheet saves the file with a byte order mark and CRLF line ends.
	acceptAll(w.Box)
	w.WriteFile("team.csv", "\ufeff"+strings.ReplaceAll(w.ReadFile("team.csv"), "\n", "\r\n"))
	w.RequireEmptyPlan()
}

func TestGuide_checkReportsUnmanagedAdministrators(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(acctest.ReadFile(t, acctest.Path("examples", "guides", "unmanaged-administrators.tf")))
	assert.NotContains(t, w.Apply().Warnings, "Check block assertion failed")

	w.Box.AddAdministrator(sandbox.Administrator{Email: "stranger@example.com"})
	w.RequireEmptyPlan().Warns("Not managed by Terraform: stranger@example.com\n")
}
