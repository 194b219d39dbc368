package run

import (
	"context"
	"slices"
)

// Subject says whom one of Terraform's calls was about, so that its warnings and errors can name them.
type Subject struct {
	// Customers has two in a plan that changes a resource's customer.
	Customers []*Customer
	// DeclaredID is the customer_id of a configuration that was validated: nil if it has none, and empty if it is unknown.
	DeclaredID *string
}

type subjectKey struct{}

// WithSubject returns a context for one call, which fills in the subject.
func WithSubject(ctx context.Context) context.Context {
	return context.WithValue(ctx, subjectKey{}, &Subject{})
}

// SubjectOf returns the subject of the call that has this context.
func SubjectOf(ctx context.Context) *Subject {
	if subject, ok := ctx.Value(subjectKey{}).(*Subject); ok {
		return subject
	}
	return &Subject{}
}

func (s *Subject) add(customer *Customer) {
	if customer.ID != "" && !slices.Contains(s.Customers, customer) {
		s.Customers = append(s.Customers, customer)
	}
}
