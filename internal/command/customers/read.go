package customers

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/settings"
	"terraform-provider-subscriptions/internal/textfile"
)

// maxAtOnce is how many customers are read side by side.
const maxAtOnce = 32

// ErrInterrupted takes the place of the error of a request that an interrupt has ended.
var ErrInterrupted error = failures{text: "interrupted", causes: []error{context.Canceled}}

// Result is what was read from one customer.
type Result[T any] struct {
	ID    string
	Value T
	// Err already has the command's advice on what to do next.
	Err error
}

// ReadAll calls read for each customer that has a client, side by side, and returns the results in the customers'
// order. One that fails stops no other. Once the context ends, those not yet begun fail with ErrInterrupted.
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
			result.Err = o.WithAdvice(customer.ID, result.Err)
			results[i] = result
			progress.count()
			return nil
		})
	}
	_ = group.Wait() // the errors are in the results
	progress.erase()
	return results
}

// Failures returns nil, or one error that names each customer that failed and why. It only counts those that an
// interrupt left unread.
func Failures[T any](results []Result[T]) error {
	var causes []error
	var lines []string
	for _, result := range results {
		if result.Err == nil {
			continue
		}
		causes = append(causes, result.Err)
		if len(results) == 1 || !errors.Is(result.Err, context.Canceled) {
			lines = append(lines, textfile.OneLine(result.ID)+": "+strings.ReplaceAll(result.Err.Error(), "\n", "\n  "))
		}
	}
	summary := fmt.Sprintf("%d of %d customers could not be read.", len(causes), len(results))
	switch {
	case len(causes) == 0:
		return nil
	case len(lines) < len(causes):
		lines = slices.Insert(lines, 0, "interrupted, so "+summary)
	case len(results) > 1:
		lines = slices.Insert(lines, 0, summary)
	}
	return failures{text: strings.Join(lines, "\n"), causes: causes}
}

// WithAdvice adds what to do next to a customer's error, and makes its text safe for a terminal.
func (o Options) WithAdvice(customerID string, err error) error {
	return o.withAdvice(err, "doctor --customer "+customerID)
}

func (o Options) withAdvice(err error, doctorCommand string) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, context.Canceled):
		return ErrInterrupted
	}
	step := settings.CommandWording(o.Command).NextStep(err, "Run "+doctorCommand+", which checks the settings and each call.")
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
