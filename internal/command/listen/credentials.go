package listen

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	"unicode"
	"unicode/utf8"

	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/receive"
	"terraform-provider-subscriptions/internal/listen/token"
	"terraform-provider-subscriptions/internal/textfile"
)

const maxSecretFileBytes = 1 << 20

// credentials reads listen's secrets and its TLS certificate. Those that come from files are watched.
type credentials struct {
	getenv      func(string) string
	log         *slog.Logger
	files       *watcher
	certificate atomic.Pointer[tls.Certificate]
}

// ForwardAuthHeader returns the header that goes with each event to the --forward target, or nil if none is set.
func ForwardAuthHeader(getenv func(string) string) (*receive.Secret, error) {
	return (&credentials{getenv: getenv, files: &watcher{}}).secret("LISTEN_FORWARD_AUTH_HEADER", 1)
}

// secret reads the variable name, or the file that name_FILE points to. It returns nil if neither is set. maxValues is
// how many lines the file may hold, or 0 for any number.
func (c *credentials) secret(name string, maxValues int) (*receive.Secret, error) {
	value, path := textfile.Value([]byte(c.getenv(name))), strings.TrimSpace(c.getenv(name+"_FILE"))
	switch {
	case value != "" && path != "":
		return nil, configErrorf("%s and %s_FILE are both set; keep one", name, name)
	case value != "":
		if err := checkSecret(name, value); err != nil {
			return nil, configErrorf("%s %w", name, err)
		}
		return receive.NewSecret(value), nil
	case path == "":
		return nil, nil
	}

	secret := &receive.Secret{}
	err := c.files.add(name+"_FILE", func(read readFile) error {
		values, err := readSecrets(read, name, path, maxValues)
		if err == nil {
			secret.Set(values)
		}
		return err
	})
	if err != nil {
		return nil, configErrorf("cannot use %s_FILE: %w", name, err)
	}
	return secret, nil
}

// checkSecret refuses a value that cannot be sent in a request, or that is only an authentication scheme. "Bearer
// $TOKEN" expands to just the scheme when TOKEN is unset.
func checkSecret(name, value string) error {
	schemes := []string{"bearer", "basic", "digest", "negotiate"}
	switch {
	case name == keyVariable:
		return token.CheckKey(value)
	case strings.HasSuffix(name, "_HEADER"):
		schemes = append(schemes, "token", "apikey")
	case strings.HasSuffix(name, "_USER"):
		schemes = nil // "digest" is a valid user name
	}
	switch {
	case strings.ContainsFunc(value, unicode.IsControl):
		return errors.New("holds a control character, such as a line break; set it again, on one line")
	case slices.Contains(schemes, strings.ToLower(value)):
		return errors.New("is only a scheme, which anyone can send; check that the variable after the scheme is set")
	default:
		return nil
	}
}

// readSecrets returns the lines of a file that are neither empty nor comments.
func readSecrets(read readFile, name, path string, maxValues int) (values []string, err error) {
	content, err := read(path, maxSecretFileBytes)
	if err != nil {
		return nil, err
	}
	for i, line := range textfile.Lines(content) {
		if line == "" || isComment(line) {
			continue
		}
		if err := checkSecret(name, line); err != nil {
			return nil, fmt.Errorf("line %d %w", i+1, err)
		}
		values = append(values, line)
	}
	switch {
	case values == nil:
		return nil, errors.New("the file holds no secret")
	case maxValues > 0 && len(values) > maxValues:
		return nil, errors.New("the file has several lines, and must hold the one value to send")
	default:
		return values, nil
	}
}

// isComment is false for a long line with no space, as a generated secret may start with # too.
func isComment(line string) bool {
	const shortestSecret = 16
	return strings.HasPrefix(line, "#") && (strings.ContainsFunc(line, unicode.IsSpace) || utf8.RuneCountInString(line) < shortestSecret)
}

// natsSignIn returns a configuration that holds only the way to sign in to NATS, if one is set.
func (c *credentials) natsSignIn() (config forward.JetStreamConfig, err error) {
	natsToken, tokenErr := c.secret("LISTEN_NATS_TOKEN", 1)
	user, userErr := c.secret("LISTEN_NATS_USER", 1)
	password, passwordErr := c.secret("LISTEN_NATS_PASSWORD", 1)
	if err := cmp.Or(tokenErr, userErr, passwordErr); err != nil {
		return config, err
	}
	path := strings.TrimSpace(c.getenv("LISTEN_NATS_CREDENTIALS_FILE"))

	var ways []string
	if path != "" {
		// Check the file now. The NATS client reads it only when it connects, and would retry forever.
		if _, err := textfile.Read(path, textfile.MaxBytes); err != nil {
			return config, configErrorf("cannot use LISTEN_NATS_CREDENTIALS_FILE: %w", err)
		}
		ways, config.CredentialsFile = append(ways, "LISTEN_NATS_CREDENTIALS_FILE"), path
	}
	if natsToken != nil {
		ways, config.Token = append(ways, "LISTEN_NATS_TOKEN"), func() string { return natsToken.Values()[0] }
	}
	if user != nil {
		ways, config.UserPassword = append(ways, "LISTEN_NATS_USER"), func() (string, string) { return user.Values()[0], password.Values()[0] }
	}
	switch {
	case len(ways) > 1:
		return config, configErrorf("%s are different ways to sign in to NATS; keep one", strings.Join(ways, " and "))
	case (user == nil) != (password == nil):
		return config, configErrorf("LISTEN_NATS_USER and LISTEN_NATS_PASSWORD go together; set both, or neither")
	default:
		return config, nil
	}
}

// serverTLS returns a TLS configuration that always serves the certificate that was loaded last.
func (c *credentials) serverTLS(certPath, keyPath string) (*tls.Config, error) {
	err := c.files.add("--tls-cert", func(read readFile) error {
		if c.certificate.Load() != nil { // the first load's warning must follow the "Listening" line
			defer c.warnIfExpired()
		}
		certificate, err := read(certPath, textfile.MaxBytes)
		if err != nil {
			return fmt.Errorf("for the certificate, %w", err)
		}
		key, err := read(keyPath, textfile.MaxBytes)
		if err != nil {
			return fmt.Errorf("for the key, %w", err)
		}
		pair, err := tls.X509KeyPair(textfile.PEM(certificate), textfile.PEM(key))
		if err == nil {
			c.certificate.Store(&pair)
		}
		return err
	})
	return &tls.Config{GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return c.certificate.Load(), nil }}, err
}

func (c *credentials) warnIfExpired() {
	if pair := c.certificate.Load(); pair != nil && pair.Leaf != nil && time.Now().After(pair.Leaf.NotAfter) {
		c.log.Warn("The TLS certificate has expired, so the vendors will not connect. Renew it", "expired", pair.Leaf.NotAfter.Format(time.DateOnly))
	}
}
