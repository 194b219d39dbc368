package acctest

import (
	"context"
	"net/http"
	"os"
	"sync/atomic"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-subscriptions/internal/provider/protocol"
	"terraform-provider-subscriptions/internal/sandbox"
)

// Interrupt is Run with one Ctrl-C, which comes when the sandbox has acted on
// the next such request. The answer is held until the provider has been told to
// stop. It is then reply, or with nil the usual one. The workspace must be New's.
func (w *Workspace) Interrupt(on sandbox.Operation, reply http.HandlerFunc, subcommand string, args ...string) Result {
	w.tb.Helper()
	cli := make(chan *os.Process, 1)
	var over atomic.Bool
	defer over.Store(true)
	w.Box.Inject(sandbox.Fault{On: on, Reply: reply, AfterActing: true, Then: func() {
		if over.Load() {
			return
		}
		select {
		case <-w.stops: // that of an earlier run
		default:
		}
		_ = (<-cli).Signal(os.Interrupt) // it may have just ended
		select {
		case <-w.stops:
		case <-time.After(20 * time.Second):
		}
	}})
	return w.run(func(process *os.Process) { cli <- process }, subcommand, args)
}

type stopWatcher struct {
	protocol.Server
	stops chan<- struct{}
}

func (s stopWatcher) StopProvider(ctx context.Context, req *tfprotov6.StopProviderRequest) (*tfprotov6.StopProviderResponse, error) {
	defer func() {
		select {
		case s.stops <- struct{}{}:
		default:
		}
	}()
	return s.Server.StopProvider(ctx, req)
}
