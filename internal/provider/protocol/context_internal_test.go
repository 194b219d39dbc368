package protocol

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWithReleasableContext_passesOnValuesAndCancellationUntilTheCallReturns(t *testing.T) {
	t.Parallel()
	type key struct{}
	ctx, interrupt := context.WithCancel(context.WithValue(t.Context(), key{}, "logger"))

	kept, err := withReleasableContext(ctx, func(passed context.Context, _ int) (context.Context, error) {
		child, cancel := context.WithCancel(passed)
		defer cancel()
		assert.Equal(t, "logger", child.Value(key{}))
		assert.NoError(t, child.Err())
		interrupt()
		<-child.Done()
		return child, nil
	}, 0)

	require.NoError(t, err)
	assert.Nil(t, kept.Value(key{}))
}
