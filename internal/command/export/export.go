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
	"strings"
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
	Only           admin.Only
	Selection      customers.Selection
	Customers      customers.Options
	Stdout         io.Writer
}

// AddOnly takes one value of --only.
func (o *Options) AddOnly(entry string) error {
	o.Only = admin.NewOnly(append(o.Only, entry))
	return admin.CheckOnly(entry)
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
		return administrators.WithCustomAccess(ctx, slices.DeleteFunc(slices.Clone(rows), func(row admin.Row) bool { return !o.Only.Picks(row.Person) }))
	})
	if err := customers.Failures(results); err != nil {
		wasAnyRead := slices.ContainsFunc(results, func(result customers.Result[[]admin.Row]) bool { return result.Err == nil })
		if wasAnyRead && ctx.Err() == nil {
			return advice.After(err, "Nothing was written. To export the other customers now, name them with --customer, and add the rest to the folder later.")
		}
		return advice.After(err, "Nothing was written.")
	}

	if err := checkPicked(o.Only, results, o.Stdout); err != nil {
		return err
	}
	exported, err := readableConfiguration(results, o.Format)
	if err != nil {
		return err
	}
	exported.Only = o.Only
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

// checkPicked names the entries of --only that pick nobody, as they may be misspelt. It is an error if none picks anyone.
func checkPicked(only admin.Only, results []customers.Result[[]admin.Row], w io.Writer) error {
	unused := slices.Clone(only)
	for _, result := range results {
		for _, row := range result.Value {
			unused = slices.DeleteFunc(unused, func(entry string) bool { return admin.Only{entry}.Picks(row.Person) })
		}
	}
	if len(unused) == 0 {
		return nil
	}
	problem := fmt.Sprintf("no administrator has the e-mail domain or directory ID %s. Check the spelling of --only; a domain does not cover its subdomains",
		textfile.OneLine(strings.Join(unused, " or ")))
	if len(unused) == len(only) {
		return advice.After(errors.New(problem), "Nothing was written.")
	}
	fmt.Fprintf(w, "Warning: %s.\n\n", problem)
	return nil
}

func (c configuration) printLeftOut(w io.Writer) {
	for _, who := range c.People {
		if who.refusedName != "" {
			fmt.Fprintf(w, "The name of %s is left blank, as a team file cannot hold %q. It stays as it is in Citrix.\n\n", who.Key, who.refusedName)
		}
	}
	for _, customer := range c.Customers {
		if len(customer.LeftOut) > 0 {
			fmt.Fprintf(w, "Left out of %s, and allowed to stay:\n", textfile.OneLine(customer.ID))
		}
		for _, one := range customer.LeftOut {
			fmt.Fprintf(w, "  %s: %s\n", one.Label, textfile.OneLine(one.Reason))
		}
		if len(customer.Imports) == 0 {
			fmt.Fprintf(w, "%s has nobody to export, so it is not in the configuration, and exclusive will not watch it.\n", textfile.OneLine(customer.ID))
		}
		if len(customer.LeftOut) > 0 || len(customer.Imports) == 0 {
			fmt.Fprintln(w)
		}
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
