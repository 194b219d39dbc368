package review_test

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/command"
	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	kimsAddress = "kim@example.com"
	hasLeft     = "has left: the log shows"
)

func daysAgo(days int) time.Time { return time.Now().AddDate(0, 0, -days) }

func accountRecord(days int, action, id, address string) sandbox.Record {
	return sandbox.Record{Time: daysAgo(days), EventType: "platform/administrator/" + action, TargetID: id, TargetEmail: address}
}

func kimsInvitation(days int, action string) sandbox.Record {
	return accountRecord(days, action, "south/"+kimsAddress+"/citrixsts", kimsAddress)
}

func kimsAct(days int) sandbox.Record {
	return sandbox.Record{Time: daysAgo(days), EventType: "platform/domain/update", ActorID: "OID:/citrix/kim-1"}
}

func withOddField(record sandbox.Record, name, value string) sandbox.Record {
	record.Odd = map[string]string{name: value}
	return record
}

func signInLine(days int, customer, principal string) string {
	return fmt.Sprintf(`{"type": "com.citrix.cloud.Administrator.Login", "time": %q, "data": {"CustomerId": %q, "AfterChange": {"Principal": %q}}}`+"\n",
		daysAgo(days).Format(time.RFC3339), customer, principal)
}

func eventsFlag(t *testing.T, lines string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "events.jsonl")
	require.NoError(t, os.WriteFile(path, []byte(lines), 0o600))
	return "--events=" + path
}

// afterKimsRemoval has the customers north and south. Kim was removed from north nine days ago.
func afterKimsRemoval(t *testing.T) *sandbox.Sandbox {
	t.Helper()
	north := apitest.Start(t, sandbox.Options{Customers: []string{"north", "south"}})
	removal := accountRecord(9, "delete", "kim-1", kimsAddress)
	removal.Target, removal.Actor, removal.ActorID = "Kim Park", "Ann", "OID:/citrix/ann-1"
	north.AddRecords(removal)
	return north
}

