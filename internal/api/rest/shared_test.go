package rest_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/api/rest"
)

func TestShared_aCancelledUpdateWaitsForNoLoadAndIsNotLost(t *testing.T) {
	t.Parallel()
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	var shared *rest.Shared[string]
	shared = rest.NewShared(func(context.Context, string) (string, error) {
		shared.Update(cancelled, func(value string) string { return value + ", during" })
		return "loaded", nil
	})

	value, err := shared.Get(t.Context())
	require.NoError(t, err)
	assert.Equal(t, "loaded, during", value)

	shared.Update(cancelled, func(value string) string { return value + ", after" })
	value, err = shared.Get(t.Context())
	require.NoError(t, err)
	assert.Equal(t, "loaded, during, after", value)
}
