package team_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/team"
)

const (
	grantHead = "key,type,provider_type,email,role,customers,from,until,name,directory,account\n"
	kimIs     = "kim,AdministratorUser,CitrixSts,kim@example.com,"
	leeIs     = "lee,AdministratorUser,CitrixSts,lee@example.com,"
	// everywhere is a header and a row 2 that is for every customer.
	everywhere = grantHead + kimIs + "auditor,*\n"
)

func queryOf(customerID string) team.Query {
	return team.Query{CustomerID: customerID, Roles: []string{"auditor", "Help Desk"}, Now: time.Date(2026, time.June, 15, 12, 0, 0, 0, time.UTC)}
}

// membersOf reads files that it names 1.csv, 2.csv and so on.
func membersOf(tb testing.TB, query team.Query, contents ...string) (team.Membership, error) {
	tb.Helper()
	var files []team.File
	for i, content := range contents {
		file, err := team.ReadFile(fmt.Sprintf("%d.csv", i+1), []byte(content))
		require.NoError(tb, err)
		files = append(files, file)
	}
	return team.Members(files, query)
}

func accessOf(membership team.Membership) map[string]string {
	access := map[string]string{}
	for key, member := range membership.Members {
		access[key] = fmt.Sprint(member.AccessType, member.Roles)
	}
	return access
}

func TestMembers_holdTheRolesOfTheirRowsForThisCustomer(t *testing.T) {
	t.Parallel()
	shared := everywhere + kimIs + "HELP DESK,\"globex; ACME\"\n" + kimIs + "Auditor,acme\n" + leeIs + "auditor,globex acme2\n" + leeIs + "Full,\"acme2,globex\"\n"
	for customerID, want := range map[string]map[string]string{
		"acme":    {"kim": "Custom[Help Desk auditor]"},
		"globex":  {"kim": "Custom[Help Desk auditor]", "lee": "Full[]"},
		"initech": {"kim": "Custom[auditor]"},
	} {
		got, err := membersOf(t, queryOf(customerID), shared, grantHead)
		require.NoError(t, err)
		assert.Equal(t, want, accessOf(got), customerID)
		assert.NoError(t, got.UnknownColumns)
		assert.NoError(t, got.OtherCustomersFaults)
	}

	got, err := membersOf(t, queryOf("acme"), everywhere, "key,type,provider_type,email,role\n"+leeIs+"full\n")
	require.NoError(t, err)
	assert.Equal(t, map[string]string{"kim": "Custom[auditor]", "lee": "Full[]"}, accessOf(got), "a file without customers is for whoever reads it")
}

func TestMembers_fourHoursOfFullAccessAreOneMoreRow(t *testing.T) {
	t.Parallel()
	content := everywhere + kimIs + "full,acme,2026-06-15 14:00,2026-06-15 18:00\n" + leeIs + "full,globex,2026-06-15 13:00\n" + leeIs + "full,acme,,1/2/2025\n" +
		kimIs + "auditor,acme,,9999-12-31\n"
	at := func(hour int) time.Time { return time.Date(2026, time.June, 15, hour, 0, 0, 0, time.UTC) }
	for _, test := range []struct {
		now, next time.Time
		want      string
	}{{at(12), at(14), "Custom[auditor]"}, {at(14), at(18), "Full[]"}, {at(18), time.Time{}, "Custom[auditor]"}} {
		query := queryOf("acme")
		query.Now = test.now
		got, err := membersOf(t, query, content)
		require.NoError(t, err)
		assert.Equal(t, map[string]string{"kim": test.want}, accessOf(got), test.now)
		assert.Equal(t, test.next, got.NextChange)
	}
}

func TestMembers_untilIsTheFirstEndOfTheirOwnRowsInForce(t *testing.T) {
	t.Parallel()
	got, err := membersOf(t, queryOf("acme"), everywhere+kimIs+"full,acme,,2026-07-31\n"+kimIs+"full,acme,,2026-06-20 18:00\n"+
		kimIs+"full,acme,2026-06-16,2026-06-17\n"+kimIs+"full,globex,,2026-06-16\n"+leeIs+"full,acme,,9999-12-31\n"+leeIs+"full,acme,,2020-01-31\n")
	require.NoError(t, err)
	assert.Equal(t, time.Date(2026, time.June, 20, 18, 0, 0, 0, time.UTC), got.Members["kim"].Until)
	require.Contains(t, got.Members, "lee")
	assert.Zero(t, got.Members["lee"].Until)
}

