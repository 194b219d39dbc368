package protocol_test

import (
	"context"
	"runtime"
	"testing"
	"weak"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/provider/protocol"
)

// keepsContext makes one call, and reports whether the server then keeps a value of the call's context from being freed.
func keepsContext(t *testing.T, server protocol.Server) bool {
	t.Helper()
	type bufferKey struct{}
	buffer := new([1024]byte)
	reference := weak.Make(buffer)

	resp, err := server.ValidateResourceConfig(context.WithValue(t.Context(), bufferKey{}, buffer), &tfprotov6.ValidateResourceConfigRequest{
		TypeName: "example_names", Config: &tfprotov6.DynamicValue{JSON: []byte(`{"names": ["a"]}`)},
	})
	require.NoError(t, err)
	require.Empty(t, resp.Diagnostics)

	runtime.GC()
	defer runtime.KeepAlive(server)
	return reference.Value() != nil
}

func TestServer_releasesTheContextOfAFinishedCall(t *testing.T) {
	t.Parallel()
	assert.False(t, keepsContext(t, exampleProvider{}.wrapped()))
}

func TestFramework_keepsTheContextOfAFinishedCall(t *testing.T) {
	t.Parallel()
	assert.True(t, keepsContext(t, exampleProvider{}.unwrapped()),
		"The framework no longer keeps the context of a finished call, so the workaround may now be removed: withReleasableContext.")
}
