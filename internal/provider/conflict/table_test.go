package conflict_test

import (
	"fmt"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/provider/conflict"
)

// claim is a stored resource's claim on the object with this ID and this declared key. Either may be empty.
func claim(kind conflict.Kind, intent conflict.Intent, id, declared string) conflict.Claim {
	return conflict.Claim{
		Resource: conflict.Resource{Stored: true}, Intent: intent,
		Object: conflict.Object{Kind: kind, Name: "the object", IDs: []string{id}, Declared: []string{declared}},
	}
}

func writing(settings string, c conflict.Claim) conflict.Claim {
	c.Writes = settings
	return c
}

// verdictsInBothOrders requires that the first claim passes, and that the order makes no difference.
func verdictsInBothOrders(t *testing.T, one, another conflict.Claim) diag.Diagnostics {
	t.Helper()
	diags := func(first, second conflict.Claim) diag.Diagnostics {
		index := conflict.NewIndex()
		require.Empty(t, index.Report(first))
		return index.Report(second)
	}
	require.Equal(t, diags(one, another), diags(another, one))
	return diags(one, another)
}

func TestTable_givesOneVerdictInBothOrders(t *testing.T) {
	t.Parallel()
	const admin, hook, registration, exclusive = conflict.Administrator, conflict.Webhook, conflict.Registration, conflict.Exclusive
	const adds, keeps, removes = conflict.Adds, conflict.Keeps, conflict.Removes
	const none, refused, warned = diag.SeverityInvalid, diag.SeverityError, diag.SeverityWarning
	type row struct {
		one, another conflict.Claim
		severity     diag.Severity
		text         string
	}
	rows := map[string]row{
		"removes, adds the row":            {claim(admin, removes, "1", "a"), claim(admin, adds, "1", "b"), refused, "moved {"},
		"removes, adds as declared":        {claim(admin, removes, "1", "a"), claim(admin, adds, "", "A"), refused, "moved {"},
		"removes, adds another":            {claim(admin, removes, "1", "a"), claim(admin, adds, "", "b"), none, ""},
		"removes, keeps the address' heir": {claim(admin, removes, "1", "a"), claim(admin, keeps, "2", "a"), none, ""},
		"removes, adds unknown":            {claim(admin, removes, "1", "a"), claim(admin, conflict.AddsUnknown, "", ""), warned, "moved {"},
		"adds two unknown":                 {claim(admin, adds, "", ""), claim(admin, adds, "", ""), none, ""},
		"excludes, keeps":                  {claim(admin, conflict.Excludes, "1", ""), claim(admin, keeps, "1", ""), refused, "does not allow"},
		"excludes, adds":                   {claim(admin, conflict.Excludes, "1", ""), claim(admin, adds, "1", ""), refused, "does not allow"},
		"excludes, removes":                {claim(admin, conflict.Excludes, "1", ""), claim(admin, removes, "1", ""), none, ""},
		"removes a webhook, adds it":       {claim(hook, removes, "1", "a"), claim(hook, adds, "", "a"), warned, "moved {"},
		"removes a webhook, keeps a twin":  {claim(hook, removes, "1", "a"), claim(hook, keeps, "2", "a"), none, ""},
		"removes a registration, adds it":  {claim(registration, removes, "1", ""), claim(registration, adds, "", ""), warned, "moved {"},
		"leaves a registration, adds it":   {claim(registration, conflict.Leaves, "1", ""), claim(registration, adds, "", ""), warned, "moved {"},
		"leaves a registration, keeps it":  {claim(registration, conflict.Leaves, "1", ""), claim(registration, keeps, "1", ""), none, ""},
		"two exclusive resources":          {claim(exclusive, keeps, "", ""), claim(exclusive, keeps, "", ""), refused, "only one"},
		"a second exclusive resource":      {claim(exclusive, keeps, "", ""), claim(exclusive, adds, "", ""), refused, "only one"},
		"two new exclusive resources":      {claim(exclusive, adds, "", ""), claim(exclusive, adds, "", ""), warned, "only one"},
		"objects of two kinds":             {claim(admin, removes, "1", "a"), claim(hook, keeps, "1", "a"), none, ""},
	}
	for _, kind := range []conflict.Kind{admin, hook, registration} {
		kept := claim(kind, keeps, "1", "a")
		for name, r := range map[string]row{
			"removes, keeps":       {claim(kind, removes, "1", "a"), kept, refused, "moved {"},
			"keeps, changes":       {kept, writing("x", kept), refused, "take turns"},
			"changes in two ways":  {writing("x", kept), writing("y", kept), refused, "take turns"},
			"keeps twice":          {kept, kept, warned, "Two resources manage"},
			"changes twice, alike": {writing("x", kept), writing("x", kept), warned, "Two resources manage"},
			"adds twice":           {claim(kind, adds, "", "a"), claim(kind, adds, "", "a"), warned, "Two resources declare"},
			"keeps, adds":          {kept, claim(kind, adds, "1", "a"), warned, "Two resources declare"},
			"removes twice":        {claim(kind, removes, "1", "a"), claim(kind, removes, "1", "a"), none, ""},
		} {
			rows[fmt.Sprint(name, " ", kind)] = r
		}
	}

	for name, r := range rows {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r.one.Resource.ID, r.another.Resource.ID = "one", "another"
			diags := verdictsInBothOrders(t, r.one, r.another)
			if r.severity == none {
				assert.Empty(t, diags)
				return
			}
			require.Len(t, diags, 1)
			assert.Equal(t, r.severity, diags[0].Severity())
			assert.Contains(t, diags[0].Summary()+diags[0].Detail(), r.text)
		})
	}
}

func TestTable_aResourceNeverConflictsWithItself(t *testing.T) {
	t.Parallel()
	for _, kind := range []conflict.Kind{conflict.Administrator, conflict.Webhook, conflict.Registration, conflict.Exclusive} {
		by := func(resource conflict.Resource, intent conflict.Intent) conflict.Claim {
			c := claim(kind, intent, "1", "a")
			c.Resource = resource
			return c
		}
		stored, imported := conflict.Resource{ID: "r", Stored: true}, conflict.Resource{ID: "r", Stored: true, Imported: true}
		assert.Empty(t, verdictsInBothOrders(t, by(stored, conflict.Removes), by(stored, conflict.Adds)), "a replacement")
		assert.Empty(t, verdictsInBothOrders(t, by(stored, conflict.Keeps), by(stored, conflict.Keeps)), "planned twice")
		assert.Empty(t, verdictsInBothOrders(t, by(conflict.Resource{ID: "a"}, conflict.Keeps), by(conflict.Resource{ID: "b"}, conflict.Keeps)), "twice, with no private state")
		assert.Empty(t, verdictsInBothOrders(t, by(imported, conflict.Keeps), by(imported, conflict.Removes)), "the teardown of an import")
	}
}
