package systemlog_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/systemlog"
)

// staffed returns a tenant in which Kim was once called Kim Old, two people are called Sam Lee, and Lou has left. Lou
// was removed after the end of the range that find searches.
func staffed(t *testing.T, behaviour sandbox.Behaviour) *sandbox.Sandbox {
	t.Helper()
	box := apitest.Sandbox(t, behaviour)
	apitest.KeepOldRecords(box)
	for _, a := range []sandbox.Administrator{
		{Email: "kim@example.com", UserID: "k1", UcOid: "OID:/azuread/tenant/k2", ProviderType: "AzureAd", DisplayName: "Kim Émile", FirstName: "Kimberly", LastName: "Émile"},
		{Email: "sam@example.com", UserID: "s1", DisplayName: "Sam Lee"},
		{Email: "lee@example.com", UserID: "s2", DisplayName: "Sam Lee"},
		{Email: "idle@example.com"},
	} {
		box.AddAdministrator(a)
	}
	for _, person := range [][3]string{
		{"kim-1", "OID:/citrix/k1", "Kim Émile"}, {"kim-2", "OID:/azuread/tenant/k2", "Kim Old"}, {"kim-3", "K1", ""},
		{"sam", "OID:/citrix/s1", "Sam Lee"}, {"lee", "OID:/citrix/s2", "Sam Lee"}, {"lou", "OID:/citrix/l1", "Lou Gone"}, {"system", "", "CwcSystem"},
	} {
		box.AddRecords(
			sandbox.Record{ID: "by-" + person[0], Time: march(2), ActorID: person[1], Actor: person[2]},
			sandbox.Record{ID: "to-" + person[0], Time: march(2), TargetID: person[1], Target: person[2]})
	}
	box.AddRecords(sandbox.Record{Time: march(20), EventType: "platform/administrator/delete", TargetID: "l1", TargetEmail: "lou@example.com"})
	return box
}

// find searches the first ten days for a name in a role. It returns the records' IDs, without the role's prefix.
func find(t *testing.T, box *sandbox.Sandbox, role systemlog.Role, name string) (ids []string, warnings []systemlog.Warning) {
	t.Helper()
	options, prefix := systemlog.FilterOptions{Actor: name, Start: march(1), Now: march(31)}, "by-"
	if role == systemlog.Target {
		options.Actor, options.Target, prefix = "", name, "to-"
	}
	client := apitest.Citrix(box)
	filter, err := systemlog.NewFilter(t.Context(), client.Log, admin.NewCustomer(client), options)
	require.NoError(t, err)
	records, _, err := systemlog.Search(t.Context(), client.Log, systemlog.Query{Start: march(1), End: march(10), Max: 100, Match: filter.Match})
	require.NoError(t, err)
	for _, record := range records {
		ids = append(ids, strings.TrimPrefix(record.ID, prefix))
	}
	return ids, filter.Warnings()
}

var roles = []systemlog.Role{systemlog.Actor, systemlog.Target}

func TestFilter_findsAPersonHoweverTheyAreNamed(t *testing.T) {
	t.Parallel()
	box := staffed(t, sandbox.Behaviour{})
	for want, names := range map[string][]string{
		"kim-1 kim-2 kim-3": {" kim@example.com ", "k1", "k2", "OID:/citrix/k1", "OID:/azuread/tenant/k2", "OID%3A%2Fcitrix%2Fk1", "kim émile", "Kimberly Émile"},
		"sam":               {"sam@example.com", "s1", "OID:/citrix/s1"},
		"lou":               {"lou@example.com", "l1", "OID:/citrix/l1", "Lou Gone"},
		"system":            {"CwcSystem"},
		"":                  {"idle@example.com", "kim", "OID:/citrix/"},
	} {
		for _, name := range names {
			for _, role := range roles {
				for _, spelling := range []string{name, strings.ToUpper(name)} {
					ids, warnings := find(t, box, role, spelling)
					assert.ElementsMatch(t, strings.Fields(want), ids, "%s %q", role, spelling)
					assert.Empty(t, warnings, "%s %q", role, spelling)
				}
			}
		}
	}
}

