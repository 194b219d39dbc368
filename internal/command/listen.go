package command

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/command/listen"
	"terraform-provider-subscriptions/internal/listen/routing"
	"terraform-provider-subscriptions/internal/listen/signature"
	"terraform-provider-subscriptions/internal/listen/token"
)

const listenHelp = `
Usage: ` + program + ` listen [FLAGS]
       ` + program + ` listen --replay FILE [--from ID|TIME] --forward URL|--subscribers FILE
       ` + program + ` listen --queue DIR --set-aside ID [--subscriber NAME]
       ` + program + ` listen --token SOURCE

Receives webhooks, checks who sent them, and turns each into a CloudEvent: a
line of JSON, and with --forward a POST or a NATS message. It answers 200 only
once the event is written, synced, and forwarded or queued, and otherwise 503.
Its log goes to standard error.

Set LISTEN_KEY to 32 or more characters, as "openssl rand -hex 32" gives, or in
PowerShell [Security.Cryptography.RandomNumberGenerator]::GetHexString(64). Each
sender then has a token of its own, which --token prints for its source:

  /citrix/CUSTOMER      POST /citrix, with "Authorization: Bearer TOKEN"
  /partner-center/NAME  POST /partner-center/TOKEN, with Microsoft's signature.
                        Pass --partner-center to turn this route on.
  /teamdrive/NAME       POST /teamdrive/TOKEN

In place of the key, or beside it, a route can have one secret for all senders:
LISTEN_CITRIX_AUTH_HEADER (the whole header), LISTEN_PARTNER_CENTER_TOKEN or
LISTEN_TEAMDRIVE_TOKEN.

Each secret can come from a file instead, as in LISTEN_KEY_FILE. Any line of it
is accepted but a # comment, and the first key makes tokens. Those files, the
subscribers and the TLS certificate are read again when they change, or at SIGHUP.

A subscriber gets the events that fit one of its types and one of its sources:

  subscriber "billing" {
    url     = "https://billing.example.com/events"
    types   = ["*.invoice-ready", "*.subscription-*"]
    sources = ["/partner-center/*"]
  }

It can also have url_file, auth_header_file, signing_secret_file and timeout.

GET /healthz answers 200, and GET /readyz answers 503 while the last event could
not be stored. A body may have up to 1 MiB.

{flags}

To try it with no account, run it beside the sandbox, and see trigger --help.
`

func declareListen(process Process) declaration {
	o := listen.Options{
		Addr: "127.0.0.1:8080", Output: "-",
		UserAgent: program + "/" + process.Version, LookupEnv: process.lookupEnv, Stdout: process.Stdout, Stderr: process.Stderr,
	}
	flags := []*flag{
		{name: "addr", value: "HOST:PORT", set: setText(&o.Addr), policy: warnIfRepeated, help: "where to listen (default " + o.Addr + ")"},
		{name: "output", value: "FILE", set: setText(&o.Output), policy: warnIfRepeated | warnIfEmpty,
			help: "append to this file (default -, standard output)"},
		{name: "forward", value: "URL", set: setText(&o.Forward), policy: warnIfRepeated | warnIfEmpty,
			help: "also POST each event here, with the value of LISTEN_FORWARD_AUTH_HEADER as Authorization. " +
				"Or, with nats://HOST:PORT/SUBJECT or tls://..., publish it to JetStream, signed in by " +
				"LISTEN_NATS_CREDENTIALS_FILE, LISTEN_NATS_TOKEN, or LISTEN_NATS_USER with LISTEN_NATS_PASSWORD"},
		{name: "forward-timeout", value: "D", set: setParsed(&o.ForwardTimeout, parseTimeout), policy: warnIfRepeated,
			help: "how long the target may take to answer (default 10s)"},
		{name: "subscribers", value: "FILE", set: setText(&o.Subscribers),
			help: fmt.Sprintf("send each event to the subscribers that it fits; HCL or .json, with up to %d subscribers in 1 MiB", routing.MaxSubscribers)},
		{name: "subscriber", value: "NAME", set: setParsed(&o.Subscriber, parseSubscriberName), help: "narrow --replay or --set-aside to this subscriber"},
		{name: "queue", value: "DIR", set: setText(&o.QueueDir), policy: warnIfRepeated, help: "keep events here until --forward or their subscriber has taken them"},
		{name: "set-aside", value: "ID", set: setText(&o.SetAside), policy: warnIfRepeated,
			help: "move this event from each queue that has it to its refused.jsonl, and exit; stop the listen that uses DIR first"},
		{name: "replay", value: "FILE", set: setText(&o.ReplayFile), policy: warnIfRepeated,
			help: "forward the events that listen or log --format cloudevents wrote, gzipped or not, and exit"},
		{name: "from", value: "ID|TIME", set: setText(&o.ReplayFrom), policy: warnIfRepeated,
			help: "start the replay at the event with this ID, or at the first from this RFC 3339 time on"},
		{name: "token", value: "SOURCE", set: setParsed(&o.TokenSource, token.ParseSource), help: "print this source's token, and exit"},
		{name: "metrics-addr", value: "HOST:PORT", set: setText(&o.MetricsAddr), policy: warnIfRepeated, help: "serve Prometheus metrics at /metrics"},
		{name: "quiet", set: setSwitch(&o.Quiet), policy: warnIfRepeated, help: "log no line for each event"},
		{name: "tls-cert", value: "FILE", set: setText(&o.TLSCert), policy: warnIfRepeated | warnIfEmpty, help: "serve https with this PEM certificate"},
		{name: "tls-key", value: "FILE", set: setText(&o.TLSKey), policy: warnIfRepeated | warnIfEmpty, help: "the PEM key of --tls-cert"},
		{name: "partner-center", set: setSwitch(&o.PartnerCenter), policy: warnIfRepeated, help: "turn on Partner Center's route"},
		{name: "partner-center-ca", value: "FILE", set: setText(&o.PartnerCenterCA), policy: warnIfRepeated | warnIfEmpty,
			help: "trust these roots for the signing certificate (default: the system's)"},
		{name: "partner-center-cert-origin", value: "URL", set: appendParsed(&o.CertOrigins, signature.ParseOrigin), policy: repeatable,
			help: "fetch that certificate only from here; may be repeated (default " + signature.MicrosoftOrigin + ")"},
		{name: "partner-center-cert-name", value: "NAME", set: setText(&o.CertName), policy: warnIfRepeated,
			help: "accept this common name, in place of the organization Microsoft Corporation"},
	}
	return declaration{
		name: "listen", summary: "receive webhooks, and write them as CloudEvents", help: listenHelp, flags: flags, warnings: &o.Warnings,
		variables: listen.Variables,
		unusedFlags: func() ([]string, string) {
			if o.Mode() == listen.Serve || o.Mode() == listen.PrintToken {
				return nil, ""
			}
			if o.Mode() == listen.SetAside && o.Subscribers != "" {
				return []string{"quiet", "subscribers"}, "--set-aside only looks in the queues"
			}
			return []string{"quiet"}, "--replay and --set-aside receive no events"
		},
		run: func(ctx context.Context) error {
			if err := checkListenFlags(o, flags); err != nil {
				return err
			}
			err := listen.Run(ctx, o)
			if errors.As(err, new(listen.ConfigError)) {
				return usageError{err}
			}
			return err
		},
	}
}

