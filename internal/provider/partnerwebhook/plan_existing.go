package partnerwebhook

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/webhook"
)

// predictCreate says what Create will do with the live registration. writtenURLs are the URLs that a resource in
// this state has written: if that resource is tainted, its Delete silences the registration first.
func predictCreate(plan model, live partnercenter.Registration, writtenURLs webhook.Digests) partnercenter.RegisterOutcome {
	if writtenURLs.Contains(live.URL) {
		return partnercenter.Adopt
	}
	return partnercenter.ChooseRegisterOutcome(live, plan.registration(), plan.OverwriteExisting.ValueBool())
}

// checkExisting warns if Create will overwrite an existing registration, or fail because of it. The failure is
// not an error at plan, because the same apply may first destroy the resource that manages that registration.
func checkExisting(ctx context.Context, client *partnercenter.Client, plan model, writtenURLs webhook.Digests, diags *diag.Diagnostics) {
	live, err := client.Registration(ctx)
	switch outcome := predictCreate(plan, live, writtenURLs); {
	case errors.Is(err, partnercenter.ErrNotRegistered):
	case partnercenter.MayMeanNotRegistered(err):
		diags.AddWarning("Cannot check for an existing registration", "The apply creates one only if there is none. "+diagnose.Sentence(err)+diagnose.SeeDoctor)
	case err != nil:
		diags.Append(diagnose.ErrorSeeDoctor("Cannot check for an existing registration", err))
	case outcome == partnercenter.Overwrite:
		diags.AddAttributeWarning(path.Root("overwrite_existing"), "The existing webhook registration will be overwritten: "+rest.ShowURL(live.URL), describeRegistration(live))
	case outcome == partnercenter.Refuse:
		diags.AddWarning("The apply will stop at an existing webhook registration: "+rest.ShowURL(live.URL), alreadyRegisteredDetail(live, client.TenantID()))
	}
}

func describeRegistration(live partnercenter.Registration) string {
	return fmt.Sprintf("It sends %s to %s.", strings.Join(live.Events, ", "), rest.ShowURL(live.URL))
}

func alreadyRegisteredDetail(live partnercenter.Registration, tenantID string) string {
	return describeRegistration(live) + " A tenant has one registration, so creating this resource would change or stop those deliveries.\n\n" +
		"If another resource manages it, import nothing, and delete this one's block or key. Otherwise set overwrite_existing = true to replace it, or import it:\n\n" + diagnose.ImportBlock(typeName, tenantID)
}
