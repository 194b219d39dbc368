package command

import (
	"context"
	"errors"
	"strings"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/command/trigger"
	"terraform-provider-subscriptions/internal/eventcatalog"
)

const triggerHelp = `
Usage: ` + program + ` trigger EVENT [FLAGS]
       ` + program + ` trigger --list

Gives an example of any event, with fresh IDs and times, and needs no account.
EVENT is a Partner Center name (invoice-ready), a Citrix type and change
(Administrator.Login), or teamdrive.inserted, .updated or .deleted.

With neither --to nor --print, the sandbox that the environment names raises the
event, and calls the webhooks that ask for it. Nothing goes to a real service.

{flags}

To try a handler:

  ` + program + ` trigger Administrator.Login --set AfterChange.Principal=kim@example.com --to http://127.0.0.1:3000/events
`

func declareTrigger(process Process) declaration {
	o := trigger.Options{UserAgent: program + "/" + process.Version, Getenv: process.getenv, Stdout: process.Stdout}
	var name string
	var list bool
	flags := []*flag{
		{name: "to", value: "URL", set: setParsed(&o.To, parseLoopbackURL),
			help: "post it to this loopback URL as listen would forward it, with LISTEN_FORWARD_AUTH_HEADER; fails unless the answer is 2xx"},
		{name: "print", set: setSwitch(&o.Print), help: "print the vendor's own body"},
		{name: "customer", value: "ID", set: setParsed(&o.Customer, parseCustomerID),
			help: "whose event it is: a Citrix customer (default CITRIX_CUSTOMER_ID), the tenant ID of a partner's customer, or a TeamDrive provider code"},
		{name: "set", value: "KEY=VALUE", set: appendParsed(&o.Settings, asText), policy: repeatable,
			help: "replace a value of the body, with dots for depth; may be repeated. A value is text, unless it is null or replaces a number, a boolean or a list"},
		{name: "list", set: setSwitch(&list), help: "list the events, and mark those whose body is not public and is our guess"},
	}
	return declaration{
		name: "trigger", summary: "give an example of any event, to try a handler", help: triggerHelp, flags: flags, operand: &name,
		operandChoices: func() (choices []string) {
			for _, event := range eventcatalog.All() {
				choices = append(choices, event.Name+":"+string(event.Vendor))
			}
			return choices
		},
		unusedFlags: func() ([]string, string) {
			if event, err := eventcatalog.Find(name); err == nil && !event.NamesCustomer {
				return []string{"customer"}, "this event names no customer"
			}
			return nil, ""
		},
		run: func(ctx context.Context) (err error) {
			switch {
			case list && (name != "" || o.To != "" || o.Print || o.Customer != "" || o.Settings != nil):
				return usageErrorf("--list goes with no event and no other flag")
			case list:
				return trigger.List(process.Stdout)
			case name == "":
				return usageErrorf("name an event, such as invoice-ready. --list has them all")
			case o.To != "" && o.Print:
				return usageErrorf("--to and --print each say where the event goes. Keep one")
			}
			if o.Event, err = eventcatalog.Find(strings.TrimSpace(name)); err != nil {
				return usageError{advice.After(err, "--list has them all.")}
			}
			if err = trigger.Run(ctx, o); errors.As(err, new(trigger.SettingError)) {
				return usageError{err}
			}
			return err
		},
	}
}

func parseLoopbackURL(value string) (string, error) {
	if target := strings.TrimSpace(value); rest.IsLoopback(target) && strings.HasPrefix(strings.ToLower(target), "http") {
		return target, nil
	}
	return "", errors.New("it must be an http or https URL on loopback, such as http://127.0.0.1:3000/events, so that a made-up event reaches no real handler")
}
