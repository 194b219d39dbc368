package citrixlog_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestGuide_checkWarnsOfChangesOutsideThePipeline(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Env["TF_VAR_pipeline"] = "Pipeline"
	at := time.Now().Add(-time.Hour)
	w.Box.AddRecords(
		sandbox.Record{Time: at, EventType: "platform/administrator/update", Actor: "pipeline"},
		sandbox.Record{Time: at, EventType: "platform/domain/update", Actor: "lead@example.com"},
	)
	w.Config(acctest.ReadFile(t, acctest.Path("examples", "guides", "watching-the-log.tf")))
	assert.Empty(t, w.Apply().Warnings)

	w.Box.AddRecords(sandbox.Record{Time: at, EventType: "platform/clientadministrator/create", Actor: "lead@example.com", Target: "Backups"})
	w.RequireEmptyPlan().Warns("lead@example.com: Event platform/clientadministrator/create: Backups")
}

func TestExamples_takeARecordWithNoMessage(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Env["TF_VAR_pipeline"] = "Pipeline"
	w.Box.AddRecords(sandbox.Record{Time: time.Now().Add(-time.Hour), EventType: "administrator/update", NoMessage: true})
	w.Config(acctest.ReadFile(t, acctest.Path("examples", "data-sources", "subscriptions_citrix_system_log", "data-source.tf")) +
		acctest.ReadFile(t, acctest.Path("examples", "guides", "watching-the-log.tf")))
	w.Apply().Warns("unknown: administrator/update")
	assert.Contains(t, w.ReadFile("terraform.tfstate"), "Z administrator/update")
}
