package listen_test

import (
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/command/listen"
)

func TestListen_refusesToStartOnlyWithAProxySettingThatItNeeds(t *testing.T) {
	const started = "cannot use --addr" // the address is checked after the rest of the configuration
	for _, c := range []struct {
		variable, want string
		options        listen.Options
	}{
		{"HTTPS_PROXY", "cannot use --forward: HTTPS_PROXY", listen.Options{Forward: "https://target.test"}},
		{"HTTPS_PROXY", "cannot use --partner-center", listen.Options{PartnerCenter: true}},
		{"HTTP_PROXY", "cannot use --partner-center", listen.Options{PartnerCenter: true}},
		{"HTTP_PROXY", started, listen.Options{Forward: "https://target.test"}},
		{"HTTPS_PROXY", started, listen.Options{Forward: "https://exempt.test"}},
		{"HTTPS_PROXY", started, listen.Options{}},
	} {
		t.Setenv("HTTP_PROXY", "127.0.0.1:1")
		t.Setenv("HTTPS_PROXY", "127.0.0.1:1")
		t.Setenv("NO_PROXY", "exempt.test")
		t.Setenv(c.variable, "http://kim:50%off@127.0.0.1:1")
		c.options.Addr, c.options.Stderr = "no-port", io.Discard
		c.options.LookupEnv = func(name string) (string, bool) {
			value, isSet := map[string]string{"LISTEN_CITRIX_AUTH_HEADER": "Bearer a-long-enough-secret"}[name]
			return value, isSet
		}

		err := listen.Run(t.Context(), c.options)
		require.ErrorContains(t, err, c.want)
		assert.NotContains(t, err.Error(), "50%off")
	}
}
