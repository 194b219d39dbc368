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

	// Warnings are logged after the "Listening" line, because scripts read the URL from the first line.
	Warnings []string

	// UserAgent names this program to the forward target.
	UserAgent      string
	Getenv         func(string) string
	Stdout, Stderr io.Writer
}

// Mode is what a run of listen does.
type Mode int

// Serve receives callbacks, Replay forwards the events in ReplayFile, and SetAside takes one event out of the queue.
const (
	Serve Mode = iota
	Replay
	SetAside
)

// Mode returns the mode that the options ask for.
func (o Options) Mode() Mode {
	switch {
	case o.SetAside != "":
		return SetAside
	case o.ReplayFile != "":
		return Replay
	default:
		return Serve
	}
}

// ConfigError reports a mistake in a flag or an environment variable.
type ConfigError struct{ error }

func configErrorf(format string, args ...any) error { return ConfigError{fmt.Errorf(format, args...)} }
