package cli

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"unicode"

	"terraform-provider-subscriptions/internal/listen"
	"terraform-provider-subscriptions/internal/textfile"
)

const listenHelp = `
Usage: ` + program + ` listen [FLAGS]

Receives webhooks, checks who sent them, and turns each into a CloudEvent: a
line of JSON, and with --forward a POST. It answers 200 only once the event is
written, synced and forwarded, and otherwise 503. Its log goes to standard error.

Turn on at least one route:

  POST /citrix             Set LISTEN_CITRIX_AUTH_HEADER to the webhook's auth
                           header. A caller must send it as Authorization.
  POST /partner-center     Pass --partner-center. A caller must have Microsoft's
                           signature. That names no tenant, so also set
                           LISTEN_PARTNER_CENTER_TOKEN, which makes the route
                           /partner-center/TOKEN.
  POST /teamdrive/TOKEN    Set LISTEN_TEAMDRIVE_TOKEN, to a value such as
                           "openssl rand -hex 32" gives.

GET /healthz answers 200. A body may have up to 1 MiB.

  --addr HOST:PORT         where to listen (default 127.0.0.1:8080)
  --output FILE            append to this file (default -, standard output)
  --forward URL            also POST each event here, with the value of
                           LISTEN_FORWARD_AUTH_HEADER as Authorization
  --tls-cert FILE          serve https with this PEM certificate
  --tls-key FILE           and this PEM key
  --partner-center         turn on Partner Center's route
  --partner-center-ca FILE
                           trust these roots for the signing certificate
                           (default: the system's)
  --partner-center-cert-origin URL
                           fetch that certificate only from here; may be repeated
                           (default ` + listen.MicrosoftOrigin + `)

To try it:

  LISTEN_CITRIX_AUTH_HEADER='Bearer secret' ` + program + ` listen
  curl -H 'Authorization: Bearer secret' http://127.0.0.1:8080/citrix \
    -d '{"CustomerId": "acme", "Type": "Administrator", "ChangeType": "Login"}'
`

type listenFlags struct {
	addr, output, forward, tlsCert, tlsKey, authority string
	partnerCenter                                     bool
	origins                                           []string
}

func parseListenFlags(args []string, process Process) (listenFlags, error) {
	var f listenFlags
	flags := flag.NewFlagSet("listen", flag.ContinueOnError)
	flags.StringVar(&f.addr, "addr", "127.0.0.1:8080", "")
	flags.StringVar(&f.output, "output", "-", "")
	flags.StringVar(&f.forward, "forward", "", "")
	flags.StringVar(&f.tlsCert, "tls-cert", "", "")
	flags.StringVar(&f.tlsKey, "tls-key", "", "")
	flags.BoolVar(&f.partnerCenter, "partner-center", false, "")
	flags.StringVar(&f.authority, "partner-center-ca", "", "")
	flags.Func("partner-center-cert-origin", "", func(value string) error {
		origin, err := listen.ParseOrigin(value)
		f.origins = append(f.origins, origin)
		return err
	})

	switch err := process.parse(flags, args, listenHelp); {
	case err != nil:
		return f, err
	case flags.NArg() > 0:
		return f, usageErrorf("it takes only flags, and %q is none", flags.Arg(0))
	case f.addr == "":
		// Go would take that for every interface.
		return f, usageErrorf("--addr is empty; give it a HOST:PORT, or leave it out")
	case (f.tlsCert == "") != (f.tlsKey == ""):
		return f, usageErrorf("--tls-cert and --tls-key go together")
	case !f.partnerCenter && (f.authority != "" || f.origins != nil):
		return f, usageErrorf("--partner-center-ca and --partner-center-cert-origin need --partner-center")
	}
	return f, nil
}

