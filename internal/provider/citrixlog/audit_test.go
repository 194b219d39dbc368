package citrixlog_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestSystemLog_findsWhatAPersonDidByTheirAddress(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Box.AddAdministrator(sandbox.Administrator{Email: "kim@example.com", Pending: true})
	w.Box.Accept("kim@example.com")
	at := time.Now().Add(-time.Hour)
	w.Box.AddRecords(
		sandbox.Record{ID: "act", Time: at, ActorID: "OID:/citrix/7", Actor: "Lou", After: map[string]string{"AuthHeaders": "Basic s3cret"}},
		sandbox.Record{Time: at.Add(time.Minute), EventType: "administrator/delete", TargetID: "7", TargetEmail: "lou@example.com"},
	)

	applied := w.Config(search("owner", `actor = "Owner@Example.com"`) + search("left", `actor = "lou@example.com"`)).Apply()
	assert.Empty(t, applied.Warnings)
	state := w.State()
	assert.Equal(t, []any{"Sandbox owner"}, state[dataSource+"owner"].Column("records", "actor_display_name"))
	assert.Equal(t, []any{"act"}, state[dataSource+"left"].Column("records", "id"))
	assert.Equal(t, []any{map[string]any{"AuthHeaders": "********"}}, state[dataSource+"left"].Column("records", "after_changes"))
	assert.NotContains(t, w.ReadFile("terraform.tfstate"), "s3cret")
}

func TestSystemLog_staysQuietOfACutThatWasAskedFor(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	apitest.FillLog(w.Box, 3, time.Now().Add(-time.Hour), time.Now())
	assert.Empty(t, w.Config(search("test", "max_records = 2")).Plan().Warnings)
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
