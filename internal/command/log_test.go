package command_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestLog_printsWhatItsFlagsSelect(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	apitest.KeepOldRecords(box)
	box.AddAdministrator(sandbox.Administrator{Email: "kim@example.com", UserID: "k1", DisplayName: "Kim"})
	ago := func(hours time.Duration) time.Time { return time.Now().Add(-hours * time.Hour) }
	box.AddRecords(
		sandbox.Record{ID: "old", Time: time.Date(2025, 3, 1, 12, 0, 0, 0, time.UTC)},
		sandbox.Record{ID: "a", Time: ago(30), EventType: "webhook/create", ActorID: "OID:/citrix/k1"},
		sandbox.Record{ID: "b", Time: ago(3), EventType: "webhook/delete", ActorID: "OID:/citrix/k1"},
		sandbox.Record{ID: "c", Time: ago(2), EventType: "administrator/update", TargetID: "k1"},
		sandbox.Record{ID: "d", Time: ago(1), EventType: "domain/create"},
	)
	printed := func(args ...string) string {
		code, stdout, stderr := run(t, box.Environ(nil), append([]string{"log"}, args...)...)
		assert.Zero(t, code, args)
		if slices.Contains(args, "2025-03-01") {
			assert.Contains(t, stderr, "Citrix keeps the log for 90 days")
		} else {
			assert.Empty(t, stderr, args)
		}
		return strings.TrimSpace(regexp.MustCompile(`\{"id":"(\w+)".*\n`).ReplaceAllString(stdout, "$1 "))
	}
	for flags, wanted := range map[string]string{
		"":                                    "b c d",
		"--since 2d":                          "a b c d",
		"--start 2025-03-01 --end 2025-03-02": "old",
		"--since 2d --actor KIM@example.com":  "a b",
		"--target kim@example.com":            "c",
		"--event-type webhook/* --event-type */create": "b d",
	} {
		assert.Equal(t, wanted, printed(strings.Fields(flags)...), flags)
	}
	cursor := filepath.Join(t.TempDir(), "cursor")
	assert.Equal(t, "b c d", printed("--cursor", cursor))
	assert.Empty(t, printed("--cursor", cursor, "--since", "2d"))

	_, stdout, _ := run(t, box.Environ(nil), "log", "--locale", "de")
	assert.Contains(t, stdout, `"message":"Ereignis domain/create`)

	output := filepath.Join(t.TempDir(), "log.CSV")
	assert.Empty(t, printed("--output", output))
	assert.Regexp(t, "^\ufeffid,timestamp,.*\nb,.*\nc,.*\nd,.*\n$", acctest.ReadFile(t, output))
}

func TestLog_warnsOnStandardError(t *testing.T) {
	t.Parallel()
	code, stdout, stderr := run(t, apitest.Sandbox(t, sandbox.Behaviour{}).Environ(nil), "log", "--actor", "nobody@example.com")
	assert.Zero(t, code)
	assert.Empty(t, stdout)
	assert.Regexp(t, `^log: warning: Nobody is known as the actor "nobody@example.com"\. .*Check the spelling.*\n$`, stderr)
}

func TestLog_exitsWithOneAfterAFailure(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	box.Inject(sandbox.Fault{On: sandbox.ReadLog, Times: sandbox.Always, Reply: sandbox.Forbidden})
	for wanted, environ := range map[string][]string{"Access denied": box.Environ(nil), "CITRIX_CUSTOMER_ID": nil} {
		code, stdout, stderr := run(t, environ, "log")
		assert.Equal(t, 1, code)
		assert.Empty(t, stdout)
		assert.Contains(t, stderr, wanted)
	}
}

func TestLog_namesEachMistakeInItsFlags(t *testing.T) {
	t.Parallel()
	for flags, wanted := range map[string]string{
		"--since soon":                         `"soon"`,
		"--since 0s":                           `"0s"`,
		"--start 1/3/2026":                     "YYYY-MM-DD",
		"--since 1h --start 2025-03-01":        "Keep one",
		"--start 2025-03-02 --end 2025-03-01":  "Choose an earlier --start",
		"--actor Kim Lee":                      "Put quotes around",
		"--actor a --actor b":                  "only once",
		"--cursor=":                            "--cursor is empty",
		"--event-type=":                        "--event-type is empty",
		"--cursor a --cursor-dir b":            "Keep one",
		"--cursor a --all-customers":           "Use --cursor-dir",
		"--cursor a --customer b --customer c": "Use --cursor-dir",
		"--format xml":                         "csv",
		"--output a.XLSX":                      "ends in .csv",
		"--limit 5":                            "-limit",
	} {
		code, stdout, stderr := run(t, nil, strings.Fields("log "+flags)...)
		assert.Equal(t, 2, code, flags)
		assert.Empty(t, stdout, flags)
		assert.Contains(t, stderr, wanted, flags)
		assert.Contains(t, stderr, "log --help", flags)
	}
}
