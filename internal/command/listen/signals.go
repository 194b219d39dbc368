package listen

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// handleSignals returns a context that is cancelled by SIGINT or SIGTERM, and a channel for SIGHUP. Other signals that
// would end the process are ignored, including SIGPIPE from a closed output.
func handleSignals(ctx context.Context) (_ context.Context, hangUps chan os.Signal, stop context.CancelFunc) {
	ignoreFatalSignals()
	hangUps = make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)

	ctx, stop = signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second SIGINT or SIGTERM ends the process at once
	return ctx, hangUps, stop
}
