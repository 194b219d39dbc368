package command

import (
	"cmp"
	"context"

	sandboxcmd "terraform-provider-subscriptions/internal/command/sandbox"
	"terraform-provider-subscriptions/internal/sandbox"
)

const sandboxHelp = `
Usage: ` + program + ` sandbox [FLAGS] [-- COMMAND...]

A stand-in for Citrix Cloud and Microsoft Partner Center, on loopback and in
memory. It forgets everything when it ends.

With a command, it runs the command with the CITRIX_* and PARTNER_CENTER_*
variables pointing at itself, and exits with its code. Real ones are removed, and
so are those with which a CI job asks for federated tokens:

  ` + program + ` sandbox -- terraform apply

Without one, it prints those variables as export lines for sh, and serves until
it is interrupted. PowerShell cannot run those lines, so start a shell that has
the variables instead:

  ` + sandboxcmd.PowerShellCommand + `

{flags}

To make those files, apply this to your real tenant, in a folder of its own:
` + sandboxcmd.AdministratorsRecipe + `

The commands below are for sh. In PowerShell 7.4 or later, write $env:NAME for
$NAME. The guide "Credentials and permissions" has a form of the eval line.

To sign in to Partner Center with a refresh-token or a certificate, or as a job
of github-actions or azure-pipelines, in a shell that has the variables:

  eval "$(curl -fsS -X POST "$PARTNER_CENTER_API_URL/sandbox/credentials/partner-center?with=github-actions")"

To play the part of someone who was invited:

  curl -X POST "$CITRIX_API_URL/sandbox/invitations/accept?email=ADDRESS"
  curl -X POST "$CITRIX_API_URL/sandbox/invitations/expire?email=ADDRESS"

It calls webhooks as the vendors do, but only on loopback URLs. To raise an event:

  curl -X POST "$CITRIX_API_URL/sandbox/events/citrix?type=Administrator&change=Login"
  curl -X POST "$PARTNER_CENTER_API_URL/sandbox/events/partner-center?name=invoice-ready"

Invitations and Citrix's events are the first customer's. For another customer,
add &customer=ID.

It signs Partner Center's under an authority of its own. To have listen trust that:

  curl -o ca.pem "$PARTNER_CENTER_API_URL` + sandbox.AuthorityPath + `"
  ` + program + ` listen --partner-center --partner-center-ca ca.pem --partner-center-cert-origin "$PARTNER_CENTER_API_URL"
`

func declareSandbox(process Process) declaration {
	o := sandboxcmd.Options{Environ: process.Environ, Stdin: process.Stdin, Stdout: process.Stdout, Stderr: process.Stderr}
	asPath := func(path string) (*string, error) { return &path, nil }
	return declaration{
		name: "sandbox", summary: "run a stand-in for both vendors", help: sandboxHelp, arguments: &o.Command,
		flags: []*flag{
			{name: "addr", value: "HOST:PORT", set: setText(&o.Addr), policy: warnIfRepeated | warnIfEmpty,
				help: "a loopback address (default: a free port on 127.0.0.1)"},
			{name: "customer", value: "ID", set: appendParsed(&o.Customers, asText), policy: repeatable | warnIfEmpty,
				help: "a Citrix customer (default: sandbox). Repeat it for several separate ones. " +
					"The variables name the first, and the same client ID and secret sign in to each"},
			{name: "policies", value: "FILE", set: setParsed(&o.PoliciesFile, asPath), policy: warnIfRepeated | warnIfEmpty,
				help: "your customer's own policies and scopes, in place of a few made-up ones. Every customer gets them"},
			// A second file is an error, because it is meant for a second customer, and would go to the first.
			{name: "administrators", value: "FILE", set: setParsed(&o.AdministratorsFile, asPath), policy: warnIfEmpty,
				help: "your customer's administrators and invitations, with their IDs and access, to rehearse a change on. " +
					"The first customer gets them, in place of its one made-up administrator"},
		},
		run: func(ctx context.Context) error {
			code, err := sandboxcmd.Run(ctx, o)
			return cmp.Or[error](err, exitCode(code))
		},
	}
}
