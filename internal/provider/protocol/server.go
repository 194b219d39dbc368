// Package protocol wraps the framework's server, for what cannot be done through the framework's own interfaces.
//
// Four parts work around a behaviour of Terraform or the framework. Each has a test that fails when that behaviour ends.
//
//   - unknown_set.go lets a resource plan a partly unknown set as wholly unknown.
//   - large_set.go keeps a set of thousands of elements from taking quadratic time.
//   - context.go frees the context of each finished call.
//   - run.Tracker detects where one run of `terraform test` ends and the next begins.
//
// The wrapper also sees every call, so two more things are done here rather than in each resource: labels.go says whom
// each diagnostic is about, and each call that writes gets a deadline for finishing after a cancellation.
package protocol

import (
	"context"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/run"
)

// Server is every part of the plugin protocol that the provider implements. A wrapper must embed this interface:
// one that embeds only tfprotov6.ProviderServer hides the list resources and actions from Terraform.
type Server interface {
	tfprotov6.ProviderServer
	tfprotov6.ListResourceServer
	tfprotov6.ActionServer
}

// Wrap returns the framework's server with this package's workarounds applied.
func Wrap(framework Server, runs *run.Tracker, labels *Labels, grace rest.Grace) Server {
	return server{framework, runs, labels, grace}
}

// server overrides the calls that need a workaround or can return a warning. It releases the context only of the
// calls that Terraform makes for every resource or that can hold a long list, as the others are too small to matter.
type server struct {
	Server
	runs   *run.Tracker
	labels *Labels
	// grace is how long a write that has started may take to finish after Terraform cancels the call.
	grace rest.Grace
}

func (s server) ValidateResourceConfig(ctx context.Context, req *tfprotov6.ValidateResourceConfigRequest) (*tfprotov6.ValidateResourceConfigResponse, error) {
	ctx = run.WithSubject(ctx)
	resp, err := withReleasableContext(ctx, s.Server.ValidateResourceConfig, req)
	if err == nil {
		s.labels.labelValidation(ctx, resp.Diagnostics, req.TypeName)
	}
	return resp, err
}

func (s server) ValidateDataResourceConfig(ctx context.Context, req *tfprotov6.ValidateDataResourceConfigRequest) (*tfprotov6.ValidateDataResourceConfigResponse, error) {
	ctx = run.WithSubject(ctx)
	resp, err := s.Server.ValidateDataResourceConfig(ctx, req)
	if err == nil {
		s.labels.labelValidation(ctx, resp.Diagnostics, req.TypeName)
	}
	return resp, err
}

func (s server) ValidateListResourceConfig(ctx context.Context, req *tfprotov6.ValidateListResourceConfigRequest) (*tfprotov6.ValidateListResourceConfigResponse, error) {
	ctx = run.WithSubject(ctx)
	resp, err := s.Server.ValidateListResourceConfig(ctx, req)
	if err == nil {
		s.labels.labelValidation(ctx, resp.Diagnostics, req.TypeName)
	}
	return resp, err
}

func (s server) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	return withReleasableContext(ctx, s.Server.UpgradeResourceState, req)
}

func (s server) ReadResource(ctx context.Context, req *tfprotov6.ReadResourceRequest) (*tfprotov6.ReadResourceResponse, error) {
	ctx = run.WithSubject(ctx)
	s.runs.DetectNextRun(req.Private)
	resp, err := withReleasableContext(ctx, s.Server.ReadResource, req)
	if err == nil {
		s.labels.label(ctx, resp.Diagnostics, req.TypeName, req.CurrentState)
	}
	return resp, err
}

func (s server) ImportResourceState(ctx context.Context, req *tfprotov6.ImportResourceStateRequest) (*tfprotov6.ImportResourceStateResponse, error) {
	ctx = run.WithSubject(ctx)
	resp, err := s.Server.ImportResourceState(ctx, req)
	if err == nil {
		s.labels.label(ctx, resp.Diagnostics, req.TypeName, nil)
	}
	return resp, err
}

func (s server) ReadDataSource(ctx context.Context, req *tfprotov6.ReadDataSourceRequest) (*tfprotov6.ReadDataSourceResponse, error) {
	ctx = run.WithSubject(ctx)
	resp, err := withReleasableContext(ctx, s.Server.ReadDataSource, req)
	if err == nil {
		s.labels.label(ctx, resp.Diagnostics, req.TypeName, req.Config)
	}
	return resp, err
}

func (s server) OpenEphemeralResource(ctx context.Context, req *tfprotov6.OpenEphemeralResourceRequest) (*tfprotov6.OpenEphemeralResourceResponse, error) {
	ctx = run.WithSubject(ctx)
	resp, err := s.Server.OpenEphemeralResource(ctx, req)
	if err == nil {
		s.labels.label(ctx, resp.Diagnostics, req.TypeName, req.Config)
	}
	return resp, err
}

func (s server) ListResource(ctx context.Context, req *tfprotov6.ListResourceRequest) (*tfprotov6.ListResourceServerStream, error) {
	ctx = run.WithSubject(ctx)
	stream, err := s.Server.ListResource(ctx, req)
	if err != nil {
		return stream, err
	}
	return &tfprotov6.ListResourceServerStream{Results: func(push func(tfprotov6.ListResourceResult) bool) {
		for result := range stream.Results {
			if s.labels.label(ctx, result.Diagnostics, req.TypeName, req.Config); !push(result) {
				return
			}
		}
	}}, nil
}

func (s server) PlanResourceChange(ctx context.Context, req *tfprotov6.PlanResourceChangeRequest) (*tfprotov6.PlanResourceChangeResponse, error) {
	ctx = run.WithSubject(ctx)
	s.runs.DetectNextRun(req.PriorPrivate)
	ctx, usedUnknownSet := watchUnknownSets(ctx)
	resp, err := withReleasableContext(ctx, s.Server.PlanResourceChange, req)
	if err == nil {
		// See UnknownSet.
		resp.UnsafeToUseLegacyTypeSystem = *usedUnknownSet //nolint:staticcheck // deprecated, but the protocol has no other way to allow such a plan
		s.labels.label(ctx, resp.Diagnostics, req.TypeName, req.Config)
	}
	return resp, err
}

func (s server) ApplyResourceChange(ctx context.Context, req *tfprotov6.ApplyResourceChangeRequest) (*tfprotov6.ApplyResourceChangeResponse, error) {
	ctx = run.WithSubject(ctx)
	resp, err := withReleasableContext(rest.WithWriteDeadline(ctx, s.grace), s.Server.ApplyResourceChange, req)
	if err == nil {
		resp.Private = s.runs.MarkApplied(resp.Private)
		s.labels.label(ctx, resp.Diagnostics, req.TypeName, req.Config)
	}
	return resp, err
}

func (s server) InvokeAction(ctx context.Context, req *tfprotov6.InvokeActionRequest) (*tfprotov6.InvokeActionServerStream, error) {
	return s.Server.InvokeAction(rest.WithWriteDeadline(ctx, s.grace), req)
}
