package listen

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// handleSignals returns a context that is cancelled by SIGINT or SIGTERM, and calls reload on each SIGHUP. Other
// signals that would end the process are ignored, including SIGPIPE from a closed output.
func handleSignals(ctx context.Context, reload func()) (context.Context, context.CancelFunc) {
	ignoreFatalSignals()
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
