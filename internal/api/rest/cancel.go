package rest

import (
	"context"
	"errors"
)

// Cancelled reports whether err comes of a context that ended.
func Cancelled(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// CancelAdvice says what to do after an error that is Cancelled.
func CancelAdvice(err error) string {
	if errors.Is(err, context.DeadlineExceeded) {
		return "The operation ran out of time. Run Terraform again, with longer timeouts on the resource if this recurs."
	}
	return "The run was interrupted. Run Terraform again to finish it."
}
