//go:build !unix

package receive

// fileLimit returns how many files the process may have open, on a system that sets no low limit.
func fileLimit() int { return 1 << 20 }
