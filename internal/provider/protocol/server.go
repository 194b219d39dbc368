// Package protocol owns all that works below terraform-plugin-framework.
package protocol

import (
	"context"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Server is all of Terraform's protocol that the provider speaks. A wrapper must embed this, or it hides queries and actions.
type Server interface {
	tfprotov6.ProviderServer
	tfprotov6.ListResourceServer
	tfprotov6.ActionServer
}

// Wrap returns the framework's server with this package's workarounds applied.
func Wrap(framework Server, runs *RunTracker, labels *WarningLabels, grace rest.Grace) Server {
	return server{framework, runs, labels, grace}
}

// server plugs a leak. The framework keeps the context of every call until the
// process ends, and with it the call's loggers and buffers: hundreds of
// megabytes for thousands of resources. So the calls that Terraform makes for
// each resource get their context on loan. It also shows runs their private state,
// and labels the warnings of each call that can give one.
type server struct {
	Server
	runs   *RunTracker
	labels *WarningLabels
	// grace is what each call that writes is given after a cancellation.
	grace rest.Grace
}

func (s server) ValidateResourceConfig(ctx context.Context, req *tfprotov6.ValidateResourceConfigRequest) (*tfprotov6.ValidateResourceConfigResponse, error) {
	resp, err := lend(ctx, s.Server.ValidateResourceConfig, req)
	if err == nil {
		s.labels.labelValidation(resp.Diagnostics, req.TypeName)
	}
	return resp, err
}

func (s server) ValidateDataResourceConfig(ctx context.Context, req *tfprotov6.ValidateDataResourceConfigRequest) (*tfprotov6.ValidateDataResourceConfigResponse, error) {
	resp, err := s.Server.ValidateDataResourceConfig(ctx, req)
	if err == nil {
		s.labels.labelValidation(resp.Diagnostics, req.TypeName)
	}
	return resp, err
}

func (s server) ValidateListResourceConfig(ctx context.Context, req *tfprotov6.ValidateListResourceConfigRequest) (*tfprotov6.ValidateListResourceConfigResponse, error) {
	resp, err := s.Server.ValidateListResourceConfig(ctx, req)
	if err == nil {
		s.labels.labelValidation(resp.Diagnostics, req.TypeName)
	}
	return resp, err
}

func (s server) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	return lend(ctx, s.Server.UpgradeResourceState, req)
}

func (s server) ReadResource(ctx context.Context, req *tfprotov6.ReadResourceRequest) (*tfprotov6.ReadResourceResponse, error) {
	s.runs.notice(req.Private)
	resp, err := lend(ctx, s.Server.ReadResource, req)
	if err == nil {
		s.labels.label(resp.Diagnostics, req.TypeName, req.CurrentState)
	}
	return resp, err
}

func (s server) ImportResourceState(ctx context.Context, req *tfprotov6.ImportResourceStateRequest) (*tfprotov6.ImportResourceStateResponse, error) {
	resp, err := s.Server.ImportResourceState(ctx, req)
	if err == nil {
		s.labels.label(resp.Diagnostics, req.TypeName, nil)
	}
	return resp, err
}

func (s server) ReadDataSource(ctx context.Context, req *tfprotov6.ReadDataSourceRequest) (*tfprotov6.ReadDataSourceResponse, error) {
	resp, err := s.Server.ReadDataSource(ctx, req)
	if err == nil {
		s.labels.label(resp.Diagnostics, req.TypeName, req.Config)
	}
	return resp, err
}

func (s server) ListResource(ctx context.Context, req *tfprotov6.ListResourceRequest) (*tfprotov6.ListResourceServerStream, error) {
	stream, err := s.Server.ListResource(ctx, req)
	if err != nil {
		return stream, err
	}
	return &tfprotov6.ListResourceServerStream{Results: func(push func(tfprotov6.ListResourceResult) bool) {
		for result := range stream.Results {
			if s.labels.label(result.Diagnostics, req.TypeName, req.Config); !push(result) {
				return
			}
		}
	}}, nil
}

func (s server) PlanResourceChange(ctx context.Context, req *tfprotov6.PlanResourceChangeRequest) (*tfprotov6.PlanResourceChangeResponse, error) {
	s.runs.notice(req.PriorPrivate)
	ctx, undecided := watchUnknownSets(ctx)
	resp, err := lend(ctx, s.Server.PlanResourceChange, req)
	if err == nil {
		// The protocol's one way to plan an argument as less known than it is configured.
		resp.UnsafeToUseLegacyTypeSystem = *undecided //nolint:staticcheck // only for such a plan; no other way is open
		s.labels.label(resp.Diagnostics, req.TypeName, req.Config)
	}
	return resp, err
}

func (s server) ApplyResourceChange(ctx context.Context, req *tfprotov6.ApplyResourceChangeRequest) (*tfprotov6.ApplyResourceChangeResponse, error) {
	resp, err := lend(rest.WithWriteDeadline(ctx, s.grace), s.Server.ApplyResourceChange, req)
	if err == nil {
		resp.Private = s.runs.stamped(resp.Private)
		s.labels.label(resp.Diagnostics, req.TypeName, req.Config)
	}
	return resp, err
}

func (s server) InvokeAction(ctx context.Context, req *tfprotov6.InvokeActionRequest) (*tfprotov6.InvokeActionServerStream, error) {
	return s.Server.InvokeAction(rest.WithWriteDeadline(ctx, s.grace), req)
}
