//go:build !unix

package receive

// fileLimit returns a high number, because these systems set no low limit on open files.
func fileLimit() int { return 1 << 20 }
