package command

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/command/export"
	"terraform-provider-subscriptions/internal/settings"
	"terraform-provider-subscriptions/internal/suggest"
)

const exportHelp = `
Usage: ` + program + ` export [FLAGS] DIR

Writes a configuration that manages today's administrators of each customer: a
team file, its roles, a map of the customers, a module, and import blocks. DIR
must be new or empty. Then run terraform init and terraform apply there.

It only reads from Citrix, with the CITRIX_* variables, and writes no secret.
If a customer cannot be read, it writes nothing and exits with 1.

{flags}
`

func declareExport(process Process) declaration {
	o := export.Options{Format: export.Workbook, Customers: process.customerOptions("export"), Stdout: process.Stdout}
	return declaration{
		name: "export", summary: "write a configuration for today's administrators", help: exportHelp,
		operand: &o.Folder, variables: settings.Citrix().Variables,
		flags: append(customerFlags(&o.Selection), &flag{
			name: "format", value: "FORMAT", set: setParsed(&o.Format, oneOf(export.Workbook, export.CSV)),
			help: "of the team file: xlsx (the default) or csv",
		}, &flag{
			name: "only", value: "DOMAIN|DIRECTORY", policy: repeatable, set: o.AddOnly,
			help: "keep only those at this e-mail domain or from this directory ID, and never remove anyone else; may be repeated",
		}),
		run: func(ctx context.Context) error {
			if strings.TrimSpace(o.Folder) == "" {
				return usageErrorf("it takes one folder, to write the configuration to")
			}
			return export.Run(ctx, o)
		},
	}
}

// oneOf parses a value that must be among the choices, in any letter case.
func oneOf(choices ...string) func(string) (string, error) {
	return func(value string) (string, error) {
		if lower := strings.ToLower(value); slices.Contains(choices, lower) {
			return lower, nil
		}
		return "", fmt.Errorf("%q is not %s", value, suggest.Choices(choices))
	}
}