func TestMembers_aFaultStopsOnlyTheCustomerThatItsRowIsFor(t *testing.T) {
	t.Parallel()
	for row, want := range map[string]string{
		leeIs + "helpdesk,acme":                                            `the role "helpdesk" does not exist. Correct it, or add it to the roles. Did you mean "Help Desk"?`,
		leeIs + `"auditor, full",acme`:                                     "give the person a row for each",
		leeIs + ",acme":                                                    "the row has no role",
		"# " + leeIs + "full,acme":                                         "Delete the row, or give it an end date",
		leeIs + "full,acme,soon":                                           `from is "soon", which cannot be read`,
		leeIs + "full,acme,2030-01-02,2030-01-01":                          "which is not after from",
		"lee,Person,CitrixSts,lee@example.com,full,acme":                   `"Person"`,
		"lee,AdministratorUser,CitrixSts,,full,acme":                       "the email is blank",
		"lee,AdministratorUser,CitrixSts,lee,full,acme":                    `the email "lee" is not an e-mail address`,
		"lee,AdministratorUser,AzureAd,lee@example.com,full,acme":          "the directory is blank",
		"desk,AdministratorGroup,CitrixSts,,full,acme":                     "the provider_type of an AdministratorGroup must be",
		leeIs + "full,acme,,,,,a-1":                                        `the account is "a-1", and the provider_type CitrixSts has none`,
		"kim,AdministratorUser,CitrixSts,park@example.com,full,acme":       `the email of "kim" is "park@example.com" here, and "kim@example.com" in 1.csv`,
		"kim,AdministratorUser,AzureAd,kim@example.com,full,acme,,,,d1,a1": `the provider_type of "kim"`,
	} {
		_, err := membersOf(t, queryOf("acme"), everywhere+row+"\n")
		require.ErrorContains(t, err, want)
		require.ErrorContains(t, err, "1.csv, row 3: ")

		got, err := membersOf(t, queryOf("globex"), everywhere+row+"\n")
		require.NoError(t, err)
		assert.Equal(t, map[string]string{"kim": "Custom[auditor]"}, accessOf(got))
		assert.ErrorContains(t, got.OtherCustomersFaults, want)
	}
}

func TestMembers_aRowThatCouldBeForAnyCustomerStopsAll(t *testing.T) {
	t.Parallel()
	for cell, want := range map[string]string{
		"":              "the row names no customers",
		";":             "the row names no customers",
		"* except acme": "write * alone",
		"All":           "write * alone",
		"acme/globex":   `"acme/globex" is no customer ID`,
		"globx":         `Did you mean "globex"?`,
	} {
		query := queryOf("acme")
		query.Customers = []string{"acme", "globex"}
		_, err := membersOf(t, query, everywhere+leeIs+"full,"+cell+"\n")
		assert.ErrorContains(t, err, want, cell)
	}
}

func TestMembers_aSheetWithoutTheFilesCustomersColumnGrantsNothing(t *testing.T) {
	t.Parallel()
	file, err := team.ReadFile("team.xlsx", []byte(everywhere))
	require.NoError(t, err)
	delete(file.Rows[0].Cells, "customers")
	_, err = team.Members([]team.File{file}, queryOf("acme"))
	assert.ErrorContains(t, err, "the row names no customers")
}

func TestMembers_onePersonHasOneKeyAtEachCustomer(t *testing.T) {
	t.Parallel()
	const inAzure = "park,AdministratorUser,AzureAd,KIM@example.com,full,globex,,,,d-1,a-1\n"
	_, err := membersOf(t, queryOf("globex"), everywhere, grantHead+inAzure)
	require.ErrorContains(t, err, `2.csv, row 2: the email "KIM@example.com" is also in 1.csv, row 2, with the key "kim" and not "park". Give all of a person's rows one key`)

	got, err := membersOf(t, queryOf("globex"), grantHead+kimIs+"full,acme\n"+inAzure)
	require.NoError(t, err)
	require.NoError(t, got.OtherCustomersFaults)
	assert.Equal(t, map[string]string{"park": "Full[]"}, accessOf(got))
}

func TestMembers_aBlankNameOrAnotherSpellingDoesNotDisagree(t *testing.T) {
	t.Parallel()
	content := everywhere + "kim,AdministratorUser,CitrixSts,KIM@example.com,full,acme,,,Kim Park\n" + kimIs + "full,globex,,,K. Park\n"
	got, err := membersOf(t, queryOf("acme"), content)
	require.NoError(t, err)
	require.NoError(t, got.OtherCustomersFaults)
	assert.Equal(t, "kim@example.com", got.Members["kim"].Email)
	assert.Equal(t, "Kim Park", got.Members["kim"].DisplayName)

	_, err = membersOf(t, queryOf("acme"), content+kimIs+"auditor,acme,,,Kim Lee\n")
	assert.ErrorContains(t, err, `the name of "kim" is "Kim Lee" here, and "Kim Park" in 1.csv, row 3`)
}

