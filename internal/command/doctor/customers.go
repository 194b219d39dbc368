package doctor

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/settings"
	"terraform-provider-subscriptions/internal/textfile"
)

// checkCustomers checks several customers side by side, and returns their IDs. The report only numbers them.
func (c *checker) checkCustomers(ctx context.Context) ([]string, error) {
	options := customers.Options{Command: "doctor", Getenv: c.Getenv, Stderr: c.Private, ShowProgress: c.ShowProgress}
	ids, vendor, err := customers.Select(c.Customers, options)
	if err != nil {
		return nil, err
	}
	var all []customers.Customer
	for _, id := range ids {
		all = append(all, customers.Customer{ID: id})
	}
	type outcome struct {
		*checker
		warnings *strings.Builder
	}
	results := customers.ReadAll(ctx, all, options, func(ctx context.Context, customer customers.Customer) (outcome, error) {
		one := outcome{newChecker(c.Options, c.transport), &strings.Builder{}}
		one.Getenv, one.Stdout, one.Private = settings.WithCitrixCustomerID(c.Getenv, customer.ID), io.Discard, one.warnings
		one.checkCitrix(ctx, vendor)
		return one, nil
	})

	warned := map[string]bool{}
	for i, result := range results {
		if result.Err != nil {
			return nil, result.Err // the run was interrupted
		}
		if warnings := result.Value.warnings.String(); !warned[warnings] {
			warned[warnings] = true
			fmt.Fprint(c.Private, warnings)
		}
		c.addCustomer(i+1, result.ID, result.Value.checker)
	}
	return ids, nil
}

func (c *checker) addCustomer(number int, id string, checked *checker) {
	if !c.JSON {
		fmt.Fprintf(c.Stdout, "Customer %d\n", number)
	}
	for _, check := range checked.checks {
		check.Customer = number
		c.add(check)
	}
	for kind, replies := range checked.replies {
		c.replies[kind] = append(c.replies[kind], replies...)
	}
	verdict := ""
	if (Report{Checks: checked.checks}).Count(Failed) > 0 {
		verdict = ", and a check has failed"
	}
	c.printPrivate("Customer %d is %s%s.", number, textfile.OneLine(id), verdict)
	if !c.JSON {
		fmt.Fprintln(c.Stdout)
	}
}

// failedCustomers returns the numbers of the customers for which a check has failed.
func (r Report) failedCustomers() (numbers []string) {
	for _, check := range r.Checks {
		if check.Result == Failed && check.Customer > 0 {
			numbers = append(numbers, strconv.Itoa(check.Customer))
		}
	}
	return slices.Compact(numbers)
}
