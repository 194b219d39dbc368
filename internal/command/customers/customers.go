// Package customers connects a command to the Citrix customers that its flags select, and reads them side by side.
package customers

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/settings"
)

// Selection is what --customer and --all-customers ask for. With neither, it is the customer of CITRIX_CUSTOMER_ID.
type Selection struct {
	IDs []string
	All bool
}

// Customer is one selected customer.
type Customer struct {
	ID     string
	Client *citrix.Client
	// Err is why its settings are unusable. Client is then nil.
	Err error
}

// Options are a command's name and surroundings.
type Options struct {
	Command, Version string
	Getenv           func(string) string
	Clock            rest.Clock
	Stderr           io.Writer
	// MustMissNoCustomer is for a command whose result misleads if it misses a customer. --all-customers then also takes
	// the one whose credential is only in the variables, and with neither flag a warning says that there are others.
	MustMissNoCustomer bool
	// ShowProgress keeps a line of progress on Stderr.
	ShowProgress bool
	// Observe, if set, sees each reply. It is called from several goroutines.
	Observe func(customerID string, reply rest.Reply)
}

// Select returns the IDs of the selected customers, and the settings from which to make their clients. Its error is for a
// selection that gives no customer at all.
func Select(s Selection, o Options) ([]string, settings.Vendor[citrix.Client], error) {
	wording := settings.CommandWording(o.Command)
	// They are read once, as their file may be a pipe.
	entries := settings.ReadEntries(o.Getenv)
	vendor := settings.Citrix().WithEntries(entries)
	ids := s.IDs
	switch id := settings.CitrixCustomerID(o.Getenv); {
	case s.All:
		var mistake *settings.Mistake
		if ids, mistake = entries.CustomerIDs(); mistake != nil {
			return nil, vendor, errors.New("--all-customers has no customer to take: " + wording.Mistake(*mistake))
		}
		switch other := entries.CustomerWithoutEntry(o.Getenv); {
		case other != "" && o.MustMissNoCustomer:
			ids = append(ids, other)
		case other != "":
			fmt.Fprintf(o.Stderr, "%s: warning: --all-customers leaves out %q, the customer of CITRIX_CUSTOMER_ID, which has no entry in "+
				"CITRIX_CREDENTIALS. Add one, or run %[1]s again with no --all-customers.\n", o.Command, other)
		}
	case len(ids) == 0 && id == "":
		_, _, problem := vendor.Client(nil, o.Getenv, rest.Options{})
		return nil, vendor, advice.After(settingsError(citrix.VendorName, wording, problem), "--customer can take the place of CITRIX_CUSTOMER_ID.")
	case len(ids) == 0:
		ids = []string{id}
		withEntry, _ := entries.CustomerIDs() // a mistake in them is reported with the customer's settings
		if o.MustMissNoCustomer && slices.ContainsFunc(withEntry, func(other string) bool { return !strings.EqualFold(other, id) }) {
			fmt.Fprintf(o.Stderr, "%s: warning: this takes only %q, the customer of CITRIX_CUSTOMER_ID, and CITRIX_CREDENTIALS has others. "+
				"Add --all-customers, or choose with --customer.\n", o.Command, id)
		}
	}
	return ids, vendor, nil
}

// Connect returns a client for each selected customer, and makes no request. It prints the settings' warnings, each
// once.
func Connect(s Selection, o Options) ([]Customer, error) {
	ids, vendor, err := Select(s, o)
	if err != nil {
		return nil, err
	}
	wording := settings.CommandWording(o.Command)

	// The customers share a transport. Otherwise each would send a proxy a wrong password, and lock the user's account.
	transport := rest.NewTransport(maxAtOnce * rest.IdleConnections)
	var all []Customer
	printed := map[settings.Warning]bool{}
	for _, id := range ids {
		client, warnings, problem := vendor.Client(map[string]string{"customer_id": id}, o.Getenv, o.requestOptions(id, transport))
		all = append(all, Customer{ID: id, Client: client, Err: settingsError(citrix.VendorName, wording, problem)})
		for _, warning := range warnings {
			if !printed[warning] {
				printed[warning] = true
				fmt.Fprintln(o.Stderr, wording.WarningLine(warning))
			}
		}
	}
	return all, nil
}

func (o Options) requestOptions(customerID string, transport *rest.Transport) rest.Options {
	options := rest.Options{
		UserAgent: "terraform-provider-subscriptions/" + o.Version + " " + o.Command, MaxRetries: 5, Timeout: time.Minute,
		Clock: o.Clock, Transport: transport,
	}
	if o.Observe != nil {
		options.Observe = func(reply rest.Reply) { o.Observe(customerID, reply) }
	}
	return options
}

// settingsError returns nil if there is no problem.
func settingsError(vendor string, wording settings.Wording, problem *settings.Problem) error {
	if problem == nil {
		return nil
	}
	lines := []string{"cannot sign in to " + vendor + " with these environment variables."}
	for _, missing := range problem.Missing {
		lines = append(lines, "Set "+wording.Missing(missing))
	}
	for _, mistake := range problem.Invalid {
		lines = append(lines, wording.Mistake(mistake))
	}
	return errors.New(strings.Join(lines, "\n"))
}
