package protocol

import (
	"context"
	"encoding/json"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// privateState is a resource's private state in a direct call. It is encoded as the framework encodes it.
type privateState map[string][]byte

// decodePrivate returns false if the private state is missing or damaged, or has a key of the framework's own, as it
// has just after an import.
func decodePrivate(encoded []byte) (private privateState, ok bool) {
	if json.Unmarshal(encoded, &private) != nil || private == nil {
		return nil, false
	}
	for key, value := range private {
		if strings.HasPrefix(key, ".") || !json.Valid(value) {
			return nil, false
		}
	}
	return private, true
}

func (p privateState) encode() []byte {
	encoded, _ := json.Marshal(p) // a map of strings to bytes always encodes
	return encoded
}

func (p privateState) GetKey(_ context.Context, key string) ([]byte, diag.Diagnostics) {
	return p[key], nil
}

func (p privateState) SetKey(_ context.Context, key string, value []byte) diag.Diagnostics {
	if len(value) == 0 {
		delete(p, key)
	} else {
		p[key] = value
	}
	return nil
}

func encodeDiagnostics(diags diag.Diagnostics) (encoded []*tfprotov6.Diagnostic) {
	for _, d := range diags {
		one := &tfprotov6.Diagnostic{Severity: tfprotov6.DiagnosticSeverityError, Summary: d.Summary(), Detail: d.Detail()}
		if d.Severity() == diag.SeverityWarning {
			one.Severity = tfprotov6.DiagnosticSeverityWarning
		}
		if located, hasPath := d.(diag.DiagnosticWithPath); hasPath {
			one.Attribute = encodePath(located.Path())
		}
		encoded = append(encoded, one)
	}
	return encoded
}

// encodePath returns the path as far as its first collection, so a diagnostic about an element points at the collection.
func encodePath(attribute path.Path) *tftypes.AttributePath {
	encoded := tftypes.NewAttributePath()
	for _, step := range attribute.Steps() {
		name, isName := step.(path.PathStepAttributeName)
		if !isName {
			break
		}
		encoded = encoded.WithAttributeName(string(name))
	}
	return encoded
}
