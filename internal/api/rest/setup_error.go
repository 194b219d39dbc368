package rest

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/textfile"
)

// SetupError is a fault in how a proxy or TLS is set up, which a repeat cannot cure.
type SetupError struct {
	// Cause is a clause, and Cure is one or more sentences that hold in every program. They name variables, but quote no
	// value and nothing that a server sent, so they are safe to publish.
	Cause, Cure string

	// detail is the TLS library's error, if there is one.
	detail error
	// refusedPassword says that the proxy was sent a password, and refused it.
	refusedPassword bool
}

func (e *SetupError) Error() string { return advice.Join(e.reason(), e.Cure) }

func (e *SetupError) Unwrap() error { return e.detail }

func (e *SetupError) reason() string {
	if e.detail == nil {
		return e.Cause
	}
	return fmt.Sprintf("%s (%s)", e.Cause, textfile.OneLine(e.detail.Error()))
}

// ExplainTLS returns the cause and the cure of a TLS handshake that a repeat cannot cure, and nil for any other error.
func ExplainTLS(err error) *SetupError {
	if err == nil {
		return nil
	}
	explanation := explainHandshake(err)
	if explanation != nil {
		explanation.detail = err
	}
	return explanation
}

func explainHandshake(err error) *SetupError {
	const askTheOwner = "Ask whoever runs the server, or the proxy that inspects TLS, to replace it."
	invalid, isInvalid := errors.AsType[x509.CertificateInvalidError](err)
	switch {
	case errors.As(err, new(x509.UnknownAuthorityError)), errors.As(err, new(x509.SystemRootsError)):
		if fault := checkAuthorities(); fault != nil {
			return fault
		}
		return unknownAuthority()
	case isInvalid && invalid.Reason == x509.Expired:
		return &SetupError{Cause: "the certificate has expired, or is not valid yet", Cure: "Check this machine's clock. If that is right, the certificate is at fault. " + askTheOwner}
	case errors.As(err, new(x509.HostnameError)):
		return &SetupError{Cause: "the certificate is for another host", Cure: "Check the host in the URL. If that is right, a proxy or a login page may have answered in its place: check HTTPS_PROXY."}
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return &SetupError{Cause: "the certificate is not valid", Cure: askTheOwner}
	case strings.Contains(err.Error(), "tls: failed to parse certificate"): // crypto/tls gives this error no type
		return &SetupError{Cause: "the certificate cannot be parsed", Cure: askTheOwner}
	case isNotTLS(err):
		return &SetupError{Cause: "the server does not speak TLS", Cure: "Check the URL's scheme and port, and HTTPS_PROXY."}
	default:
		return nil
	}
}

// isNotTLS reports whether the first bytes that a server sent were not TLS.
func isNotTLS(err error) bool {
	header, ok := errors.AsType[tls.RecordHeaderError](err)
	return ok && header.Conn != nil
}

func unknownAuthority() *SetupError {
	const trustIt = "If your company or its proxy signs this certificate, add that authority to the system's trust store"
	cause := "the certificate's authority is not trusted"
	switch {
	case !readsAuthorityVariables():
		return &SetupError{Cause: cause, Cure: trustIt + ". SSL_CERT_FILE has no effect on this system."}
	case os.Getenv("SSL_CERT_FILE") != "":
		return &SetupError{Cause: cause + ", and is not in the file that SSL_CERT_FILE names", Cure: trustIt + ", or to that file."}
	default:
		return &SetupError{Cause: cause, Cure: trustIt + ", or set SSL_CERT_FILE to its PEM file."}
	}
}

func readsAuthorityVariables() bool { return runtime.GOOS != "darwin" && runtime.GOOS != "windows" }

// checkAuthorities returns the fault of an SSL_CERT_FILE or SSL_CERT_DIR that gives no certificate, or nil. It stops no
// request by itself, as the system's authorities may be enough.
func checkAuthorities() *SetupError {
	if !readsAuthorityVariables() {
		return nil
	}
	if path := os.Getenv("SSL_CERT_FILE"); path != "" {
		if fault := checkAuthorityFile(path); fault != nil {
			return fault
		}
	}
	if folders := os.Getenv("SSL_CERT_DIR"); folders != "" && !slices.ContainsFunc(filepath.SplitList(folders), holdsAuthority) {
		return &SetupError{Cause: "SSL_CERT_DIR names no folder that holds a PEM certificate", Cure: "Set it to the full path of such a folder, or unset it to use the system's."}
	}
	return nil
}

func checkAuthorityFile(path string) *SetupError {
	const setIt = "Set it to the full path of a PEM file that this user can read."
	content, err := os.ReadFile(path) //nolint:gosec // the user names the file
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return &SetupError{Cause: "SSL_CERT_FILE names a file that does not exist", Cure: setIt}
	case err != nil:
		return &SetupError{Cause: fmt.Sprintf("SSL_CERT_FILE names a file that cannot be read: %v", errors.Unwrap(err)), Cure: setIt}
	case x509.NewCertPool().AppendCertsFromPEM(content):
		return nil
	}
	if _, err := x509.ParseCertificate(content); err == nil {
		return &SetupError{Cause: "SSL_CERT_FILE names a file in DER, and only PEM is read", Cure: "Convert it with `openssl x509 -inform der -in FILE -out company.pem`, and name that file."}
	}
	return &SetupError{
		Cause: "SSL_CERT_FILE names a file that holds no PEM certificate",
		Cure:  "Save the authority's certificate as text that starts with -----BEGIN CERTIFICATE-----, in UTF-8 with no byte-order mark.",
	}
}

func holdsAuthority(folder string) bool {
	entries, _ := os.ReadDir(folder)
	return slices.ContainsFunc(entries, func(entry fs.DirEntry) bool { return checkAuthorityFile(filepath.Join(folder, entry.Name())) == nil })
}
