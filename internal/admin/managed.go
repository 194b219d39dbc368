package admin

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// Managed is a person whom a resource manages, as Citrix last listed them. The resource's own arguments are never
// overwritten, and so may be out of date. Its JSON is stored in users' state files.
type Managed struct {
	Person
	// Added is when they were added. It is zero once a list has shown them.
	Added time.Time `json:"added,omitzero"`
	// AcceptedAs is set if the resource has an invitation that is still listed after the person accepted it. It is the
	// ucOid of their active row. Invitations has the ucOids of any other invitations to the same person. Removing the
	// person removes all these rows.
	AcceptedAs  string   `json:"accepted_as,omitempty"`
	Invitations []string `json:"invitations,omitempty"`
	// Moved says that they were moved from Citrix's provider and no list has shown them, so their customer is unknown.
	Moved bool `json:"moved,omitempty"`
}

// WithState completes what was stored with what the resource's state says: its IDs, its status and its arguments. What
// was stored may be empty, as tools that keep a state of their own store nothing.
func (m Managed) WithState(state Person) Managed {
	listed := m.Person
	m.Person, m.CreatedAt = state, listed.CreatedAt
	if m.AcceptedAs != "" {
		m.Status = Active
	}
	// Someone active is never looked for at the address in the arguments: they may have given it up, and someone else
	// may have it now.
	if m.Email = listed.Email; !m.IsActive() {
		m.Email = cmp.Or(listed.Email, state.Email)
	}
	if listed.ProviderType != "" && (listed.ExternalUserID != "" || !slices.Contains(listed.ProviderTypes(), state.ProviderType)) {
		m.ProviderType, m.ExternalProviderID, m.ExternalUserID = listed.ProviderType, listed.ExternalProviderID, listed.ExternalUserID
	}
	return m
}

// RowIDs returns the IDs of all the rows that the person was last seen with.
func (m Managed) RowIDs() []string {
	return append([]string{m.UcOid, m.UserID, m.AcceptedAs}, m.Invitations...)
}

// findManaged returns the managed person's row, or ErrGone.
func (c *Customer) findManaged(ctx context.Context, m Managed) (Match, error) {
	match, err := c.FindOrConfirmGone(ctx, m.Person, !m.Added.IsZero())
	// If an accepted invitation is no longer listed, look for the active row that was seen beside it.
	if m.AcceptedAs != "" && match.Evidence != SameID && (err == nil || errors.Is(err, ErrGone)) {
		m.UcOid = m.AcceptedAs
		return c.FindOrConfirmGone(ctx, m.Person, !m.Added.IsZero())
	}
	return match, err
}

// Refresh returns the managed person's row, with its Access if it is active and Custom, and what to store about them
// from now on. It returns ErrGone if they have no row.
func (c *Customer) Refresh(ctx context.Context, m Managed) (Match, Managed, error) {
	match, err := c.findWithAccess(ctx, m)
	if err != nil {
		return Match{}, m, err
	}

	accepted, invitations, err := c.otherRowsOf(ctx, match.Row)
	m = Managed{Person: match.Person}
	if accepted.Found() {
		// The active row's address and IDs identify the person from now on.
		m = Managed{Person: accepted.Person, AcceptedAs: accepted.UcOid}
	}
	for _, invitation := range invitations {
		m.Invitations = append(m.Invitations, invitation.UcOid)
	}
	return match, m, err
}

func (c *Customer) findWithAccess(ctx context.Context, m Managed) (Match, error) {
	// The row can disappear before its access is read. The list has then been read again, and may show the person with
	// new IDs, so look once more.
	for range 2 {
		match, err := c.findManaged(ctx, m)
		if err != nil || !match.IsActive() || match.AccessType != citrix.Custom {
			return match, err
		}
		if match.Row, err = c.withAccess(ctx, match.Row); !errors.Is(err, ErrGone) {
			return match, err
		}
	}
	return Match{}, ErrGone
}
