package command

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"unicode"

	"github.com/mattn/go-isatty"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/command/customers"
)

// customerFlags returns the flags of a command that works on several customers.
func customerFlags(s *customers.Selection) []*flag {
	addCustomer := func(value string) error {
		id, err := parseCustomerID(value)
		if err == nil && slices.ContainsFunc(s.IDs, func(earlier string) bool { return strings.EqualFold(earlier, id) }) {
			return fmt.Errorf("the customer %q is given twice; give each ID once, whatever its letter case", id)
		}
		s.IDs = append(s.IDs, id)
		return err
	}
	// Flags are set in the order of this list, so the IDs are known by then.
	setAll := func(value string) (err error) {
		if s.All, err = parseSwitch(value); s.All && len(s.IDs) > 0 {
			return errors.New("it and --customer each say which customers to take. Keep one")
		}
		return err
	}
	return []*flag{
		{name: "customer", value: "ID", set: addCustomer, policy: repeatable, help: "take this customer, in place of CITRIX_CUSTOMER_ID; may be repeated"},
		{name: "all-customers", set: setAll, help: "take each customer in CITRIX_CREDENTIALS or its file"},
	}
}

func parseCustomerID(value string) (string, error) {
	id := strings.TrimSpace(value)
	if strings.ContainsFunc(id, func(r rune) bool { return r == ',' || unicode.IsSpace(r) || unicode.IsControl(r) }) {
		return "", fmt.Errorf("%q is not one customer ID, which has no comma or space", id)
	}
	return id, nil
}

func (p Process) customerOptions(command string) customers.Options {
	o := customers.Options{Command: command, Version: p.Version, Getenv: p.getenv, Clock: rest.SystemClock{}, Stderr: p.Stderr}
	o.ShowProgress = isTerminal(p.Stderr)
	o.MustMissNoCustomer = command == "review" || command == "offboard"
	return o
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && (isatty.IsTerminal(file.Fd()) || isatty.IsCygwinTerminal(file.Fd()))
}
