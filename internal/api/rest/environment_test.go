package rest

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCheckEnvironment_namesEachProxyVariableThatIsPassedOver(t *testing.T) {
	t.Setenv("SSL_CERT_FILE", "")
	t.Setenv("SSL_CERT_DIR", "")
	const proxy = "http://kim:secret@proxy:3128"
	for _, c := range []struct {
		variables map[string]string
		want      []string
	}{
		{map[string]string{"HTTPS_PROXY": proxy, "https_proxy": proxy + "\r", "ALL_PROXY": "other"}, nil},
		{map[string]string{"HTTPS_PROXY": proxy, "NO_PROXY": "a.test, .b.test,*.c.test,,d.test:443,10.0.0.0/8,[::1]:80,::1,*"}, nil},
		{map[string]string{"NO_PROXY": "a.test;b.test"}, nil},
		{map[string]string{"HTTPS_PROXY": " ", "https_proxy": proxy}, nil},
		{map[string]string{"HTTPS_PROXY": "kim:secret%@proxy", "http_proxy": `"proxy"`}, []string{"http_proxy cannot be parsed", "HTTPS_PROXY cannot be parsed"}},
		{map[string]string{"HTTPS_PROXY": "other", "https_proxy": proxy}, []string{"https_proxy has no effect"}},
		{map[string]string{"HTTP_PROXY": "other", "all_proxy": proxy}, []string{"all_proxy has no effect"}},
		{map[string]string{"HTTPS_PROXY": proxy, "no_proxy": "a.test;b.test"}, []string{"no_proxy's entry 1"}},
		{
			map[string]string{"HTTP_PROXY": proxy, "NO_PROXY": `a.test b.test,c.test,https://d.test,10.*,<local>,"e.test"`},
			[]string{"NO_PROXY's entry 1", "NO_PROXY's entry 3", "NO_PROXY's entry 4", "NO_PROXY's entry 5", "NO_PROXY's entry 6"},
		},
	} {
		faults := CheckEnvironment(environment(c.variables))
		if !assert.Len(t, faults, len(c.want), c.variables) {
			continue
		}
		for i, fault := range faults {
			assert.True(t, strings.HasPrefix(fault.Cause, c.want[i]), fault.Cause)
			assert.NotContains(t, fault.Error(), "secret")
		}
	}
}
