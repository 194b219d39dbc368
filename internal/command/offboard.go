package command

import (
	"context"
	"fmt"
	"strings"
	"unicode"

	"terraform-provider-subscriptions/internal/command/offboard"
	"terraform-provider-subscriptions/internal/settings"
	"terraform-provider-subscriptions/internal/textfile"
)

const offboardHelp = `
Usage: ` + program + ` offboard --person ADDRESS|ID [FLAGS]

Removes one person from each Citrix customer now, whether or not Terraform
manages them. It signs in with the CITRIX_* variables, lists what it will
remove, and asks. It never removes a group, the administrator whose credentials
are in use, or the last with Full access.

A customer that cannot be reached is named, and stops no other. The exit code
is 0 only if every customer was read, the person was removed now or earlier, and
nothing of theirs is left or in doubt. Running it again is safe.

{flags}
`

func declareOffboard(process Process) declaration {
	o := offboard.Options{Customers: process.customerOptions("offboard"), Stdout: process.Stdout}
	if isTerminal(process.Stdin) {
		o.Terminal = process.Stdin
	}
	return declaration{
		name: "offboard", summary: "remove a person from each customer now", help: offboardHelp, variables: settings.Citrix().Variables,
		flags: append(customerFlags(&o.Selection), []*flag{
			{name: "person", value: "ADDRESS|ID", set: setParsed(&o.Person, parseAddressOrID), help: "whom to remove: an e-mail address, a user ID, a ucOid or an ID in a directory"},
			{name: "yes", set: setSwitch(&o.Yes), help: "do not ask. With no terminal and no --yes, it only lists, and exits with 1"},
		}...),
		run: func(ctx context.Context) error {
			if o.Person == "" {
				return usageErrorf("it needs --person, to say whom to remove")
			}
			return offboard.Run(ctx, o)
		},
	}
}

func parseAddressOrID(value string) (string, error) {
	who := textfile.Trim(value)
	if strings.Count(who, "@") > 1 || strings.ContainsFunc(who, func(r rune) bool { return unicode.IsSpace(r) || textfile.IsInvisible(r) }) {
		return "", fmt.Errorf("%+q is not one e-mail address or ID. Two people can share a name, so look theirs up with review --person", who)
	}
	return who, nil
}
