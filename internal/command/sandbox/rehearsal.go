package sandbox

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/diskfile"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/settings"
)

// startRehearsal starts a sandbox with copies of the real customers. It writes the state last, so that a failure leaves
// the folder as it was.
func startRehearsal(ctx context.Context, options Options) (*sandbox.Sandbox, error) {
	state := &stateCopy{}
	if options.StateFile != "" {
		err := checkFolder(options)
		if err == nil {
			state, err = readState(options.StateFile)
		}
		if err != nil {
			return nil, fmt.Errorf("cannot use --state: %w", err)
		}
	}

	boxOptions := sandbox.Options{
		Addr: options.Addr, IsRehearsal: true, Registration: state.registration,
		TenantID: cmp.Or(state.tenantID, strings.TrimSpace(options.Getenv("PARTNER_CENTER_TENANT_ID"))),
	}
	results, err := copyCustomers(ctx, options)
	if err != nil {
		return nil, fmt.Errorf("the rehearsal has not started: %w", err)
	}
	for _, result := range results {
		boxOptions.Customers, boxOptions.Copies = append(boxOptions.Customers, result.ID), append(boxOptions.Copies, result.Value)
		options.reportCopy(result.ID, result.Value)
	}
	box, err := sandbox.Start(ctx, boxOptions)
	if err != nil || options.StateFile == "" {
		return box, err
	}

	err = diskfile.Replace(options.path(run.MarkFile), []byte("This is a rehearsal's folder. The provider works here only under sandbox --copy.\n"))
	if err == nil {
		err = state.write(options.path(stateFileName))
	}
	if err != nil {
		box.Close()
		return nil, fmt.Errorf("cannot write %s: %w", stateFileName, err)
	}
	fmt.Fprintf(options.Stderr, "Wrote %s, which works only in a rehearsal.\n", stateFileName)
	for _, warning := range state.warnings(box) {
		options.warn(warning)
	}
	return box, nil
}

func copyCustomers(ctx context.Context, options Options) ([]customers.Result[sandbox.Copy], error) {
	sources, err := customers.Connect(customers.Selection{IDs: options.Customers, All: options.AllCustomers}, options.Source)
	if err != nil {
		return nil, err
	}
	// The variables name the first customer, and a provider block with no customer_id must keep the one that it has.
	isDefault := func(c customers.Customer) bool {
		return strings.EqualFold(c.ID, settings.CitrixCustomerID(options.Getenv))
	}
	if i := slices.IndexFunc(sources, isDefault); i > 0 && options.AllCustomers {
		sources[0], sources[i] = sources[i], sources[0]
	}
	results := customers.ReadAll(ctx, sources, options.Source, copyCustomer)
	return results, customers.Failures(results)
}

func (o Options) reportCopy(id string, copied sandbox.Copy) {
	fmt.Fprintf(o.Stderr, "Copied %s (administrators: %d, policies: %d, webhooks: %d).\n", id, len(copied.Administrators), len(copied.Policies), len(copied.Webhooks))
	if copied.WebhookListStatus != 0 {
		o.warn(fmt.Sprintf("Citrix gives no list of the webhooks of %s (status %d). Nor does the copy, so it cannot delete one that is in the state", id, copied.WebhookListStatus))
	}
}

func (o Options) warn(warning string) { fmt.Fprintf(o.Stderr, "sandbox: warning: %s.\n", warning) }
