package listen

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	"unicode"

	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/receive"
	"terraform-provider-subscriptions/internal/textfile"
)

const maxSecretFileBytes = 1 << 20

// credentials reads listen's secrets and its TLS certificate. It can reload those that came from files.
type credentials struct {
	getenv func(string) string
	log    *slog.Logger
	// reloads maps the name of a variable or flag to the function that reads its file again.
	reloads     map[string]func() error
	certificate atomic.Pointer[tls.Certificate]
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

	values, err := readSecrets(name, path, maxValues)
	if err != nil {
		return nil, configErrorf("cannot use %s_FILE: %w", name, err)
	}
	secret := receive.NewSecret(values...)
	c.reloads[name+"_FILE"] = func() error {
		values, err := readSecrets(name, path, maxValues)
		if err == nil {
			secret.Set(values)
		}
		return err
	}
	return secret, nil
}

// checkSecret refuses a value that cannot be sent in a request, or that is only an authentication scheme. "Bearer
// $TOKEN" expands to just the scheme when TOKEN is unset.
func checkSecret(name, value string) error {
	schemes := []string{"bearer", "basic", "digest", "negotiate"}
	switch {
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

// readSecrets returns the lines of a file that are not empty.
func readSecrets(name, path string, maxValues int) (values []string, err error) {
	content, err := textfile.Read(path, maxSecretFileBytes)
	if err != nil {
		return nil, err
	}
	for i, line := range textfile.Lines(content) {
		if err := checkSecret(name, line); err != nil {
			return nil, fmt.Errorf("line %d %w", i+1, err)
		}
		if line != "" {
			values = append(values, line)
		}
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

// natsSignIn returns a configuration that holds only the way to sign in to NATS, if one is set.
func (c *credentials) natsSignIn() (config forward.JetStreamConfig, err error) {
	token, tokenErr := c.secret("LISTEN_NATS_TOKEN", 1)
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
	if token != nil {
		ways, config.Token = append(ways, "LISTEN_NATS_TOKEN"), func() string { return token.Values()[0] }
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
	load := func() error {
		certificate, err := textfile.Read(certPath, textfile.MaxBytes)
		if err != nil {
			return fmt.Errorf("for the certificate, %w", err)
		}
		key, err := textfile.Read(keyPath, textfile.MaxBytes)
		if err != nil {
			return fmt.Errorf("for the key, %w", err)
		}
		pair, err := tls.X509KeyPair(textfile.PEM(certificate), textfile.PEM(key))
		if err == nil {
			c.certificate.Store(&pair)
		}
		return err
	}
	c.reloads["--tls-cert"] = func() error {
		defer c.warnIfExpired()
		return load()
	}
	return &tls.Config{GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return c.certificate.Load(), nil }}, load()
}

func (c *credentials) warnIfExpired() {
	if pair := c.certificate.Load(); pair != nil && pair.Leaf != nil && time.Now().After(pair.Leaf.NotAfter) {
		c.log.Warn("The TLS certificate has expired, so the vendors will not connect. Renew it, and send SIGHUP", "expired", pair.Leaf.NotAfter.Format(time.DateOnly))
	}
}

// reload reads every file again. If a file cannot be used, its old value stays in effect.
func (c *credentials) reload() {
	var reloaded []string
	for _, name := range slices.Sorted(maps.Keys(c.reloads)) {
		if err := c.reloads[name](); err != nil {
			c.log.Error("Could not reload a file, so its old value stays", "setting", name, "reason", err)
		} else {
			reloaded = append(reloaded, name)
		}
	}
	c.log.Info("Reloaded", "settings", reloaded)
}
