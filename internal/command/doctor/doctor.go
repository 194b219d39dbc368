// Package doctor checks a real tenant against what the provider needs and what it assumes.
//
// Users paste its report in public. So a check's detail holds only this project's own text and counts, and never
// text from a service. See describeError and shapes.go.
package doctor

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/settings"
)

// Result is the outcome of a check.
type Result string

// The results. Only Failed makes the command exit with an error.
const (
	OK        Result = "ok"
	Differs   Result = "differs"
	Unchecked Result = "unchecked"
	Failed    Result = "failed"
)

// Check is one line of the report. Users' scripts rely on its ID, so an ID never changes.
type Check struct {
	ID     string `json:"id"`
	Result Result `json:"result"`
	Detail string `json:"detail"`
	// Customer numbers the Citrix customer from 1, in a report of several.
	Customer int `json:"customer,omitempty"`
}

// Report is all that was found.
type Report struct {
	Version string  `json:"version"`
	Checks  []Check `json:"checks"`
	// Shapes has the fields of each kind of reply.
	Shapes map[string]Shape `json:"shapes"`
}

// Count returns how many checks had this result.
func (r Report) Count(result Result) int {
	return len(slices.DeleteFunc(slices.Clone(r.Checks), func(check Check) bool { return check.Result != result }))
}

// Options say what to check, and where to report.
type Options struct {
	Version   string
	Getenv    func(string) string
	Clock     rest.Clock
	Customers customers.Selection
	// ShowProgress keeps a line of progress on Private while several customers are checked.
	ShowProgress bool
	// WebhookURL, if set, allows the one write: a Citrix webhook that is created and deleted.
	WebhookURL string
	Signing    SigningCertificate
	// Stdout receives each check as soon as it is done, unless JSON asks for the whole report at the end.
	Stdout io.Writer
	JSON   bool
	// Private receives messages that the user needs but that must stay out of the report, such as IDs.
	Private io.Writer
}

// RunAndPrint is the doctor command. It runs the checks, and then prints the totals, or the whole report as JSON.
func RunAndPrint(ctx context.Context, options Options) (Report, error) {
	// Each of these signals would otherwise end the process at once, possibly
	// after the --webhook check has created its webhook and before it has deleted it.
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	defer stop()
	report, err := Run(ctx, options)
	switch {
	case err != nil:
		return report, err
	case options.JSON:
		encoder := json.NewEncoder(options.Stdout)
		encoder.SetIndent("", "  ")
		return report, encoder.Encode(report)
	default:
		fmt.Fprintf(options.Stdout, "\n%d ok, %d differ, %d unchecked, %d failed (version %s).\n",
			report.Count(OK), report.Count(Differs), report.Count(Unchecked), report.Count(Failed), report.Version)
		if failed := report.failedCustomers(); len(failed) > 0 {
			fmt.Fprintf(options.Stdout, "A check has failed for customer %s.\n", strings.Join(failed, ", "))
		}
		return report, nil
	}
}

// Run checks each vendor that has settings. If the context ends, it returns the checks done so far.
func Run(ctx context.Context, options Options) (Report, error) {
	isSeveral := options.Customers.All || len(options.Customers.IDs) > 1
	if len(options.Customers.IDs) == 1 {
		options.Getenv = settings.WithCitrixCustomerID(options.Getenv, options.Customers.IDs[0])
	}
	citrix, partner := isSeveral || settings.Citrix().InEnvironment(options.Getenv), settings.PartnerCenter().InEnvironment(options.Getenv)
	switch {
	case !citrix && !partner:
		return Report{}, errors.New("neither vendor has settings. Set CITRIX_CUSTOMER_ID, CITRIX_CLIENT_ID and CITRIX_CLIENT_SECRET, " +
			"or PARTNER_CENTER_TENANT_ID, PARTNER_CENTER_CLIENT_ID and a credential such as PARTNER_CENTER_CLIENT_SECRET")
	case isSeveral && options.WebhookURL != "":
		return Report{}, errors.New("--webhook may leave a webhook behind, so it takes one customer. Name it with one --customer")
	case !citrix && options.WebhookURL != "":
		return Report{}, errors.New("--webhook creates a Citrix webhook, and no CITRIX_* variable is set. Set them, or leave the flag out")
	}

	c := newChecker(options, rest.NewTransport(rest.IdleConnections))
	ownIDs := []string{settings.CitrixCustomerID(options.Getenv), options.Getenv("PARTNER_CENTER_TENANT_ID")}
	if isSeveral {
		ids, err := c.checkCustomers(ctx)
		if err != nil {
			return Report{}, err
		}
		ownIDs = append(ownIDs, ids...)
	} else if citrix {
		c.checkCitrix(ctx, settings.Citrix())
	}
	if partner {
		c.runSteps(ctx, (&partnerChecks{checker: c}).steps())
	}
	return Report{options.Version, c.checks, shapesOf(c.replies, ownIDs)}, ctx.Err()
}

// printWarnings prints warnings about the settings. They say nothing of the tenant, so they stay out of the report.
func (o Options) printWarnings(warnings []settings.Warning) {
	for _, warning := range warnings {
		fmt.Fprintln(o.Private, settings.CommandWording("doctor").WarningLine(warning))
	}
}
