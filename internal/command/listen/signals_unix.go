//go:build unix

package listen

import (
	"os"
	"os/signal"

	"golang.org/x/sys/unix"
)

// ignoreFatalSignals discards the signals that end a Go program when another process sends them. A real fault, such as
// a nil dereference, still ends the program.
func ignoreFatalSignals() {
	dropped := make(chan os.Signal, 1)
	for _, name := range []string{"PIPE", "QUIT", "ABRT", "TRAP", "ILL", "BUS", "FPE", "SEGV", "SYS", "STKFLT", "EMT"} {
		// SignalNum returns 0 for a signal that this system does not have.
		if number := unix.SignalNum("SIG" + name); number != 0 {
			signal.Notify(dropped, number)
		}
	}
}
