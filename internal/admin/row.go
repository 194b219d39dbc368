package admin

import (
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// Row is an entry of Citrix's list of administrators.
type Row struct {
	Person
	FirstName, LastName string
	// AccessType may be neither Full nor Custom.
	AccessType string
	// UpdatedAt is zero if Citrix gives no usable time.
	UpdatedAt time.Time
	// Access is nil unless it was asked for, and the row is active and Custom.
	Access *citrix.Access
	// isStatusGuessed says that the user may be active, although Status is Pending. See ResolveStatus.
	isStatusGuessed bool
}

func newRow(entry citrix.Administrator) Row {
	row := Row{
		Person: Person{
			UcOid: string(entry.UcOid), UserID: string(entry.UserID), Type: string(entry.Type),
			ProviderType: string(entry.ProviderType), MergedProviderTypes: entry.LegacyProviders,
			Email: entry.Email, DisplayName: entry.DisplayName, Status: Active, CreatedAt: time.Time(entry.CreatedDate),
			ExternalProviderID: entry.ProviderID, ExternalUserID: entry.ExternalOid[strings.LastIndex(entry.ExternalOid, "/")+1:],
		},
		FirstName: entry.FirstName, LastName: entry.LastName, AccessType: string(entry.AccessType), UpdatedAt: time.Time(entry.UpdatedDate),
	}
	// An invited directory user may lack the pending flag, but never has a user ID. A Google user may have no user
	// ID even when active.
	flagged, noID := entry.Pending != nil && *entry.Pending, row.Type == citrix.User && row.UserID == ""
	switch {
	case (flagged || noID) && entry.InvitationExpired:
		row.Status = Expired
	case flagged || noID && row.ProviderType != citrix.Google:
		row.Status = Pending
	case noID && entry.Pending == nil:
		row.Status, row.isStatusGuessed = Pending, true
	}
	return row
}

// HasFullAccess reports whether the row is an active user or group with Full access. A service principal does not
// count, as it cannot sign in to the console.
func (r Row) HasFullAccess() bool {
	return r.IsActive() && r.AccessType == citrix.Full && (r.Type == citrix.User || r.Type == citrix.Group)
}

// hasReadablePolicies reports whether Citrix shows the policies that the row holds.
func (r Row) hasReadablePolicies() bool {
	return r.IsActive() && r.AccessType == citrix.Custom && r.IsManageable()
}

// sortByName orders rows by e-mail address, or else by ID.
func sortByName(rows []Row) {
	slices.SortStableFunc(rows, func(a, b Row) int { return strings.Compare(strings.ToLower(a.String()), strings.ToLower(b.String())) })
}
