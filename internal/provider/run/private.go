package run

import (
	"context"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-framework/diag"
)

// Private is a resource's private state, whose type the framework does not export.
type Private interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

// Key is the key of a value of type T in private state. Keys and their JSON are stored in users' state files, so
// neither may change without a migration. private_keys.go lists them all.
type Key[T any] string

// Get returns the value, or the zero value if there is none.
func (k Key[T]) Get(ctx context.Context, private Private, diags *diag.Diagnostics) T {
	var value T
	content, problems := private.GetKey(ctx, string(k))
	diags.Append(problems...)
	if len(content) == 0 {
		return value
	}
	if err := json.Unmarshal(content, &value); err != nil {
		diags.AddError("Cannot read the resource's private state", "Its "+string(k)+" is damaged: "+err.Error()+
			". Restore the state. Or note the resource's id, run `terraform state rm 'ADDRESS'`, and import it anew.")
	}
	return value
}

// Set stores the value.
func (k Key[T]) Set(ctx context.Context, private Private, value T, diags *diag.Diagnostics) {
	content, err := json.Marshal(value)
	if err != nil {
		diags.AddError("Cannot write the resource's private state", err.Error())
		return
	}
	diags.Append(private.SetKey(ctx, string(k), content)...)
}

// Clear removes the value.
func (k Key[T]) Clear(ctx context.Context, private Private, diags *diag.Diagnostics) {
	diags.Append(private.SetKey(ctx, string(k), nil)...)
}
