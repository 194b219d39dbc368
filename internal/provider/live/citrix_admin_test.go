//go:build testacc

package live_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/settings"
)

const administratorAddress = "subscriptions_citrix_administrator.test"

func administrators(t *testing.T) *admin.Customer {
	t.Helper()
	return admin.NewCustomer(connect(t, settings.Citrix()))
}

func TestCitrixAdministrator_invitation(t *testing.T) {
	administrators(t)
	email := variableOrSkip(t, "TESTACC_CITRIX_EMAIL", "an address of yours that is no administrator, to which two invitations may go")
	administratorLifecycle(t, admin.Person{Type: citrix.User, ProviderType: citrix.CitrixSts, Email: email},
		"email = "+quote(email),
		// An invitation's policies cannot be read, and Citrix may respell the address.
		resource.TestStep{ImportStateVerify: true, ImportStateVerifyIgnore: []string{"policies", "email"}})
}

func TestCitrixAdministrator_group(t *testing.T) {
	administrators(t)
	who := admin.Person{
		Type:               citrix.Group,
		ProviderType:       cmp.Or(strings.TrimSpace(getenv("TESTACC_CITRIX_GROUP_PROVIDER_TYPE")), citrix.AzureAd),
		ExternalUserID:     variableOrSkip(t, "TESTACC_CITRIX_GROUP_ID", "the external_user_id of an empty directory group that is no administrator"),
		ExternalProviderID: variableOrSkip(t, "TESTACC_CITRIX_GROUP_PROVIDER_ID", "the external_provider_id of the group's directory"),
	}
	require.Contains(t, citrix.ProviderTypes(citrix.Group), who.ProviderType, "Correct TESTACC_CITRIX_GROUP_PROVIDER_TYPE.")
	administratorLifecycle(t, who,
		fmt.Sprintf("external_provider_id = %s\nexternal_user_id = %s", quote(who.ExternalProviderID), quote(who.ExternalUserID)),
		resource.TestStep{ImportStateKind: resource.ImportBlockWithID})
}

// administratorLifecycle grants one policy, imports, and grants another in its place. It never grants Full access.
func administratorLifecycle(t *testing.T, who admin.Person, identity string, importing resource.TestStep) {
	skipIfAdministrator(t, who)
	policies := givenPolicies(t)
	config := func(policy citrix.Policy) string {
		return fmt.Sprintf(`resource "subscriptions_citrix_administrator" "test" {
			type          = %q
			provider_type = %q
			%s
			display_name = %q
			access_type  = "Custom"
			policies     = [{ name = %s, service_name = %s }]
		}`, who.Type, who.ProviderType, identity, marker, quote(policy.Name), quote(policy.ServiceName))
	}

	made := map[string]bool{}
	holds := func(policy citrix.Policy) resource.TestCheckFunc {
		return func(state *terraform.State) error {
			id := state.RootModule().Resources[administratorAddress].Primary.ID
			made[id] = true
			row, err := administrators(t).FindOrConfirmGone(t.Context(), who, true)
			require.NoError(t, err)
			assert.Equal(t, id, row.UcOid)
			assert.Equal(t, citrix.Custom, row.AccessType)
			if who.Type == citrix.User {
				assert.Equal(t, admin.Pending, row.Status)
			} else {
				assert.Equal(t, []string{policy.Name}, granted(t, row.Row))
			}
			return nil
		}
	}

	importing.ResourceName, importing.ImportState = administratorAddress, true
	runLifecycle(t, func(ctx context.Context) { sweepAdministrator(ctx, t, who, made) },
		resource.TestStep{Config: config(policies[0]), Check: holds(policies[0])},
		importing,
		resource.TestStep{Config: config(policies[1]), ConfigPlanChecks: acctest.ExpectAction(administratorAddress, plancheck.ResourceActionUpdate), Check: holds(policies[1])},
	)
}

// skipIfAdministrator skips the test if any administrator, of whatever type, has this e-mail address or external ID.
func skipIfAdministrator(t *testing.T, who admin.Person) {
	name := who.String()
	for range 2 { // one list can skip a row
		rows, err := administrators(t).AllRows(t.Context())
		require.NoError(t, err)
		if slices.ContainsFunc(rows, func(row admin.Row) bool {
			return strings.EqualFold(row.Email, name) || strings.EqualFold(row.ExternalUserID, name)
		}) {
			t.Skipf("%s is an administrator already, or is invited, and is left alone. Name one that is not.", name)
		}
	}
}

// givenPolicies returns the two policies that may be granted. They differ by tenant, and the choice is the user's.
func givenPolicies(t *testing.T) (chosen []citrix.Policy) {
	const variable = "TESTACC_CITRIX_POLICIES"
	catalogue, err := administrators(t).Catalogue(t.Context())
	require.NoError(t, err)
	var names []string
	offered := map[string]citrix.Policy{}
	for _, policy := range catalogue {
		if len(policy.Scopes()) == 0 {
			names, offered[strings.ToLower(policy.Name)] = append(names, policy.Name), policy
		}
	}

	meaning := "two of this tenant's policies that have no scopes, with a comma between them. It has: " + strings.Join(names, ", ")
	for name := range strings.SplitSeq(variableOrSkip(t, variable, meaning), ",") {
		policy, found := offered[strings.ToLower(strings.TrimSpace(name))]
		if !found {
			t.Fatalf("%q cannot be granted. Set %s to %s.", name, variable, meaning)
		}
		chosen = append(chosen, policy)
	}
	if len(chosen) != 2 || chosen[0].Name == chosen[1].Name {
		t.Fatalf("Set %s to %s.", variable, meaning)
	}
	return chosen
}

func granted(t *testing.T, row admin.Row) (names []string) {
	access, err := administrators(t).ReadAccess(t.Context(), row.Person)
	require.NoError(t, err)
	for _, policy := range access.Policies {
		if policy.Checkable.Value && !policy.Checkable.Locked() {
			names = append(names, policy.Name)
		}
	}
	return names
}

func sweepAdministrator(ctx context.Context, t *testing.T, who admin.Person, made map[string]bool) {
	client := administrators(t)
	row, err := client.FindOrConfirmGone(ctx, who, t.Failed()) // a create that failed may yet show up
	switch {
	case errors.Is(err, admin.ErrGone):
	case err != nil:
		t.Errorf("%s may still be an administrator. Look in the console: %v", who, err)
	case made[row.UcOid] || row.DisplayName == marker:
		t.Errorf("Destroy left %s behind. Removing them.", who)
		assert.NoError(t, client.Remove(ctx, admin.Managed{Person: row.Person}), "%s remains. Remove them in the console.", who)
	default:
		t.Errorf("%s is now an administrator, and is left alone, as nothing shows that this run added them. Look in the console.", who)
	}
}
