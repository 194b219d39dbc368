package rest_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/api/rest"
)

func TestCache_aCancelledUpdateWaitsForNoLoadAndIsNotLost(t *testing.T) {
	t.Parallel()
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	var cache *rest.Cache[string]
	cache = rest.NewCache(func(context.Context, string) (string, error) {
		cache.Update(cancelled, func(value string) string { return value + ", during" })
		return "loaded", nil
	})

	value, err := cache.Get(t.Context())
	require.NoError(t, err)
	assert.Equal(t, "loaded, during", value)

	cache.Update(cancelled, func(value string) string { return value + ", after" })
	value, err = cache.Get(t.Context())
	require.NoError(t, err)
	assert.Equal(t, "loaded, during, after", value)
}
