// Package listentoken owns the function that gives a sender's token for listen.
package listentoken

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/function"

	"terraform-provider-subscriptions/internal/listen/token"
	"terraform-provider-subscriptions/internal/textfile"
)

var _ function.Function = tokenFunction{}

type tokenFunction struct{}

// NewFunction returns provider::subscriptions::listen_token.
func NewFunction() function.Function { return tokenFunction{} }

func (tokenFunction) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "listen_token"
}

func (tokenFunction) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary:             "Returns the token with which one sender proves itself to listen.",
		MarkdownDescription: "Returns the token with which one sender proves itself to `listen`. It works for no other source.",
		Parameters: []function.Parameter{
			function.StringParameter{Name: "key", MarkdownDescription: fmt.Sprintf("The value of `LISTEN_KEY`: at least %d characters.", token.MinKeyLength)},
			function.StringParameter{Name: "source", MarkdownDescription: "`/citrix/CUSTOMER`, `/partner-center/NAME` or `/teamdrive/NAME`, in any letter case."},
		},
		Return: function.StringReturn{},
	}
}

func (tokenFunction) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var key, source string
	if resp.Error = req.Arguments.Get(ctx, &key, &source); resp.Error != nil {
		return
	}
	key = textfile.Value([]byte(key)) // as listen reads it
	if err := token.CheckKey(key); err != nil {
		resp.Error = function.NewArgumentFuncError(0, "the key "+err.Error())
		return
	}
	source, err := token.ParseSource(source)
	if err != nil {
		resp.Error = function.NewArgumentFuncError(1, err.Error())
		return
	}
	resp.Error = resp.Result.Set(ctx, token.Make(key, source))
}