func TestFilter_warnsOfEachDoubt(t *testing.T) {
	t.Parallel()
	box := staffed(t, sandbox.Behaviour{})
	box.AddRecords(
		sandbox.Record{ID: "no-id", Time: march(3), Actor: "Sam Lee", Target: "Sam Lee"},
		sandbox.Record{ID: "namesake", Time: march(3), ActorID: "OID:/citrix/x1", Actor: "Kim Émile", TargetID: "x1", Target: "Kim Émile"},
		sandbox.Record{Time: march(3), EventType: "administrator/delete", TargetID: "earlier", TargetEmail: "idle@example.com"},
		sandbox.Record{Time: march(20), EventType: "secureclient/create", TargetID: "s1", TargetEmail: "stranger@example.com"},
	)
	for _, c := range []struct {
		name, records string
		kind          systemlog.WarningKind
		text          string
		roles         []systemlog.Role
	}{
		{"nobody@example.com", "", systemlog.UnknownAddress, "give their display name or user ID", roles},
		{"stranger@example.com", "", systemlog.UnknownAddress, "Check the spelling", roles},
		{"sam lee", "sam lee no-id", systemlog.SharedName, "lee@example.com, sam@example.com", roles},
		{"Kim Émile", "kim-1 kim-2 kim-3 namesake", systemlog.SharedName, "kim@example.com, x1", roles},
		{"sam@example.com", "sam no-id", systemlog.MatchedByName, "someone else with that name", roles},
		{"idle@example.com", "", systemlog.OtherIDs, "address to earlier,", []systemlog.Role{systemlog.Actor}},
	} {
		for _, role := range c.roles {
			ids, warnings := find(t, box, role, c.name)
			assert.ElementsMatch(t, strings.Fields(c.records), ids, "%s %q", role, c.name)
			require.Len(t, warnings, 1, "%s %q", role, c.name)
			assert.Equal(t, c.kind, warnings[0].Kind)
			assert.Contains(t, warnings[0].Summary(), string(role)+` "`+c.name+`"`)
			assert.Contains(t, warnings[0].String(), c.text)
		}
	}
}

func TestFilter_goesOnWithAWarningIfTheListIsRefused(t *testing.T) {
	t.Parallel()
	box := staffed(t, sandbox.Behaviour{})
	box.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Times: sandbox.Always, Reply: sandbox.Forbidden})
	for name, want := range map[string]string{"kim@example.com": "", "k1": "kim-1 kim-3", "lou@example.com": "lou"} {
		ids, warnings := find(t, box, systemlog.Actor, name)
		assert.ElementsMatch(t, strings.Fields(want), ids, name)
		require.Len(t, warnings, 1, name)
		assert.Equal(t, systemlog.ListUnreadable, warnings[0].Kind)
		assert.Contains(t, warnings[0].Detail(), "Access denied")
	}
}

func TestFilter_failsIfALookUpMayWorkLater(t *testing.T) {
	t.Parallel()
	for _, operation := range []sandbox.Operation{sandbox.ListAdministrators, sandbox.ReadLog} {
		box := staffed(t, sandbox.Behaviour{})
		box.Inject(sandbox.Fault{On: operation, Times: sandbox.Always, Reply: sandbox.Answer(http.StatusServiceUnavailable, "{}")})
		_, err := systemlog.NewFilter(t.Context(), apitest.Citrix(box).Log, apitest.Administrators(box), systemlog.FilterOptions{Actor: "lou@example.com", Start: march(1), Now: march(31)})
		assert.True(t, rest.HasStatus(err, http.StatusServiceUnavailable), "%s: %v", operation, err)
	}
}

