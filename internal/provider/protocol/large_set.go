package protocol

import (
	"context"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// LargeSet names a resource's attribute that is a set to Terraform and its users, but a list to the framework.
//
// The framework forces this. Several times in each call it compares every element of a set with every other, which
// takes minutes for thousands of elements. A custom type avoids only some of those comparisons.
//
// Only the schema needs changing, because the protocol and the state file encode a set just as they do a list.
// Terraform drops repeated elements and sorts the rest, so equal sets arrive as equal lists.
//
// TestFramework_comparesEachPairInASet fails once the framework no longer does that.
type LargeSet struct{ Resource, Attribute string }

// Declare returns a server whose schema gives the attribute as a set. The resource must declare it as a list.
func (l LargeSet) Declare(framework Server) Server { return largeSetServer{framework, l} }

type largeSetServer struct {
	Server
	set LargeSet
}

func (s largeSetServer) GetProviderSchema(ctx context.Context, req *tfprotov6.GetProviderSchemaRequest) (*tfprotov6.GetProviderSchemaResponse, error) {
	resp, err := s.Server.GetProviderSchema(ctx, req)
	if err != nil || resp.ResourceSchemas[s.set.Resource] == nil {
		return resp, err // the diagnostics say why there is no schema
	}
	for _, attribute := range resp.ResourceSchemas[s.set.Resource].Block.Attributes {
		if list, isList := attribute.Type.(tftypes.List); isList && attribute.Name == s.set.Attribute {
			attribute.Type = tftypes.Set{ElementType: list.ElementType}
		}
	}
	return resp, nil
}
