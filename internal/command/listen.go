package command

import (
	"context"
	"errors"
	"flag"
	"maps"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/command/listen"
	"terraform-provider-subscriptions/internal/listen/signature"
)

const listenHelp = `
Usage: ` + program + ` listen [FLAGS]
       ` + program + ` listen --replay FILE [--from ID] --forward URL
       ` + program + ` listen --queue DIR --set-aside ID

Receives webhooks, checks who sent them, and turns each into a CloudEvent: a
line of JSON, and with --forward a POST or a NATS message. It answers 200 only
once the event is written, synced, and forwarded or queued, and otherwise 503.
Its log goes to standard error.

Turn on at least one route:

  POST /citrix             Set LISTEN_CITRIX_AUTH_HEADER to the webhook's auth
                           header. A caller must send it as Authorization.
  POST /partner-center     Pass --partner-center. A caller must have Microsoft's
                           signature. That names no tenant, so also set
                           LISTEN_PARTNER_CENTER_TOKEN, which makes the route
                           /partner-center/TOKEN.
  POST /teamdrive/TOKEN    Set LISTEN_TEAMDRIVE_TOKEN, to a value such as
                           "openssl rand -hex 32" gives, or in PowerShell,
                           [Security.Cryptography.RandomNumberGenerator]::GetHexString(64)

Each secret can come from a file instead, as in LISTEN_TEAMDRIVE_TOKEN_FILE. A
route accepts any line of its file. SIGHUP reads those files, and the TLS
certificate, again.

GET /healthz answers 200, and GET /readyz answers 503 while the last event could
not be stored. A body may have up to 1 MiB.

  --addr HOST:PORT         where to listen (default 127.0.0.1:8080)
  --output FILE            append to this file (default -, standard output)
  --forward URL            also POST each event here, with the value of
                           LISTEN_FORWARD_AUTH_HEADER as Authorization. Or, with
                           nats://HOST:PORT/SUBJECT or tls://..., publish it to
                           JetStream, signed in by LISTEN_NATS_CREDENTIALS_FILE,
                           LISTEN_NATS_TOKEN, or LISTEN_NATS_USER with
                           LISTEN_NATS_PASSWORD
  --forward-timeout D      how long the target may take to answer (default 10s)
  --queue DIR              keep events here until --forward has taken them
  --set-aside ID           move this event from the queue to DIR/refused.jsonl,
                           and exit; stop the listen that uses DIR first
  --replay FILE            forward the events in a file of listen's, which may
                           be gzipped, and exit
  --from ID                start the replay at the event with this ID
  --metrics-addr HOST:PORT serve Prometheus metrics at /metrics
  --quiet                  log no line for each event
  --tls-cert FILE          serve https with this PEM certificate
  --tls-key FILE           and this PEM key
  --partner-center         turn on Partner Center's route
  --partner-center-ca FILE
                           trust these roots for the signing certificate
                           (default: the system's)
  --partner-center-cert-origin URL
                           fetch that certificate only from here; may be repeated
                           (default ` + signature.MicrosoftOrigin + `)
  --partner-center-cert-name NAME
                           accept this common name, in place of the organization
                           Microsoft Corporation

To try it, start it in sh or in PowerShell 7.4 or later:

  LISTEN_CITRIX_AUTH_HEADER='Bearer secret' ` + program + ` listen
  $env:LISTEN_CITRIX_AUTH_HEADER = 'Bearer secret'; ` + program + ` listen

Then send it an event from another shell:

  curl -H 'Authorization: Bearer secret' http://127.0.0.1:8080/citrix -d '{"CustomerId": "acme", "Type": "Administrator", "ChangeType": "Login"}'
`

func runListen(ctx context.Context, args []string, process Process) error {
	options, err := parseListenFlags(args, process)
	if err != nil {
		return err
	}
	err = listen.Run(ctx, options)
	if errors.As(err, new(listen.ConfigError)) {
		return usageError{err}
	}
	return err
}

