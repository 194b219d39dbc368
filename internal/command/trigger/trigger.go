// Package trigger is the trigger command, which gives a handler's author an example of any event.
package trigger

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"terraform-provider-subscriptions/internal/command/listen"
	"terraform-provider-subscriptions/internal/eventcatalog"
	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/receive"
	"terraform-provider-subscriptions/internal/settings"
)

// Options are the command's flags and surroundings.
type Options struct {
	Event    eventcatalog.Event
	Customer string
	// Settings are each KEY=VALUE.
	Settings []string
	// To is a loopback URL. With neither it nor Print, the sandbox raises the event.
	To    string
	Print bool

	UserAgent string
	Getenv    func(string) string
	Stdout    io.Writer
}

// SettingError reports a mistake in one of the Settings.
type SettingError struct{ error }

// Run prints the event, posts it, or has the sandbox raise it.
func Run(ctx context.Context, o Options) error {
	if o.Event.Vendor == eventcatalog.Citrix {
		o.Customer = cmp.Or(o.Customer, settings.CitrixCustomerID(o.Getenv))
	}
	body, err := o.Event.Example(eventcatalog.Details{Customer: o.Customer, Time: time.Now()}, o.Settings...)
	switch {
	case err != nil:
		return SettingError{fmt.Errorf("cannot use --set: %w", err)}
	case o.Print:
		_, err = fmt.Fprintf(o.Stdout, "%s\n", body)
		return err
	case o.To != "":
		return post(ctx, o, body)
	default:
		return raise(ctx, o)
	}
}

// post sends the event that listen would make of the body. If a setting has spoilt the body, that is an unrecognized one.
func post(ctx context.Context, o Options, body []byte) error {
	header, err := listen.ForwardAuthHeader(o.Getenv)
	if err != nil {
		return err
	}
	target, err := forward.HTTP(forward.HTTPConfig{URL: o.To, UserAgent: o.UserAgent, Authorization: header.Values})
	if err != nil {
		return fmt.Errorf("cannot use --to: %w", err)
	}
	event, _ := map[eventcatalog.Vendor]receive.Route{
		eventcatalog.Citrix: receive.Citrix(nil, nil), eventcatalog.PartnerCenter: receive.PartnerCenter(nil, nil, nil), eventcatalog.TeamDrive: receive.TeamDrive(nil, nil),
	}[o.Event.Vendor].Convert(body)
	line, err := event.Line()
	if err != nil {
		return err
	}
	// There is no time-out, as the handler may be stopped in a debugger.
	if err := target(ctx, line); err != nil {
		return err
	}
	_, err = fmt.Fprintf(o.Stdout, "The handler took %q from %s, with the ID %s.\n", event.Type, event.Source, event.ID)
	return err
}

// List prints the name of each event, and marks those whose body is a guess.
func List(to io.Writer) error {
	events, table := eventcatalog.All(), tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	slices.SortFunc(events, func(a, b eventcatalog.Event) int {
		return cmp.Or(cmp.Compare(a.Vendor, b.Vendor), strings.Compare(a.Name, b.Name))
	})
	fmt.Fprintln(table, "EVENT\tVENDOR\tBODY")
	for _, event := range events {
		body := "as published"
		if event.IsGuess {
			body = "our guess"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", event.Name, event.Vendor, body)
	}
	return table.Flush()
}
