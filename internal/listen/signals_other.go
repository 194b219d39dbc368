//go:build !unix

package listen

// surviveFatalSignals has nothing to do where no other process can send one.
func surviveFatalSignals() {}
