//go:build testacc

package live_test

import (
	"context"
	"strconv"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider"
)

// runLifecycle runs the steps and destroys what they created, even after a failure or Ctrl-C. It then calls sweep,
// which asks the service whether anything is left, removes it, and fails the test if so.
func runLifecycle(t *testing.T, sweep func(context.Context), steps ...resource.TestStep) {
	t.Helper()
	stopIfInterrupted := func() {
		if interrupted.Err() != nil {
			t.Fatal("Interrupted.")
		}
	}
	stopIfInterrupted()
	for i := range steps {
		steps[i].PreConfig = stopIfInterrupted
	}
	defer sweep(t.Context())

	options := provider.Options{Version: "testacc", Getenv: getenv, Environ: func() []string { return nil }, Clock: rest.SystemClock{}}
	resource.Test(t, resource.TestCase{
		IsUnitTest: true, // the build tag does the job of TF_ACC
		ProtoV6ProviderFactories: map[string]func() (tfprotov6.ProviderServer, error){
			"subscriptions": func() (tfprotov6.ProviderServer, error) { return provider.NewServer(options), nil },
		},
		Steps: steps,
	})
}

// quote writes the user's text as an HCL string.
func quote(text string) string {
	return strings.NewReplacer("${", "$${", "%{", "%%{").Replace(strconv.Quote(text))
}
