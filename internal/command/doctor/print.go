package doctor

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

// RunAndPrint is the doctor command. It prints each check as soon as it is done and then
// the totals, or with JSON the whole report at the end.
func RunAndPrint(ctx context.Context, options Options) (Report, error) {
	options.OnCheck = func(check Check) {
		if !options.JSON {
			fmt.Fprintf(options.Stdout, "%-9s  %-36s  %s\n", check.Result, check.ID, check.Detail)
		}
	}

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
		return report, nil
	}
}
