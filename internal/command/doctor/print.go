package doctor

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"terraform-provider-subscriptions/internal/api/rest"
)

// ErrInterrupted reports that a signal or the context ended the run early.
var ErrInterrupted = errors.New("interrupted, so the report is not complete")

// RunAndPrint is the doctor command. It prints each check as soon as it is done and then
// the totals, or with asJSON the whole report at the end.
func RunAndPrint(ctx context.Context, options Options, out io.Writer, asJSON bool) (Report, error) {
	options.OnCheck = func(check Check) {
		if !asJSON {
			fmt.Fprintf(out, "%-9s  %-36s  %s\n", check.Result, check.ID, check.Detail)
		}
	}

	// Each of these signals would otherwise end the process at once, possibly
	// after the --webhook check has created its webhook and before it has deleted it.
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	defer stop()
	report, err := Run(ctx, options)
	switch {
	case rest.IsCancelled(err):
		return report, ErrInterrupted
	case err != nil:
		return report, err
	case asJSON:
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		return report, encoder.Encode(report)
	default:
		fmt.Fprintf(out, "\n%d ok, %d differ, %d unchecked, %d failed (version %s).\n",
			report.Count(OK), report.Count(Differs), report.Count(Unchecked), report.Count(Failed), report.Version)
		return report, nil
	}
}
