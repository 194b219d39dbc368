package admintest

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// ApplyAndCopyUsers makes a large state quickly, as applying thousands of users would take Terraform many minutes.
//
// For each name, the configuration must declare NAME-0@example.com under the key 0 or "NAME-0". They are applied and
// accept, and are then copied in the state and the sandbox, until each name has count users. An exclusive resource that
// allows the ID of the first allows the copies too.
func ApplyAndCopyUsers(tb testing.TB, w *acctest.Workspace, count int, names ...string) {
	tb.Helper()
	w.Run("apply").Succeeds()
	for _, name := range names {
		w.Box.Accept(name + "-0@example.com")
	}
	w.Run("apply").Succeeds()

	var state map[string]json.RawMessage
	var resources []map[string]json.RawMessage
	require.NoError(tb, json.Unmarshal([]byte(w.ReadFile(acctest.StateFile)), &state))
	require.NoError(tb, json.Unmarshal(state["resources"], &resources))
	for _, name := range names {
		first, _ := w.Box.Administrator(name + "-0@example.com")
		users := []sandbox.Administrator{first}
		for i := 1; i < count; i++ {
			users = append(users, w.Box.AddAdministrator(sandbox.Administrator{
				Email: fmt.Sprintf("%s-%d@example.com", name, i), AccessType: first.AccessType, Grants: first.Grants,
			}))
		}
		for _, resource := range resources {
			switch string(resource["type"]) {
			case `"subscriptions_citrix_administrator"`:
				resource["instances"] = withCopies(tb, resource["instances"], name, users)
			case `"subscriptions_citrix_administrators_exclusive"`:
				resource["instances"] = withAllAllowed(resource["instances"], users)
			}
		}
	}
	state["resources"], _ = json.Marshal(resources)
	content, err := json.Marshal(state)
	require.NoError(tb, err)
	w.WriteFile(acctest.StateFile, string(content))
}

// withCopies returns a resource's instances, in which that of the first user is repeated for each of the others.
func withCopies(tb testing.TB, encoded json.RawMessage, name string, users []sandbox.Administrator) json.RawMessage {
	tb.Helper()
	var instances []json.RawMessage
	require.NoError(tb, json.Unmarshal(encoded, &instances))
	first, all := users[0], []string{}
	for _, instance := range instances {
		if !strings.Contains(string(instance), first.UcOid) {
			all = append(all, string(instance))
			continue
		}
		for i, user := range users {
			all = append(all, strings.NewReplacer(
				`"index_key": 0`, fmt.Sprintf(`"index_key": %d`, i), name+"-0", fmt.Sprint(name, "-", i), first.UcOid, user.UcOid, first.UserID, user.UserID,
			).Replace(string(instance)))
		}
	}
	return json.RawMessage("[" + strings.Join(all, ",") + "]")
}

// withAllAllowed returns an exclusive resource's instances, with the IDs of all the users in place of the first's.
func withAllAllowed(encoded json.RawMessage, users []sandbox.Administrator) json.RawMessage {
	var ids []string
	for _, user := range users {
		ids = append(ids, strconv.Quote(user.UcOid))
	}
	return json.RawMessage(strings.ReplaceAll(string(encoded), ids[0], strings.Join(ids, ",")))
}
