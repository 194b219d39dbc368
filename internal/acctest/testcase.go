package acctest

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"

	"terraform-provider-subscriptions/internal/sandbox"
)

// ProviderFactories is a resource.TestCase's ProtoV6ProviderFactories. The provider has the sandbox's URLs and credentials.
func ProviderFactories(box *sandbox.Sandbox) map[string]func() (tfprotov6.ProviderServer, error) {
	return ProviderFactoriesWithEnv(box, box.Env())
}

// ProviderFactoriesWithEnv is ProviderFactories for a provider that sees only these environment variables.
func ProviderFactoriesWithEnv(box *sandbox.Sandbox, env map[string]string) map[string]func() (tfprotov6.ProviderServer, error) {
	// terraform-plugin-testing gives the CLI this process's environment, and has no way to add to it.
	_ = os.Setenv("GOGC", cliGOGC)
	return map[string]func() (tfprotov6.ProviderServer, error){
		"subscriptions": func() (tfprotov6.ProviderServer, error) {
			return server(box, func() map[string]string { return env })(), nil
		},
	}
}

// SandboxCheck runs assertions on the sandbox after a step's apply. It goes in the step's
// ConfigStateChecks, as setting the step's Check would cost one more run of the CLI.
type SandboxCheck func()

// CheckState implements statecheck.StateCheck.
func (check SandboxCheck) CheckState(context.Context, statecheck.CheckStateRequest, *statecheck.CheckStateResponse) {
	check()
}

// CheckFunc turns assertions that do not need the state into a CheckDestroy or a Check.
func CheckFunc(check func()) resource.TestCheckFunc {
	return func(*terraform.State) error {
		check()
		return nil
	}
}

// StringFrom expects the string that want returns when the check runs, such as an ID that the step's apply creates.
func StringFrom(want func() string) knownvalue.Check {
	return knownvalue.StringFunc(func(got string) error {
		if expected := want(); got != expected {
			return fmt.Errorf("expected %q, got %q", expected, got)
		}
		return nil
	})
}

// ExpectAction is a step's ConfigPlanChecks that expects this action on a resource in the plan that is applied.
func ExpectAction(address string, action plancheck.ResourceActionType) resource.ConfigPlanChecks {
	return resource.ConfigPlanChecks{PreApply: []plancheck.PlanCheck{plancheck.ExpectResourceAction(address, action)}}
}

// ErrorWith is a step's ExpectError for errors that contain each text, in any order and wherever the CLI wraps its lines.
func ErrorWith(texts ...string) *regexp.Regexp {
	return regexp.MustCompile("(?s)" + inAnyOrder(texts))
}

// inAnyOrder spells out each order of the texts, as Go's regular expressions have no lookahead.
func inAnyOrder(texts []string) string {
	var orders []string
	for i, first := range texts {
		order := strings.ReplaceAll(regexp.QuoteMeta(first), " ", `\s+`)
		if len(texts) > 1 {
			order += ".*" + inAnyOrder(slices.Concat(texts[:i], texts[i+1:]))
		}
		orders = append(orders, order)
	}
	return "(?:" + strings.Join(orders, "|") + ")"
}

// PlanFails is a step whose plan must fail, with errors that contain each text. The CLI quotes the faulty line of the
// configuration in an error, so a text that is in that line proves nothing.
func PlanFails(config string, texts ...string) resource.TestStep {
	return resource.TestStep{Config: config, PlanOnly: true, ExpectError: ErrorWith(texts...)}
}

// AttributesCheck runs assertions on all the attributes of a resource or data source, for what knownvalue cannot express.
func AttributesCheck(address string, check func(Attributes)) statecheck.StateCheck {
	return attributesCheck{address, check}
}

type attributesCheck struct {
	address string
	check   func(Attributes)
}

func (c attributesCheck) CheckState(_ context.Context, req statecheck.CheckStateRequest, resp *statecheck.CheckStateResponse) {
	if req.State.Values != nil {
		for _, found := range req.State.Values.RootModule.Resources {
			if found.Address == c.address {
				c.check(found.AttributeValues)
				return
			}
		}
	}
	resp.Error = fmt.Errorf("%s is not in the state", c.address)
}
