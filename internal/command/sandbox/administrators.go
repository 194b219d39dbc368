package sandbox

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/sandbox"
)

// administratorsRecipe shows how to make an administrators file, and the policies file that goes with it.
const administratorsRecipe = `
  data "subscriptions_citrix_access_policies" "all" {}
  data "subscriptions_citrix_administrators" "all" { with_policies = true }
  output "policies" { value = data.subscriptions_citrix_access_policies.all.policies }
  output "administrators" { value = data.subscriptions_citrix_administrators.all.administrators }

  terraform apply
  terraform output -json policies > policies.json
  terraform output -json administrators > administrators.json`

// savedAdministrator is one element of the administrators attribute of the subscriptions_citrix_administrators data
// source.
type savedAdministrator struct {
	ID                  string       `json:"id"`
	UserID              string       `json:"user_id"`
	Type                string       `json:"type"`
	ProviderType        string       `json:"provider_type"`
	MergedProviderTypes []string     `json:"merged_provider_types"`
	Email               string       `json:"email"`
	ExternalProviderID  string       `json:"external_provider_id"`
	ExternalUserID      string       `json:"external_user_id"`
	FirstName           string       `json:"first_name"`
	LastName            string       `json:"last_name"`
	DisplayName         string       `json:"display_name"`
	AccessType          string       `json:"access_type"`
	Status              string       `json:"status"`
	CreatedAt           string       `json:"created_at"`
	UpdatedAt           string       `json:"updated_at"`
	Policies            []heldPolicy `json:"policies"`
	// IsCaller is raw because null, which says that the token names nobody, differs from the absence of the attribute
	// in an earlier release's file.
	IsCaller json.RawMessage `json:"is_caller"`
	// ServiceName is set only if the file lists policies by mistake.
	ServiceName string `json:"service_name"`
}

// ReadAdministrators reads a file that was made as administratorsRecipe shows. policies is nil without --policies.
func ReadAdministrators(path string, policies []sandbox.Policy) (*sandbox.Copy, error) {
	saved, err := readList[savedAdministrator](path, "administrators")
	if err != nil {
		return nil, err
	}

	customer, seen := &sandbox.Copy{}, map[string]bool{}
	for i, entry := range saved {
		if entry.ServiceName != "" {
			return nil, errors.New("the file lists policies, so it belongs to --policies")
		}
		row, err := entry.row(policies)
		if err == nil && entry.ID != "" && seen[entry.ID] {
			err = fmt.Errorf("repeats the id %q", entry.ID)
		}
		if err == nil {
			err = entry.recordCaller(customer)
		}
		if err != nil {
			return nil, fmt.Errorf("administrator %d (%s) %w", i+1, cmp.Or(entry.Email, entry.DisplayName, entry.ID, "no name"), err)
		}
		customer.Administrators, seen[entry.ID] = append(customer.Administrators, row), true
	}
	return customer, nil
}

func (a savedAdministrator) recordCaller(customer *sandbox.Copy) error {
	switch string(a.IsCaller) {
	case "", "false":
	case "null":
		customer.TokenNamesNobody = true
	case "true":
		// One person can have several rows with the same user ID.
		id := cmp.Or(a.UserID, a.ID)
		if customer.CallerID != "" && customer.CallerID != id {
			return errors.New("has is_caller = true, and so has someone else")
		}
		customer.CallerID = id
	default:
		return fmt.Errorf("has is_caller = %s, which is not true, false or null", a.IsCaller)
	}
	return nil
}

func (a savedAdministrator) row(policies []sandbox.Policy) (sandbox.Administrator, error) {
	row := sandbox.Administrator{
		UcOid: a.ID, UserID: a.UserID, Type: a.Type, ProviderType: a.ProviderType, LegacyProviders: a.MergedProviderTypes,
		Email: a.Email, ExternalProviderID: a.ExternalProviderID, ExternalUserID: a.ExternalUserID,
		FirstName: a.FirstName, LastName: a.LastName, DisplayName: a.DisplayName, AccessType: a.AccessType,
		Pending: a.Status != "active", Expired: a.Status == "expired", Grants: sandbox.Grants{},
	}
	var createdErr, updatedErr error
	row.Created, createdErr = parseTime("created_at", a.CreatedAt)
	row.Updated, updatedErr = parseTime("updated_at", a.UpdatedAt)
	return row, cmp.Or(a.check(), createdErr, updatedErr, grantPolicies(&row, a.Policies, policies))
}

// check accepts any type, provider type and access type, as Citrix lists more than it documents.
func (a savedAdministrator) check() error {
	switch {
	case !slices.Contains([]string{"active", "pending", "expired"}, a.Status):
		return fmt.Errorf("has the status %q, which is not active, pending or expired", a.Status)
	case (a.isManageable() || a.Type == "") && cmp.Or(a.ID, a.UserID, a.Email, a.ExternalUserID) == "":
		return errors.New("has no ID and no email")
	case a.Status == "active" && a.Type == "AdministratorUser" && a.ProviderType != "Google" && a.UserID == "":
		return errors.New("is an active user, but has no user_id")
	case a.Status == "active" && a.AccessType == "Custom" && a.isManageable() && a.Policies == nil:
		return errors.New("has Custom access but no policies, as when the data source lacks with_policies = true")
	default:
		return nil
	}
}

// isManageable reports whether this is one of the kinds whose policies the data source reads.
func (a savedAdministrator) isManageable() bool {
	return slices.Contains(map[string][]string{
		"AdministratorUser":  {"CitrixSts", "AzureAd", "Google"},
		"AdministratorGroup": {"AzureAd", "Google", "Ad"},
	}[a.Type], a.ProviderType)
}

func parseTime(attribute, text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	parsed, err := time.Parse(time.RFC3339, text)
	if err != nil {
		return time.Time{}, fmt.Errorf("has the %s %q, which is not a time such as 2026-03-01T08:00:00Z", attribute, text)
	}
	return parsed, nil
}