func TestAbsent_passesOnlyOnItsFourConditions(t *testing.T) {
	t.Parallel()
	type rows = []sandbox.Administrator
	type records = []sandbox.Record
	home := sandbox.Administrator{Email: "kim@home.example", UserID: "home-1"}
	invited, acceptedAtHome := kimsInvitation(30, "invite"), accountRecord(29, "create", home.UserID, home.Email)
	for name, c := range map[string]struct {
		who, since, events string
		southRows          rows
		north, south       records
		want               string
	}{
		"a plain leaver":                  {north: records{kimsAct(10)}, events: signInLine(10, "north", kimsAddress), want: "Removed from north on"},
		"by name":                         {who: "Kim Park", want: hasLeft},
		"by ID":                           {who: "OID:/citrix/kim-1", want: hasLeft},
		"a namesake stays":                {southRows: rows{{Email: "other@example.com", DisplayName: "Kim Park"}}, want: hasLeft},
		"a group":                         {southRows: rows{{Type: "AdministratorGroup", ProviderType: "AzureAd", DisplayName: "Desk"}}, want: "Full access to south as a member of the group Desk"},
		"an unknown sign-in":              {events: signInLine(1, "north", "kpark@corp.example.com"), want: "Check that it is not their sign-in name"},
		"withdrawn, while another joined": {southRows: rows{home}, south: records{invited, acceptedAtHome, kimsInvitation(20, "delete")}, want: "Removed from south"},
		"invited twice":                   {south: records{invited, kimsInvitation(25, "invite"), accountRecord(24, "create", "kim-1", kimsAddress), accountRecord(9, "delete", "kim-1", "")}, want: "Removed from south"},
		"an odd message":                  {north: records{withOddField(kimsAct(10), "Message", "7")}, want: hasLeft},
		"another's odd one":               {north: records{withOddField(accountRecord(2, "create", "", ""), "TargetId", `["lee-1"]`)}, want: hasLeft},
		"a short --since":                 {since: "1d", want: hasLeft},

		"doubt: a typo":                 {who: "kym@example.com", want: "shows no removal of them"},
		"doubt: under another address":  {southRows: rows{{Email: "new@example.com", UserID: "kim-1"}}, want: "south: They are listed as new@example.com (Full)"},
		"doubt: invited again":          {who: "kim-1", southRows: rows{{Email: kimsAddress, Pending: true}}, want: "They are listed as kim@example.com (Invited"},
		"doubt: an expired invitation":  {southRows: rows{{Email: kimsAddress, Pending: true, Expired: true}}, want: "They are listed as kim@example.com (Expired"},
		"doubt: another name and ID":    {who: "Kim Park", southRows: rows{{Email: kimsAddress, DisplayName: "Park, Kim"}}, want: "south: kim@example.com is listed (Full), with another ID"},
		"doubt: that account's address": {who: "kim-1", southRows: rows{home}, north: records{accountRecord(40, "delete", home.UserID, kimsAddress)}, want: "kim@home.example is listed"},
		"doubt: accepted elsewhere":     {southRows: rows{home}, south: records{invited, acceptedAtHome}, want: "Invited kim@example.com\". An invitation can be accepted"},
		"doubt: older than --since":     {since: "10d", southRows: rows{home}, south: records{invited, acceptedAtHome}, want: "south: No removal follows"},
		"doubt: accepted, then invited and withdrawn": {
			southRows: rows{home}, south: records{invited, acceptedAtHome, kimsInvitation(20, "invite"), kimsInvitation(9, "delete")},
			want: "Added kim@home.example\" has no invitation of its own",
		},
		"doubt: accepted, and the first account removed": {
			southRows: rows{home}, south: records{invited, acceptedAtHome, accountRecord(9, "delete", "kim-1", kimsAddress)}, want: "has no invitation of its own",
		},
		"doubt: added again, not yet listed": {north: records{accountRecord(1, "create", "kim-1", "")}, want: "north: No removal follows"},
		"doubt: a later act":                 {north: records{kimsAct(10), kimsAct(2)}, want: "north: kim@example.com acted (platform/domain/update) on"},
		"doubt: an act elsewhere":            {south: records{kimsAct(20)}, want: "no removal from this customer"},
		"doubt: a later sign-in":             {events: signInLine(0, "north", "KIM@example.com"), want: "north: KIM@example.com signed in on"},
		"doubt: a sign-in of the older type": {
			events: strings.Replace(signInLine(0, "north", kimsAddress), "Administrator.Login", "UiEvent:CCConsole:AdministratorLogon.Create", 1), want: "after the removal of",
		},
		"doubt: a sign-in elsewhere":    {events: signInLine(20, "south", "kim-1"), want: "no removal from this customer"},
		"doubt: a customer not read":    {events: signInLine(20, "east", kimsAddress), want: "this customer was not read"},
		"doubt: only a sign-in name":    {who: "kpark@corp.example.com", events: signInLine(1, "north", "kpark@corp.example.com"), want: "shows no removal of them"},
		"doubt: a torn event":           {events: signInLine(10, "north", kimsAddress) + `{"type": "com.ci`, want: "may be missing from --events"},
		"doubt: an odd target":          {south: records{withOddField(accountRecord(2, "create", "", ""), "TargetId", `["KIM-1"]`)}, want: "cannot be read in full"},
		"doubt: an odd actor":           {north: records{withOddField(kimsAct(2), "ActorId", `{"id": "kim-1"}`)}, want: "cannot be read in full"},
		"doubt: an odd type":            {south: records{withOddField(invited, "EventType", "7")}, want: "cannot be read in full"},
		"doubt: a removal with no time": {south: records{invited, withOddField(kimsInvitation(40, "delete"), "UtcTimestamp", `"soon"`)}, want: "cannot be read in full"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			north := afterKimsRemoval(t)
			north.AddRecords(c.north...)
			north.Customer("south").AddRecords(c.south...)
			for _, row := range c.southRows {
				north.Customer("south").AddAdministrator(row)
			}
			who := cmp.Or(c.who, kimsAddress)
			args := []string{"--person", who, "--absent", "--since", cmp.Or(c.since, "90d")}
			if c.events != "" {
				args = append(args, eventsFlag(t, c.events))
			}

			got := runWith(t.Context(), north, args...)
			text, code, verdict := strings.Join(strings.Fields(got.stdout), " "), 0, who+" "+hasLeft
			if strings.HasPrefix(name, "doubt: ") {
				code, verdict = 1, "It is NOT proved that "+who+" has left."
			}
			assert.Equal(t, code, got.code, got.stderr)
			assert.True(t, strings.HasPrefix(text, verdict), text)
			assert.Contains(t, text, c.want)
		})
	}
}

