//go:build !unix

package listen

// ignoreFatalSignals does nothing on systems where other processes cannot send these signals.
func ignoreFatalSignals() {}
