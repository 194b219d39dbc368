package log_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/command"
	"terraform-provider-subscriptions/internal/command/log"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestCloudEvents_holdEachLineUnderAnIDThatNoRunChanges(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	apitest.KeepOldRecords(box)
	box.AddRecords(
		sandbox.Record{ID: "1", Time: minute(1), EventType: "delegatedadministration:administrator/create", TargetID: "user-1"},
		sandbox.Record{Time: minute(2), EventType: "platform/administrator/invite", TargetEmail: "kim@example.com"},
		sandbox.Record{Time: minute(3), EventType: "platform/administrator/invite", TargetEmail: "kim@example.com"},
		sandbox.Record{ID: "4", Time: minute(4), TargetID: "a\nb"},
	)
	options := optionsAt(box, minute(10))
	lines := strings.Split(run(t, options).stdout, "\n")
	options.Format = log.CloudEvents
	events := listentest.ParseEvents(t, run(t, options).stdout)
	require.Len(t, events, 4)

	options.Locale, options.Start, options.Selection.IDs = "de-DE", minute(0), []string{strings.ToUpper(box.CustomerID)}
	again, ids := listentest.ParseEvents(t, run(t, options).stdout), map[string]bool{}
	for i, want := range [][2]string{
		{"delegatedadministration.administrator.create", "user-1"}, {"platform.administrator.invite", "kim@example.com"},
		{"platform.administrator.invite", "kim@example.com"}, {"unrecognized", "a b"},
	} {
		got := events[i]
		assert.Equal(t, []string{"com.citrix.cloud.systemlog." + want[0], want[1], "/citrix/sandbox", lines[i]}, []string{got.Type(), got.Subject(), got.Source(), string(got.Data())})
		assert.True(t, minute(i+1).Equal(got.Time()))
		assert.Equal(t, []string{got.ID(), got.Source()}, []string{again[i].ID(), again[i].Source()})
		ids[got.ID()] = true
	}
	assert.Len(t, ids, 4)

	options.OutputFile = listentest.WriteFile(t, filepath.Join(t.TempDir(), "log"), lines[0]+"\n")
	assert.ErrorContains(t, run(t, options).err, "already holds plain records")
}

func TestCloudEvents_twoCommandsSendEachSubscriberWhatItMissed(t *testing.T) {
	t.Parallel()
	box, folder := apitest.Start(t, sandbox.Options{Customers: []string{"north", "south"}}), t.TempDir()
	for _, id := range []string{"north", "south"} {
		apitest.KeepOldRecords(box.Customer(id))
		box.Customer(id).AddRecords(sandbox.Record{ID: "1", Time: minute(1), EventType: "platform/administrator/update"}, sandbox.Record{ID: "2", Time: minute(2), EventType: "domain/create"})
	}
	url := listentest.NewTarget(t).URL
	missed, subscribers := filepath.Join(folder, "missed.jsonl"), filepath.Join(folder, "subscribers.json")
	require.NoError(t, os.WriteFile(subscribers, []byte(`{"subscriber": {
		"security": {"url": "`+url+`", "types": ["*.Administrator.*"]}, "south": {"url": "`+url+`", "sources": ["/citrix/south"]}, "billing": {"url": "`+url+`", "types": ["*.invoice-ready"]}
	}}`), 0o600))

	var said strings.Builder
	process := command.Process{Environ: box.Environ(nil), Stdout: &said, Stderr: &strings.Builder{}}
	require.Zero(t, command.Run(t.Context(), []string{"log", "--all-customers", "--start", "2025-03-01", "--end", "2025-03-02", "--format", "cloudevents", "--output", missed}, process))
	require.Zero(t, command.Run(t.Context(), []string{"listen", "--replay", missed, "--subscribers", subscribers}, process))
	assert.Contains(t, said.String(), "security: 2 sent, 0 refused.\nsouth: 2 sent, 0 refused.\nbilling: 0 sent, 0 refused.\n")
}
