//go:build unix

package listen

import (
	"os"
	"os/signal"

	"golang.org/x/sys/unix"
)

// surviveFatalSignals drops those that end a Go program when another process sends them. A real fault still does.
func surviveFatalSignals() {
	dropped := make(chan os.Signal, 1)
	for _, name := range []string{"PIPE", "QUIT", "ABRT", "TRAP", "ILL", "BUS", "FPE", "SEGV", "SYS", "STKFLT", "EMT"} {
		// No system has them all.
		if number := unix.SignalNum("SIG" + name); number != 0 {
			signal.Notify(dropped, number)
		}
	}
}