func runListen(ctx context.Context, args []string, process Process) error {
	flags, err := parseListenFlags(args, process)
	if err != nil {
		return err
	}
	receiver, err := flags.receiver(process)
	if err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", flags.addr)
	if err != nil {
		return fmt.Errorf("cannot use --addr %s: %w", flags.addr, errors.Unwrap(err))
	}
	defer listener.Close()

	output := listen.StreamOutput(process.Stdout)
	if flags.output != "-" {
		if output, err = listen.FileOutput(flags.output); err != nil {
			return fmt.Errorf("cannot use --output: %w", err)
		}
	}
	defer output.Close()
	receiver.Sinks = append([]listen.Sink{listen.Batched(output.Append)}, receiver.Sinks...)

	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	scheme := "http"
	if receiver.TLS != nil {
		scheme = "https"
	}
	receiver.Log.Info("Listening", "url", scheme+"://"+listener.Addr().String(), "routes", receiver.Routes)
	return receiver.Serve(ctx, listener)
}

// receiver checks all that can be checked before a port or a file is opened.
func (f listenFlags) receiver(process Process) (*listen.Receiver, error) {
	secrets, err := listenSecrets(process.Environ)
	if err != nil {
		return nil, err
	}
	receiver := &listen.Receiver{Log: slog.New(slog.NewTextHandler(process.Stderr, nil))}
	if header := secrets["LISTEN_CITRIX_AUTH_HEADER"]; header != "" {
		receiver.Routes = append(receiver.Routes, listen.Citrix(header))
	}
	if f.partnerCenter {
		roots, err := readRoots(f.authority)
		if err != nil {
			return nil, fmt.Errorf("cannot use --partner-center-ca: %w", err)
		}
		signatures := listen.NewSignatures(listen.Trust{Origins: f.origins, Roots: roots})
		receiver.Routes = append(receiver.Routes, listen.PartnerCenter(signatures, secrets["LISTEN_PARTNER_CENTER_TOKEN"]))
	}
	if token := secrets["LISTEN_TEAMDRIVE_TOKEN"]; token != "" {
		receiver.Routes = append(receiver.Routes, listen.TeamDrive(token))
	}
	if len(receiver.Routes) == 0 {
		return nil, usageErrorf("no route is on; set LISTEN_CITRIX_AUTH_HEADER or LISTEN_TEAMDRIVE_TOKEN, or pass --partner-center")
	}

	if f.forward != "" {
		forward, err := listen.Forward(f.forward, secrets["LISTEN_FORWARD_AUTH_HEADER"], program+"/"+process.Version)
		if err != nil {
			return nil, usageErrorf("cannot use --forward: %w", err)
		}
		receiver.Sinks = []listen.Sink{forward}
	}
	if f.tlsCert != "" {
		if receiver.TLS, err = readKeyPair(f.tlsCert, f.tlsKey); err != nil {
			return nil, fmt.Errorf("cannot use --tls-cert and --tls-key: %w", err)
		}
	}
	return receiver, nil
}

// listenSecrets takes the values as people paste them, or as a mounted file holds them.
func listenSecrets(environ []string) (map[string]string, error) {
	secrets := map[string]string{}
	for _, entry := range environ {
		name, value, _ := strings.Cut(entry, "=")
		if !strings.HasPrefix(name, "LISTEN_") {
			continue
		}
		if secrets[name] = textfile.Value([]byte(value)); strings.ContainsFunc(secrets[name], unicode.IsControl) {
			return nil, usageErrorf("%s holds a control character, such as a line break; set it again, on one line", name)
		}
	}
	return secrets, nil
}

// readRoots returns nil, which is the system's roots, for no path.
func readRoots(path string) (*x509.CertPool, error) {
	if path == "" {
		return nil, nil
	}
	content, err := os.ReadFile(path) //nolint:gosec // the user names the file
	if err != nil {
		return nil, err
	}
	certificates, err := listen.ParseCertificates(content)
	roots := x509.NewCertPool()
	for _, certificate := range certificates {
		roots.AddCert(certificate)
	}
	return roots, err
}

func readKeyPair(certPath, keyPath string) (*tls.Config, error) {
	certificate, certErr := os.ReadFile(certPath) //nolint:gosec // the user names the file
	key, keyErr := os.ReadFile(keyPath)           //nolint:gosec // likewise
	if err := errors.Join(certErr, keyErr); err != nil {
		return nil, err
	}
	pair, err := tls.X509KeyPair(textfile.PEM(certificate), textfile.PEM(key))
	return &tls.Config{Certificates: []tls.Certificate{pair}}, err
}