func TestFilter_readsOnlyWhatTheLookUpNeeds(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		actor, target string
		lists, pages  int
	}{{"", " ", 0, 0}, {"kim@example.com", "Head office", 1, 0}, {"lou@example.com", "nobody@example.com", 1, 1}} {
		box := staffed(t, sandbox.Behaviour{})
		_, err := systemlog.NewFilter(t.Context(), apitest.Citrix(box).Log, apitest.Administrators(box), systemlog.FilterOptions{Actor: c.actor, Target: c.target, Start: march(1), Now: march(31)})
		require.NoError(t, err)
		assert.Equal(t, []int{c.lists, c.pages}, []int{box.Requests(sandbox.ListAdministrators), box.Requests(sandbox.ReadLog)}, "%+v", c)
	}
}

func TestFilter_copesWithALogThatNamesPeopleOtherwise(t *testing.T) {
	t.Parallel()
	byUserID := staffed(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{LogActors: sandbox.ActorsByUserID}})
	ids, _ := find(t, byUserID, systemlog.Actor, "sam@example.com")
	assert.Equal(t, []string{"sam"}, ids)

	byOtherID := staffed(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{LogActors: sandbox.ActorsByUnlistedID}})
	ids, warnings := find(t, byOtherID, systemlog.Actor, "sam@example.com")
	assert.Empty(t, ids)
	require.Len(t, warnings, 1)
	assert.Equal(t, systemlog.NameWithOtherIDs, warnings[0].Kind)
	assert.Equal(t, []string{"OID:/citrix/unlisted-s1", "OID:/citrix/unlisted-s2"}, warnings[0].IDs)

	noAddresses := staffed(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{LogTargetsLackAddresses: true}})
	ids, warnings = find(t, noAddresses, systemlog.Actor, "lou@example.com")
	assert.Empty(t, ids)
	require.Len(t, warnings, 1)
	assert.Equal(t, systemlog.UnknownAddress, warnings[0].Kind)
}

func TestFilter_takesTwoIDsInOneRecordForOneAccount(t *testing.T) {
	t.Parallel()
	box := staffed(t, sandbox.Behaviour{})
	box.AddRecords(sandbox.Record{Time: march(2), EventType: "platform/administrator/create", TargetID: "other", TargetUserID: "s1", TargetEmail: "sam@example.com"})
	ids, warnings := find(t, box, systemlog.Actor, "sam@example.com")
	assert.Equal(t, []string{"sam"}, ids)
	assert.Empty(t, warnings)
}

func TestFilter_readsARecordAboutAnAdministratorAsAReviewDoes(t *testing.T) {
	t.Parallel()
	box := staffed(t, sandbox.Behaviour{})
	box.AddRecords(
		sandbox.Record{ID: "invited", Time: march(1), EventType: "platform/administrator/invite", TargetID: "acme/Sam@example.com/citrixsts"},
		sandbox.Record{ID: "added", Time: march(1), EventType: "platform/administrator/create", TargetID: "other", After: map[string]string{"UserId": "s1"}},
		sandbox.Record{ID: "not a person", Time: march(1), EventType: "secureclient/create", TargetID: "other", After: map[string]string{"UserId": "s1"}})
	ids, warnings := find(t, box, systemlog.Target, "sam@example.com")
	assert.ElementsMatch(t, []string{"sam", "invited", "added"}, ids)
	assert.Empty(t, warnings)
}

func TestFilter_takesEachSpellingOfAnAzureID(t *testing.T) {
	t.Parallel()
	const id = "0f8fad5b-d9cb-469f-a165-70867728950e"
	box := staffed(t, sandbox.Behaviour{})
	ops := box.AddAdministrator(sandbox.Administrator{Type: "AdministratorGroup", ProviderType: "AzureAd", UcOid: "OID:/azuread/tenant/" + id})
	box.AddRecords(sandbox.Record{ID: "to-ops", Time: march(2), TargetID: ops.UcOid})
	for _, spelling := range []string{id, "/groups/" + id, "{" + strings.ToUpper(id) + "}", id + "\u200b"} {
		ids, warnings := find(t, box, systemlog.Target, spelling)
		assert.Equal(t, []string{"ops"}, ids, spelling)
		assert.Empty(t, warnings, spelling)
	}
}