func TestAbsent_aLogThatIsReadInPartProvesNothing(t *testing.T) {
	t.Parallel()
	north := afterKimsRemoval(t)
	for i := range 500 {
		north.AddRecords(sandbox.Record{Time: daysAgo(20).Add(time.Duration(i) * time.Minute), EventType: "platform/domain/update"})
	}
	north.Inject(sandbox.Fault{On: sandbox.ReadLog, Skip: 1, Times: sandbox.Always, Reply: sandbox.Forbidden})
	got := runWith(t.Context(), north, "--person", kimsAddress, "--absent")
	assert.Equal(t, 1, got.code)
	assert.Regexp(t, `^It is NOT proved.*\s+In doubt:\s+north: The log could not be read`, got.stdout)
}

func TestAbsent_readsTheCustomerThatHasNoEntry(t *testing.T) {
	t.Parallel()
	north := afterKimsRemoval(t)
	south := north.Customer("south")
	south.AddAdministrator(sandbox.Administrator{Email: kimsAddress})
	environ := append(slices.DeleteFunc(north.Environ(nil), func(entry string) bool {
		return strings.HasPrefix(entry, "CITRIX_C") && !strings.HasPrefix(entry, "CITRIX_CLIENT_SECRET=")
	}), "CITRIX_CUSTOMER_ID=south", "CITRIX_CLIENT_ID="+south.OwnClientID(),
		fmt.Sprintf(`CITRIX_CREDENTIALS={"north": {"client_id": %q, "client_secret": %q}}`, north.OwnClientID(), north.Secrets.Citrix))

	var output strings.Builder
	process := command.Process{Environ: environ, Stdout: &output, Stderr: &output}
	assert.Equal(t, 1, command.Run(t.Context(), []string{"review", "--all-customers", "--person", kimsAddress, "--absent"}, process))
	assert.Contains(t, output.String(), "south: They are listed as kim@example.com (Full)")
}

func TestAbsent_givesTheVerdictInEveryFormat(t *testing.T) {
	t.Parallel()
	north, path := afterKimsRemoval(t), filepath.Join(t.TempDir(), "kim.xlsx")
	for code, verdict := range []string{hasLeft, "NOT proved"} {
		got := runWith(t.Context(), north, "--person", kimsAddress, "--absent", "--output", path)
		assert.Equal(t, code, got.code)
		assert.Contains(t, got.stdout, verdict)
		book, err := excelize.OpenFile(path)
		require.NoError(t, err)
		first, err := book.GetRows(book.GetSheetName(0))
		require.NoError(t, err)
		assert.Contains(t, first[1][1], verdict)
		assert.Regexp(t, `Removed from north on .*, as kim@example.com. By: Ann`, fmt.Sprint(first))

		for _, format := range []string{"csv", "json"} {
			got = runWith(t.Context(), north, "--person", kimsAddress, "--absent", "--format", format)
			assert.Equal(t, code, got.code)
			assert.Contains(t, got.stderr, verdict)
			assert.NotContains(t, got.stdout, verdict)
		}
		north.AddRecords(kimsAct(1))
	}
}

func TestReview_findsNoSignInOnlyIfTheEventsGoOnAfterThePersonWasAdded(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		invited, accepted int
		isFinding         bool
	}{"before": {9, 8, true}, "after": {2, 1, false}, "accepted after": {9, 1, false}} {
		north := apitest.Start(t, sandbox.Options{Customers: []string{"north"}})
		kim := north.AddAdministrator(sandbox.Administrator{Email: kimsAddress, Created: daysAgo(c.invited)})
		north.AddRecords(accountRecord(c.accepted, "create", kim.UserID, kimsAddress))
		got := runWith(t.Context(), north, "--person", kimsAddress, "--format", "json", eventsFlag(t, signInLine(5, "north", "lee@example.com")))
		require.Zero(t, got.code, got.stderr)
		assert.Equal(t, c.isFinding, strings.Contains(got.stdout, "no_sign_in"), name)
	}
}
