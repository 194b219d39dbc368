package protocol

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLend_passesTheContextOnAndThenLetsItGo(t *testing.T) {
	t.Parallel()
	type key struct{}
	ctx, interrupt := context.WithCancel(context.WithValue(t.Context(), key{}, "logger"))

	kept, err := lend(ctx, func(lent context.Context, _ int) (context.Context, error) {
		child, cancel := context.WithCancel(lent)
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
