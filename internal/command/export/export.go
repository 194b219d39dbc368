// Package export owns the export command, which writes a configuration that manages today's administrators of each
// customer. It only reads from Citrix.
package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/textfile"
)

// The formats of the team file, which are also its extensions.
const (
	Workbook = "xlsx"
	CSV      = "csv"
)

// Options are the command's flags and surroundings.
type Options struct {
	Folder, Format string
	Selection      customers.Selection
	Customers      customers.Options
	Stdout         io.Writer
}

// Run writes the whole configuration, or nothing.
func Run(ctx context.Context, o Options) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	if err := checkEmpty(o.Folder); err != nil {
		return err
	}
	all, err := customers.Connect(o.Selection, o.Customers)
	if err != nil {
		return err
	}
	results := customers.ReadAll(ctx, all, o.Customers, func(ctx context.Context, c customers.Customer) ([]admin.Row, error) {
		administrators := admin.NewCustomer(c.Client)
		rows, err := administrators.AllRows(ctx)
		if err != nil {
			return nil, err
		}
		return administrators.WithCustomAccess(ctx, rows)
	})
	if err := customers.Failures(results); err != nil {
		return advice.After(err, "Nothing was written.")
	}

	exported := newConfiguration(results)
	exported.printLeftOut(o.Stdout)
	if len(exported.People) == 0 {
		return errors.New("no administrator can be exported, so nothing was written")
	}
	files, err := exported.files(o.Format)
	if err == nil {
		err = writeAll(o.Folder, files)
	}
	if err != nil {
		return err
	}
	exported.printNextSteps(o.Stdout, o.Folder)
	return nil
}

func (c configuration) printLeftOut(w io.Writer) {
	for _, customer := range c.Customers {
		if len(customer.LeftOut) > 0 {
			fmt.Fprintf(w, "Left out of %s, and allowed to stay:\n", textfile.OneLine(customer.ID))
		}
		for _, one := range customer.LeftOut {
			fmt.Fprintf(w, "  %s: %s\n", one.Label, textfile.OneLine(one.Reason))
		}
		if len(customer.Imports) == 0 {
			fmt.Fprintln(w, "  That is everyone, so this customer is not in the configuration.")
		}
	}
	if slices.ContainsFunc(c.Customers, func(customer customer) bool { return len(customer.LeftOut) > 0 }) {
		fmt.Fprintln(w)
	}
}

func (c configuration) printNextSteps(w io.Writer, folder string) {
	imports := 0
	for _, customer := range c.Customers {
		imports += len(customer.Imports)
	}
	fmt.Fprintf(w, `Wrote %s. Customers: %d. People and groups: %d. Roles: %d.

In that folder, run terraform init and terraform apply. The plan should say
"%d to import, 0 to add, 0 to change, 0 to destroy". Then delete %s.
`, folder, len(c.Managed()), len(c.People), len(c.Roles), imports, importsFile)
}
