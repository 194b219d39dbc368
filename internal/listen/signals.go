package listen

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// handleSignals returns a context that SIGINT or SIGTERM ends, and calls reload at each SIGHUP.
// No other signal stops the process, and nor does a pipe whose reader has gone.
func handleSignals(ctx context.Context, reload func()) (context.Context, context.CancelFunc) {
	surviveFatalSignals()
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)

	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	go func() {
		defer stop() // a second SIGINT or SIGTERM ends the process at once
		for {
			select {
			case <-ctx.Done():
				return
			case <-hangUps:
				reload()
			}
		}
	}()
	return ctx, stop
}
