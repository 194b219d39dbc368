package command

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"net/url"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/command/doctor"
	"terraform-provider-subscriptions/internal/listen/signature"
)

const doctorHelp = `
Usage: ` + program + ` doctor [--json] [--webhook URL]

Signs in with the CITRIX_* and PARTNER_CENTER_* variables, as the provider does,
and holds your tenant against what the provider needs and what it assumes. A
vendor with no variable set is skipped. It only reads, and its report has no
name, address, ID, URL, role or secret, so you can paste it in public.

  ok          the service does as the provider expects
  differs     an assumption is wrong; the line says what the provider then does
  unchecked   this tenant has nothing to tell by, or it takes a write
  failed      sign-in or a documented call fails, and the exit code is 1

  --json          print the report as JSON, with the shape of each kind of reply
  --webhook URL   also create a Citrix webhook to this URL, look for it in the
                  list, and delete it. Citrix documents no way to delete one, so
                  it may remain; its ID then goes to standard error

With Partner Center set, it checks Microsoft's signing certificate as listen
would. The first two flags are as for listen.

  --partner-center-ca FILE          trust these roots, not the system's
  --partner-center-cert-name NAME   require this common name
  --partner-center-cert-url URL     check the certificate at this URL
`

const exitInterrupted = 130

func runDoctor(ctx context.Context, args []string, process Process) error {
	flags := flag.NewFlagSet("doctor", flag.ContinueOnError)
	asJSON := flags.Bool("json", false, "")
	options := doctor.Options{Version: process.Version, Getenv: process.getenv, Clock: rest.SystemClock{}, Private: process.Stderr}
	var webhookGiven bool
	flags.Func("webhook", "", func(value string) error {
		options.WebhookURL, webhookGiven = value, true
		return nil
	})
	flags.StringVar(&options.Signing.Trust.Name, "partner-center-cert-name", "", "")
	flags.Func("partner-center-ca", "", func(file string) (err error) {
		options.Signing.Trust.Roots, err = signature.ReadRoots(file)
		return err
	})
	flags.Func("partner-center-cert-url", "", func(value string) error {
		if parsed, err := url.Parse(value); err != nil || !rest.IsAbsolute(parsed) || !rest.IsConfidential(parsed) || parsed.User != nil {
			return errors.New("it must be an https URL with no user name, or http on loopback")
		}
		options.Signing.URL = value
		return nil
	})
	if err := process.parse(flags, args, doctorHelp); err != nil {
		return err
	}
	if flags.NArg() > 0 {
		return usageErrorf("it takes no arguments but its flags")
	}
	if parsed, err := url.Parse(options.WebhookURL); webhookGiven && (err != nil || !rest.IsAbsolute(parsed)) {
		return usageErrorf("--webhook must be an absolute URL, such as https://hooks.example.com/doctor")
	}

	report, err := doctor.RunAndPrint(ctx, options, process.Stdout, *asJSON)
	switch {
	case errors.Is(err, doctor.ErrInterrupted):
		fmt.Fprintf(process.Stderr, "doctor: %v.\n", err)
		return exitCode(exitInterrupted)
	case err == nil && report.Count(doctor.Failed) > 0:
		return exitCode(exitFailure)
	default:
		return err
	}
}
