package customers

import (
	"context"
	"fmt"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/settings"
	"terraform-provider-subscriptions/internal/textfile"
)

// maxAtOnce is how many customers are read side by side.
const maxAtOnce = 32

// Result is what was read from one customer.
type Result[T any] struct {
	ID    string
	Value T
	// Err already has the command's advice on what to do next.
	Err error
}

// ReadAll calls read for each customer that has a client, side by side, and returns the results in the customers'
// order. One that fails stops no other. Once the context ends, those not yet begun fail with its error.
func ReadAll[T any](ctx context.Context, all []Customer, o Options, read func(context.Context, Customer) (T, error)) []Result[T] {
	results := make([]Result[T], len(all))
	progress := &progress{options: o, total: len(all)}
	progress.draw()
	var group errgroup.Group
	group.SetLimit(maxAtOnce)
	for i, customer := range all {
		group.Go(func() error {
			result := Result[T]{ID: customer.ID, Err: customer.Err}
			if result.Err == nil {
				result.Err = ctx.Err()
			}
			if result.Err == nil {
				result.Value, result.Err = read(ctx, customer)
			}
			result.Err = o.withAdvice(customer.ID, result.Err)
			results[i] = result
			progress.count()
			return nil
		})
	}
	_ = group.Wait() // the errors are in the results
	progress.erase()
	return results
}

// Failures returns nil, or one error that names each customer that failed and why.
func Failures[T any](results []Result[T]) error {
	var failed failures
	var text strings.Builder
	for _, result := range results {
		if result.Err != nil {
			failed.causes = append(failed.causes, result.Err)
			fmt.Fprintf(&text, "\n%s: %s", textfile.OneLine(result.ID), strings.ReplaceAll(result.Err.Error(), "\n", "\n  "))
		}
	}
	switch {
	case len(failed.causes) == 0:
		return nil
	case len(results) == 1:
		failed.text = strings.TrimSpace(text.String())
	default:
		failed.text = fmt.Sprintf("%d of %d customers could not be read.%s", len(failed.causes), len(results), text.String())
	}
	return failed
}

func (o Options) withAdvice(customerID string, err error) error {
	if err == nil {
		return nil
	}
	step := settings.CommandWording(o.Command).NextStep(err, "Run doctor --customer "+customerID+", which checks the settings and each call.")
	// A service may have put anything in the text, which goes to a terminal.
	lines := strings.Split(advice.Join(err.Error(), step), "\n")
	for i, line := range lines {
		lines[i] = textfile.OneLine(line)
	}
	return failures{text: strings.Join(lines, "\n"), causes: []error{err}}
}

// failures is one or more errors under a text of its own.
type failures struct {
	text   string
	causes []error
}

func (f failures) Error() string   { return f.text }
func (f failures) Unwrap() []error { return f.causes }

// progress keeps one line on a terminal up to date. It uses no escape codes, which some Windows consoles lack.
type progress struct {
	options Options
	total   int

	mu   sync.Mutex
	done int
}

func (p *progress) count() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done++
	p.draw()
}

func (p *progress) line() string { return fmt.Sprintf("%d of %d customers done", p.done, p.total) }

func (p *progress) draw()  { p.print(p.line()) }
func (p *progress) erase() { p.print(strings.Repeat(" ", len(p.line()))) }

func (p *progress) print(line string) {
	if p.options.ShowProgress {
		fmt.Fprint(p.options.Stderr, line+"\r")
	}
}
