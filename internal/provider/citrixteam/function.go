// Package citrixteam is the data source subscriptions_citrix_team and the function decode_team.
package citrixteam

import (
	"context"
	"encoding/base64"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/team"
)

var _ function.Function = decodeTeam{}

var rowType = types.MapType{ElemType: types.StringType}

type decodeTeam struct{}

// NewFunction returns the function decode_team.
func NewFunction() function.Function { return decodeTeam{} }

func (decodeTeam) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "decode_team"
}

func (decodeTeam) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary:             "Reads a list of administrators from a workbook (.xlsx) or a CSV file, as a spreadsheet saves it.",
		MarkdownDescription: "Reads a list of administrators from a workbook (.xlsx) or a CSV file, as a spreadsheet saves it. Returns a map from each row's `key` to its cells.",
		Parameters: []function.Parameter{function.StringParameter{
			Name:                "content_base64",
			MarkdownDescription: "The file's content in Base64, as `filebase64` returns it.",
		}},
		Return: function.MapReturn{ElementType: rowType},
	}
}

func (decodeTeam) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var encoded string
	if resp.Error = req.Arguments.Get(ctx, &encoded); resp.Error != nil {
		return
	}
	content, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil {
		resp.Error = function.NewArgumentFuncError(0, `it is not Base64. Pass filebase64("team.csv"), not file("team.csv") or the path. For text, use base64encode`)
		return
	}
	keyed, err := team.ReadKeyed(content)
	if err != nil {
		resp.Error = function.NewArgumentFuncError(0, err.Error())
		return
	}
	resp.Result = function.NewResultData(teamValue(keyed))
}

// teamValue gives every row every column, so that a configuration can read a blank cell as null.
func teamValue(keyed team.Keyed) types.Map {
	rows := make(map[string]attr.Value, len(keyed.Rows))
	for key, row := range keyed.Rows {
		cells := make(map[string]attr.Value, len(keyed.Columns))
		for _, column := range keyed.Columns {
			cells[column] = types.StringNull()
		}
		for column, text := range row {
			cells[column] = types.StringValue(text)
		}
		rows[key] = types.MapValueMust(types.StringType, cells)
	}
	return types.MapValueMust(rowType, rows)
}