func TestMembers_needARowForTheCustomerInForceOrNot(t *testing.T) {
	t.Parallel()
	_, err := membersOf(t, queryOf("acme"), grantHead, grantHead+kimIs+"full,globex\n")
	require.ErrorContains(t, err, "no row is for this customer")

	got, err := membersOf(t, queryOf("acme"), grantHead+kimIs+"full,acme,,2020-01-31\n")
	require.NoError(t, err)
	assert.Empty(t, got.Members)
}

func TestMembers_refuseAnUnknownColumnThatSeemsToLimitAccess(t *testing.T) {
	t.Parallel()
	for meant, headings := range map[string][]string{
		"until":     {"Valid until", "Expires", "Expiry date", "End", "EndDate", "end_date", "ValidTo", "To", "Untl", "Unitl", "Last day", "Gültig bis", "Date de fin"},
		"from":      {"Valid from", "Start date", "validFrom", "Since", "Begins", "Gültig ab", "Not before"},
		"customers": {"Tenants", "Customer", "Customer IDs", "Custmers", "Clients", "Kunden"},
		"":          {"Notes", "Reports to", "Unit", "Vendor", "Gender", "Finance code", "Ticket", "Room", "Last name", "Frontend"},
	} {
		for _, heading := range headings {
			content := "key,type,provider_type,email,role," + heading + "\n" + kimIs + "full,2020-01-31\n"
			query := queryOf("acme")
			got, err := membersOf(t, query, content)
			if meant != "" {
				assert.ErrorContains(t, err, fmt.Sprintf("1.csv, row 1: the column %q is not read, but seems to limit access. Rename it to %s,", heading, meant))
			} else if assert.NoError(t, err) {
				assert.ErrorContains(t, got.UnknownColumns, heading)
			}

			query.IgnoreColumns = []string{strings.ToUpper(heading)}
			got, err = membersOf(t, query, content)
			require.NoError(t, err)
			assert.NoError(t, got.UnknownColumns)
		}
	}
	assert.ErrorContains(t, team.CheckIgnorable("Until"), "always read")
}

func TestMembers_refuseRolesThatDifferOnlyInCase(t *testing.T) {
	t.Parallel()
	query := queryOf("acme")
	query.Roles = append(query.Roles, "Auditor")
	_, err := membersOf(t, query, everywhere)
	assert.ErrorContains(t, err, `roles has both "auditor" and "Auditor"`)
}

func TestMembers_listTenFaultsAndCountTheRest(t *testing.T) {
	t.Parallel()
	_, err := membersOf(t, queryOf("acme"), grantHead+strings.Repeat(kimIs+"boss,*\n", 25))
	require.ErrorContains(t, err, "\nand 15 more")
	assert.Equal(t, 10, strings.Count(err.Error(), "1.csv"))
}

func BenchmarkMembers(b *testing.B) {
	for _, rows := range []int{1000, 10000} {
		content := []byte(grantHead)
		for i := range rows {
			content = fmt.Appendf(content, "p%d,AdministratorUser,CitrixSts,p%[1]d@example.com,auditor,acme globex,4 Mar 2020,31.12.30 14:00\n", i/2)
		}
		file, err := team.ReadFile("team.csv", content)
		require.NoError(b, err)
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			for b.Loop() {
				_, err := team.Members([]team.File{file}, queryOf("acme"))
				require.NoError(b, err)
			}
		})
	}
}

func TestMembers_aRowForAnIDMuchLikeTheCustomersIsAWarning(t *testing.T) {
	t.Parallel()
	query := queryOf("globex")
	query.KnownCustomers = []string{"globex", "Globex2"}
	for customers, isSuspect := range map[string]bool{"globx": true, "acme golbex": true, "globex2": false, "globx globex": false, "acme": false} {
		membership, err := membersOf(t, query, everywhere+leeIs+"auditor,"+customers+"\n")
		require.NoError(t, err)
		if isSuspect {
			assert.ErrorContains(t, membership.MisspeltCustomers, "1.csv, row 3", customers)
		} else {
			assert.NoError(t, membership.MisspeltCustomers, customers)
		}
	}
}
