package command

import (
	"context"
	"errors"
	"fmt"
	"net/url"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/command/doctor"
	"terraform-provider-subscriptions/internal/listen/signature"
	"terraform-provider-subscriptions/internal/settings"
)

const doctorHelp = `
Usage: ` + program + ` doctor [FLAGS]

Signs in with the CITRIX_* and PARTNER_CENTER_* variables, as the provider does,
and compares your tenant with what the provider needs and what it assumes. A
vendor with no variable set is skipped. It only reads, and its report has no
name, address, ID, URL, role or secret, so you can paste it in public.

  ok          the service does as the provider expects
  differs     an assumption is wrong; the line says what the provider then does
  unchecked   this tenant has nothing to tell by, or it takes a write
  failed      sign-in or a documented call fails, and the exit code is 1

Several customers are numbered in the report, and standard error gives their IDs.
With Partner Center set, it checks Microsoft's signing certificate as listen would.

{flags}
`

func declareDoctor(process Process) declaration {
	o := doctor.Options{Version: process.Version, Getenv: process.getenv, Clock: rest.SystemClock{}, Stdout: process.Stdout, Private: process.Stderr}
	o.ShowProgress = process.customerOptions("doctor").ShowProgress
	return declaration{
		name: "doctor", summary: "check a real tenant against what the provider assumes", help: doctorHelp, variables: settings.Variables,
		flags: append(customerFlags(&o.Customers), []*flag{
			{name: "json", set: setSwitch(&o.JSON), policy: warnIfRepeated,
				help: "print the report as JSON, with the shape of each kind of reply"},
			{name: "webhook", value: "URL", set: setParsed(&o.WebhookURL, checkWebhookURL), policy: warnIfRepeated,
				help: "also create a Citrix webhook to this URL, look for it in the list, and delete it. " +
					"Citrix documents no way to delete one, so it may remain; its ID then goes to standard error"},
			{name: "partner-center-ca", value: "FILE", set: setParsed(&o.Signing.Trust.Roots, signature.ReadRoots), policy: warnIfRepeated | warnIfEmpty,
				help: "trust these roots, not the system's, as for listen"},
			{name: "partner-center-cert-name", value: "NAME", set: setText(&o.Signing.Trust.Name), policy: warnIfRepeated | warnIfEmpty,
				help: "require this common name, as for listen"},
			{name: "partner-center-cert-url", value: "URL", set: setParsed(&o.Signing.URL, checkCertificateURL), policy: warnIfRepeated,
				help: "check the certificate at this URL"},
		}...),
		unusedFlags: func() ([]string, string) {
			if settings.PartnerCenter().InEnvironment(process.getenv) {
				return nil, ""
			}
			return []string{"partner-center-ca", "partner-center-cert-name", "partner-center-cert-url"}, "no PARTNER_CENTER_* variable is set"
		},
		run: func(ctx context.Context) error { return runDoctor(ctx, o) },
	}
}

func runDoctor(ctx context.Context, o doctor.Options) error {
	report, err := doctor.RunAndPrint(ctx, o)
	switch {
	case rest.IsCancelled(err):
		fmt.Fprintln(o.Private, "doctor: interrupted, so the report is not complete.")
		return exitCode(exitInterrupted)
	case err == nil && report.Count(doctor.Failed) > 0:
		return exitCode(exitFailure)
	default:
		return err
	}
}

func checkWebhookURL(value string) (string, error) {
	if parsed, err := url.Parse(value); err != nil || !rest.IsAbsolute(parsed) {
		return "", errors.New("it must be an absolute URL, such as https://hooks.example.com/doctor")
	}
	return value, nil
}

func checkCertificateURL(value string) (string, error) {
	if parsed, err := url.Parse(value); err != nil || !rest.IsAbsolute(parsed) || !rest.IsConfidential(parsed) || parsed.User != nil {
		return "", errors.New("it must be an https URL with no user name, or http on loopback")
	}
	return value, nil
}
