package sandbox

import (
	"errors"
	"fmt"

	"terraform-provider-subscriptions/internal/sandbox"
)

// PoliciesRecipe shows how to make a policies file from a real tenant.
const PoliciesRecipe = `
  data "subscriptions_citrix_access_policies" "all" {}
  output "policies" { value = data.subscriptions_citrix_access_policies.all.policies }

  terraform apply
  terraform output -json policies > policies.json`

// savedPolicy is one element of the policies attribute of the subscriptions_citrix_access_policies data source.
type savedPolicy struct {
	savedName
	ServiceName string      `json:"service_name"`
	Scopes      []savedName `json:"scopes"`
	// Status is set only if the file lists administrators by mistake.
	Status string `json:"status"`
}

type savedName struct {
	Name        string `json:"name"`
	DisplayName string `json:"display_name"`
}

// ReadPolicies reads a file that was made as PoliciesRecipe shows.
func ReadPolicies(path string) (policies []sandbox.Policy, err error) {
	saved, err := readList[savedPolicy](path, "policies")
	if err != nil {
		return nil, err
	}

	seen := map[[2]string]bool{}
	for i, entry := range saved {
		if entry.Status != "" {
			return nil, errors.New("the file lists administrators, so it belongs to --administrators")
		}
		policy, key := sandbox.Policy{Name: entry.Name, Service: entry.ServiceName, DisplayName: entry.DisplayName}, [2]string{entry.ServiceName, entry.Name}
		complete := entry.Name != "" && entry.ServiceName != ""
		for _, scope := range entry.Scopes {
			policy.Scopes, complete = append(policy.Scopes, sandbox.Scope(scope)), complete && scope.Name != ""
		}
		if !complete {
			return nil, fmt.Errorf("policy %d lacks its name, its service_name or the name of a scope", i+1)
		}
		if seen[key] {
			return nil, fmt.Errorf("the policy %q is in the file twice", entry.Name)
		}
		policies, seen[key] = append(policies, policy), true
	}
	return policies, nil
}
