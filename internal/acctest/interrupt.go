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

// Interrupt is Run with one Ctrl-C. The signal is sent once the sandbox has carried out the next request of the
// operation on. The sandbox holds its response until Terraform has called StopProvider, and then sends reply, or its
// usual response if reply is nil. The workspace must come from New.
func (w *Workspace) Interrupt(on sandbox.Operation, reply http.HandlerFunc, subcommand string, args ...string) Result {
	w.tb.Helper()
	cli := make(chan *os.Process, 1)
	var finished atomic.Bool
	defer finished.Store(true)
	w.Box.Inject(sandbox.Fault{On: on, Reply: reply, AfterActing: true, Then: func() {
		if finished.Load() {
			return
		}
		select {
		case <-w.stops: // discard a stop from an earlier run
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