func parseListenFlags(args []string, process Process) (listen.Options, error) {
	o := listen.Options{
		Addr: "127.0.0.1:8080", Output: "-",
		UserAgent: program + "/" + process.Version, Getenv: process.getenv, Stdout: process.Stdout, Stderr: process.Stderr,
	}
	timesGiven := map[string]int{}
	flags := flag.NewFlagSet("listen", flag.ContinueOnError)
	for name, field := range map[string]*string{
		"addr": &o.Addr, "output": &o.Output, "forward": &o.Forward, "queue": &o.QueueDir, "replay": &o.ReplayFile, "metrics-addr": &o.MetricsAddr,
		"tls-cert": &o.TLSCert, "tls-key": &o.TLSKey, "partner-center-ca": &o.PartnerCenterCA, "partner-center-cert-name": &o.CertName,
		"from": &o.ReplayFrom, "set-aside": &o.SetAside,
	} {
		flags.Func(name, "", func(value string) error {
			*field = value
			timesGiven[name]++
			return nil
		})
	}
	flags.Func("forward-timeout", "", func(value string) (err error) {
		timesGiven["forward-timeout"]++
		if o.ForwardTimeout, err = time.ParseDuration(value); err != nil || o.ForwardTimeout <= 0 {
			return errors.New("it must be a positive duration with a unit, such as 20s or 1m")
		}
		return nil
	})
	flags.BoolVar(&o.Quiet, "quiet", false, "")
	flags.BoolVar(&o.PartnerCenter, "partner-center", false, "")
	flags.Func("partner-center-cert-origin", "", func(value string) error {
		origin, err := signature.ParseOrigin(value)
		o.CertOrigins = append(o.CertOrigins, origin)
		return err
	})

	if err := process.parse(flags, args, listenHelp); err != nil {
		return o, err
	}
	if flags.NArg() > 0 {
		return o, usageErrorf("it takes only flags, and %q is none", flags.Arg(0))
	}
	for _, name := range slices.Sorted(maps.Keys(timesGiven)) {
		if timesGiven[name] > 1 {
			o.RepeatedFlags = append(o.RepeatedFlags, "--"+name)
		}
	}
	return o, checkListenFlags(o, timesGiven)
}

// checkListenFlags refuses empty values and flags that do not go together. timesGiven counts the flags that take one value.
func checkListenFlags(o listen.Options, timesGiven map[string]int) error {
	// An empty value usually comes from an unset shell variable, and is unsafe to accept: an empty
	// address would listen on every interface, and an empty --queue would run without a queue.
	for name, value := range map[string]string{"addr": o.Addr, "queue": o.QueueDir, "set-aside": o.SetAside, "replay": o.ReplayFile, "from": o.ReplayFrom, "metrics-addr": o.MetricsAddr, "partner-center-cert-name": o.CertName} {
		if timesGiven[name] > 0 && value == "" {
			return usageErrorf("--%s is empty; give it a value, or leave it out", name)
		}
	}
	switch {
	case o.SetAside != "" && (o.QueueDir == "" || givenBeside(timesGiven, "set-aside", "queue") || o.PartnerCenter):
		return usageErrorf("--set-aside needs --queue, and goes with no other flag")
	case o.SetAside != "":
		return nil
	case o.Forward == "" && o.ForwardTimeout != 0:
		return usageErrorf("--forward-timeout needs --forward")
	case (o.TLSCert == "") != (o.TLSKey == ""):
		return usageErrorf("--tls-cert and --tls-key go together")
	case !o.PartnerCenter && (o.PartnerCenterCA != "" || o.CertOrigins != nil || o.CertName != ""):
		return usageErrorf("--partner-center-ca, --partner-center-cert-origin and --partner-center-cert-name need --partner-center")
	case o.Forward == "" && (o.QueueDir != "" || o.ReplayFile != ""):
		return usageErrorf("--queue and --replay need --forward")
	case o.ReplayFrom != "" && o.ReplayFile == "":
		return usageErrorf("--from needs --replay")
	case o.ReplayFile != "" && (givenBeside(timesGiven, "replay", "from", "forward", "forward-timeout") || o.PartnerCenter):
		return usageErrorf("--replay receives nothing, and goes with --from, --forward-timeout and --forward alone")
	default:
		return nil
	}
}

// givenBeside reports whether any flag other than the allowed ones was given.
func givenBeside(timesGiven map[string]int, allowed ...string) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(timesGiven)), func(name string) bool { return !slices.Contains(allowed, name) })
}