func parseTimeout(value string) (time.Duration, error) {
	if timeout, err := time.ParseDuration(value); err == nil && timeout > 0 {
		return timeout, nil
	}
	return 0, errors.New("it must be a positive duration with a unit, such as 20s or 1m")
}

func parseSubscriberName(value string) (string, error) {
	return strings.ToLower(strings.TrimSpace(value)), nil
}

// checkListenFlags refuses flags that do not go together.
func checkListenFlags(o listen.Options, flags []*flag) error {
	givenBeside := func(allowed ...string) bool {
		isOther := func(f *flag) bool { return len(f.given) > 0 && !f.IsBoolFlag() && !slices.Contains(allowed, f.name) }
		return o.PartnerCenter || slices.ContainsFunc(flags, isOther)
	}
	switch mode := o.Mode(); {
	case mode == listen.PrintToken && (givenBeside("token") || o.Quiet):
		return usageErrorf("--token only prints a token, and goes with no other flag")
	case mode == listen.SetAside && (o.QueueDir == "" || givenBeside("set-aside", "queue", "subscriber", "subscribers")):
		return usageErrorf("--set-aside needs --queue, and goes with no other flag than --subscriber")
	case mode != listen.SetAside && o.Forward == "" && o.Subscribers == "" && (o.QueueDir != "" || mode == listen.Replay):
		return usageErrorf("--queue and --replay need --forward or --subscribers")
	case mode == listen.Replay && givenBeside("replay", "from", "forward", "forward-timeout") && givenBeside("replay", "from", "subscribers", "subscriber"):
		return usageErrorf("--replay receives nothing, and goes with --from, --forward-timeout and --forward alone, or with --from, --subscribers and --subscriber")
	case mode == listen.Serve && o.Subscribers != "" && o.QueueDir == "":
		return usageErrorf("--subscribers needs --queue DIR, so that one subscriber's outage holds up no other")
	case mode == listen.Serve && o.Subscriber != "":
		return usageErrorf("--subscriber narrows --replay or --set-aside. To name the file of subscribers, use --subscribers")
	case mode != listen.Replay && o.ReplayFrom != "":
		return usageErrorf("--from needs --replay")
	case o.Forward == "" && o.ForwardTimeout != 0:
		return usageErrorf("--forward-timeout needs --forward. A subscriber has its own timeout")
	case (o.TLSCert == "") != (o.TLSKey == ""):
		return usageErrorf("--tls-cert and --tls-key go together")
	case !o.PartnerCenter && (o.PartnerCenterCA != "" || o.CertOrigins != nil || o.CertName != ""):
		return usageErrorf("--partner-center-ca, --partner-center-cert-origin and --partner-center-cert-name need --partner-center")
	default:
		return nil
	}
}
