// Package offboard owns the offboard command, which removes one person from each customer. Package systemlog says which
// rows are theirs, and package admin removes them.
package offboard

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/systemlog"
)

const (
	// maxLogWait is how long the logs of all customers may delay the removal. One that takes longer is read afterwards.
	maxLogWait = 20 * time.Second
	// maxListWait is how long one customer's list may delay the removal at the others.
	maxListWait = time.Minute
)

// Options are the command's flags and surroundings.
type Options struct {
	// Person is an address or an ID.
	Person string
	Yes    bool

	Selection customers.Selection
	Customers customers.Options
	// Terminal gives the user's answer. It is nil if standard input is no terminal.
	Terminal io.Reader
	Stdout   io.Writer
}

// offboarding is one run of the command.
type offboarding struct {
	Options
	customers []*customer
}

// Run lists the person's rows, asks, removes them, and reads the lists again. It returns nil only if the person is gone
// from every customer.
func Run(ctx context.Context, o Options) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	all, err := customers.Connect(o.Selection, o.Customers)
	if err != nil {
		return err
	}
	r := &offboarding{Options: o}
	for _, connected := range all {
		r.customers = append(r.customers, &customer{Customer: connected})
	}

	logCtx, cancel := context.WithTimeout(ctx, maxLogWait)
	defer cancel()
	r.forEachReachable(ctx, func(ctx context.Context, c *customer) error {
		if len(all) > 1 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, maxListWait)
			defer cancel()
		}
		return c.readListAndLog(ctx, logCtx)
	})
	if ctx.Err() != nil {
		return errors.New("interrupted, so nothing was removed")
	}
	who := r.findPerson()
	count := 0
	for _, c := range r.customers {
		c.choose(who)
		count += len(c.listed)
	}
	if count > 0 {
		r.printListing(who)
		if err := r.confirm(ctx, count); err != nil {
			return err
		}
	}

	r.forEachReachable(ctx, func(ctx context.Context, c *customer) error { return c.removeAndReadAgain(ctx) })
	return r.report(r.findPerson(), ctx.Err() != nil)
}

// forEachReachable runs a step side by side for the customers that have not failed, and keeps each one's error.
func (r *offboarding) forEachReachable(ctx context.Context, step func(context.Context, *customer) error) {
	var selected []customers.Customer
	byID := map[string]*customer{}
	for _, c := range r.customers {
		if c.Err == nil {
			selected, byID[c.ID] = append(selected, c.Customer), c
		}
	}
	for _, result := range customers.ReadAll(ctx, selected, r.Customers, func(ctx context.Context, c customers.Customer) (struct{}, error) {
		return struct{}{}, step(ctx, byID[c.ID])
	}) {
		byID[result.ID].Err = result.Err
	}
}

// findPerson follows the person through all that has been read, including the rows that are gone by now.
func (r *offboarding) findPerson() systemlog.Person {
	var rows []admin.Row
	var changes []systemlog.Change
	for _, c := range r.customers {
		rows, changes = append(append(rows, c.listed...), c.rows...), append(changes, c.history.Changes...)
	}
	return systemlog.FindPerson(r.Person, rows, changes)
}

// confirm returns nil if the user agrees to the removal.
func (r *offboarding) confirm(ctx context.Context, count int) error {
	switch {
	case r.Yes:
		return nil
	case r.Terminal == nil:
		return errors.New("nothing was removed, as there is no terminal on which to ask. Add --yes to go ahead")
	}
	fmt.Fprintf(r.Customers.Stderr, "Remove the %d listed under \"To remove\"? Type yes to go ahead: ", count)
	// A read from a terminal cannot be cancelled, so an interrupt leaves it to the end of the process.
	answers := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(r.Terminal).ReadString('\n')
		answers <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case <-ctx.Done():
		fmt.Fprintln(r.Customers.Stderr)
		return errors.New("interrupted, so nothing was removed")
	case answer := <-answers:
		fmt.Fprintln(r.Customers.Stderr)
		if !slices.Contains([]string{"yes", "y"}, answer) {
			return errors.New("the answer was not yes, so nothing was removed")
		}
		return nil
	}
}
