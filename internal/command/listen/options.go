package listen

import (
	"fmt"
	"io"
	"time"
)

// Options are the command's flags and environment. The help in internal/command describes each flag.
type Options struct {
	Addr, MetricsAddr string
	TLSCert, TLSKey   string
	Quiet             bool

	// Output is a file's path, or "-" for Stdout.
	Output string
	// Forward is the URL of the target to which events are forwarded.
	Forward              string
	QueueDir, ReplayFile string
	// ReplayFrom is the ID of the event at which a replay starts, or "" for the first.
	ReplayFrom string
	// ForwardTimeout is how long the target may take to answer. Zero means the default.
	ForwardTimeout time.Duration
	// SetAside is the ID of an event to take out of the queue.
	SetAside string

	// PartnerCenter turns on Partner Center's route. The next three say which signing certificates to trust.
	PartnerCenter             bool
	PartnerCenterCA, CertName string
	CertOrigins               []string

	// RepeatedFlags take one value but were given more than once. Run logs a warning for each.
	RepeatedFlags []string

	// UserAgent names this program to the forward target.
	UserAgent      string
	Getenv         func(string) string
	Stdout, Stderr io.Writer
}

// ConfigError reports a mistake in a flag or an environment variable.
type ConfigError struct{ error }

func configErrorf(format string, args ...any) error { return ConfigError{fmt.Errorf(format, args...)} }
