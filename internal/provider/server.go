package provider

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

// Server is all of Terraform's protocol that the provider speaks. A wrapper must embed this, or it hides queries and actions.
type Server interface {
	tfprotov6.ProviderServer
	tfprotov6.ListResourceServer
	tfprotov6.ActionServer
}

// NewServer returns the provider as Terraform's protocol sees it.
func NewServer(options Options) Server {
	runs := &runs{}
	return server{providerserver.NewProtocol6(&subscriptions{options, runs})().(Server), runs, options.Grace}
}

// server plugs a leak. The framework keeps the context of every call until the
// process ends, and with it the call's loggers and buffers: hundreds of
// megabytes for thousands of resources. So the calls that Terraform makes for
// each resource get their context on loan. It also shows runs their private state.
type server struct {
	Server
	runs *runs
	// grace is what each call that writes is given after a cancellation.
	grace rest.Grace
}

func (s server) ValidateResourceConfig(ctx context.Context, req *tfprotov6.ValidateResourceConfigRequest) (*tfprotov6.ValidateResourceConfigResponse, error) {
	return lend(ctx, s.Server.ValidateResourceConfig, req)
}

func (s server) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	return lend(ctx, s.Server.UpgradeResourceState, req)
}

func (s server) ReadResource(ctx context.Context, req *tfprotov6.ReadResourceRequest) (*tfprotov6.ReadResourceResponse, error) {
	s.runs.notice(req.Private)
	return lend(ctx, s.Server.ReadResource, req)
}

func (s server) PlanResourceChange(ctx context.Context, req *tfprotov6.PlanResourceChangeRequest) (*tfprotov6.PlanResourceChangeResponse, error) {
	s.runs.notice(req.PriorPrivate)
	ctx, undecided := spelling.WatchUndecided(ctx)
	resp, err := lend(ctx, s.Server.PlanResourceChange, req)
	if err == nil {
		// The protocol's one way to plan an argument as less known than it is configured.
		resp.UnsafeToUseLegacyTypeSystem = *undecided //nolint:staticcheck // only for such a plan; no other way is open
	}
	return resp, err
}

func (s server) ApplyResourceChange(ctx context.Context, req *tfprotov6.ApplyResourceChangeRequest) (*tfprotov6.ApplyResourceChangeResponse, error) {
	resp, err := lend(rest.WithWriteDeadline(ctx, s.grace), s.Server.ApplyResourceChange, req)
	if err == nil {
		resp.Private = s.runs.stamped(resp.Private)
	}
	return resp, err
}

func (s server) InvokeAction(ctx context.Context, req *tfprotov6.InvokeActionRequest) (*tfprotov6.InvokeActionServerStream, error) {
	return s.Server.InvokeAction(rest.WithWriteDeadline(ctx, s.grace), req)
}

func lend[Request, Response any](ctx context.Context, call func(context.Context, Request) (Response, error), req Request) (Response, error) {
	ctx, cancel := context.WithCancel(ctx)
	loan := &loan{}
	loan.current.Store(&ctx)
	defer func() {
		cancel()
		ended, end := context.WithCancel(context.Background())
		end()
		loan.current.Store(&ended)
	}()
	return call(loan, req)
}

// loan is a context that can be swapped for one that holds nothing.
type loan struct {
	current atomic.Pointer[context.Context]
}

func (l *loan) Deadline() (time.Time, bool) { return (*l.current.Load()).Deadline() }
func (l *loan) Done() <-chan struct{}       { return (*l.current.Load()).Done() }
func (l *loan) Err() error                  { return (*l.current.Load()).Err() }
func (l *loan) Value(key any) any           { return (*l.current.Load()).Value(key) }
