package command

import (
	"cmp"
	"context"

	sandboxcmd "terraform-provider-subscriptions/internal/command/sandbox"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/settings"
)

const sandboxHelp = `
Usage: ` + program + ` sandbox [FLAGS] [-- COMMAND...]

Simulates Citrix Cloud and Microsoft Partner Center, on loopback and in memory.
It forgets everything when it ends.

With a command, it runs the command with the CITRIX_* and PARTNER_CENTER_*
variables pointing at itself, and exits with its code. Real ones are removed, and
so are those with which a CI job asks for federated tokens:

  ` + program + ` sandbox -- terraform apply

Without one, it prints those variables as export lines for sh, and serves until
it is interrupted. PowerShell cannot run those lines, so start a shell that has
the variables instead:

  ` + sandboxcmd.PowerShellCommand + `

{flags}

To rehearse a change on a copy of your real customers, save the state with
terraform state pull, and run this in a new folder that has the configuration:

  ` + program + ` sandbox --copy --state pulled.json -- terraform apply

The commands below are for sh. In PowerShell 7.4 or later, write $env:NAME for
$NAME, and in place of eval, set the variables that the reply names.

To sign in to Partner Center with a refresh-token or a certificate, or as a job
of github-actions or azure-pipelines, in a shell that has the variables:

  eval "$(curl -fsS -X POST "$PARTNER_CENTER_API_URL/sandbox/credentials/partner-center?with=github-actions")"

To play the part of someone who was invited:

  curl -X POST "$CITRIX_API_URL/sandbox/invitations/accept?email=ADDRESS"
  curl -X POST "$CITRIX_API_URL/sandbox/invitations/expire?email=ADDRESS"

To act as a colleague who has accepted, sign in with their address:

  CITRIX_CREDENTIALS= CITRIX_CLIENT_ID=ADDRESS terraform apply

Invitations are the first customer's. For another customer, add &customer=ID.

It calls webhooks as the vendors do, but only on loopback URLs. To raise an event:

  ` + program + ` trigger invoice-ready

It signs Partner Center's events with a certificate of its own. For listen to
trust that:

  curl -o ca.pem "$PARTNER_CENTER_API_URL` + sandbox.AuthorityPath + `"
  ` + program + ` listen --partner-center --partner-center-ca ca.pem --partner-center-cert-origin "$PARTNER_CENTER_API_URL"
`

func declareSandbox(process Process) declaration {
	o := sandboxcmd.Options{
		Source: process.customerOptions("sandbox"), Environ: process.Environ, Getenv: process.getenv,
		Stdin: process.Stdin, Stdout: process.Stdout, Stderr: process.Stderr,
	}
	asPath := func(path string) (*string, error) { return &path, nil }
	return declaration{
		name: "sandbox", summary: "simulate both vendors, with no account", help: sandboxHelp, arguments: &o.Command,
		flags: []*flag{
			{name: "addr", value: "HOST:PORT", set: setText(&o.Addr), policy: warnIfRepeated | warnIfEmpty,
				help: "a loopback address (default: a free port on 127.0.0.1)"},
			{name: "customer", value: "ID", set: appendParsed(&o.Customers, asText), policy: repeatable | warnIfEmpty,
				help: "a Citrix customer (default: sandbox, or with --copy CITRIX_CUSTOMER_ID). Repeat it for several separate ones. " +
					"The variables name the first, and the same client ID and secret sign in to each"},
			{name: "copy", set: setSwitch(&o.Copy),
				help: "serve copies of the real customers' administrators, policies and webhooks. They are only read, with the environment's credentials"},
			{name: "all-customers", set: setSwitch(&o.AllCustomers), help: "copy each customer in CITRIX_CREDENTIALS"},
			{name: "state", value: "FILE", set: setText(&o.StateFile),
				help: "what terraform state pull printed. A copy that works only under --copy becomes terraform.tfstate in the current folder"},
			{name: "policies", value: "FILE", set: setParsed(&o.PoliciesFile, asPath), policy: warnIfRepeated | warnIfEmpty,
				help: "your customer's own policies and scopes, in place of a few made-up ones, as terraform output -json NAME prints " +
					"the policies of subscriptions_citrix_access_policies. Every customer gets them"},
			// A second file is an error, because it is meant for a second customer, and would go to the first.
			{name: "administrators", value: "FILE", set: setParsed(&o.AdministratorsFile, asPath), policy: warnIfEmpty,
				help: "the same for the administrators of subscriptions_citrix_administrators, with with_policies = true. " +
					"The first customer gets them, in place of its one made-up administrator"},
		},
		variables: func() []string {
			if !o.Copy {
				return nil
			}
			return settings.Citrix().Variables()
		},
		run: func(ctx context.Context) error {
			if err := checkSandboxFlags(o); err != nil {
				return err
			}
			code, err := sandboxcmd.Run(ctx, o)
			return cmp.Or[error](err, exitCode(code))
		},
	}
}

func checkSandboxFlags(o sandboxcmd.Options) error {
	switch {
	case !o.Copy && (o.AllCustomers || o.StateFile != ""):
		return usageErrorf("--all-customers and --state need --copy")
	case o.Copy && (o.PoliciesFile != nil || o.AdministratorsFile != nil):
		return usageErrorf("--copy reads the policies and administrators itself, so leave out --policies and --administrators")
	case o.AllCustomers && len(o.Customers) > 0:
		return usageErrorf("give --customer or --all-customers, and not both")
	default:
		return nil
	}
}
