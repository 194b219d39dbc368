package review

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/spreadsheet"
)

// comparison is what differs from an earlier review. It and its writers do not know what the reviews list: that is in
// compare_administrators.go and webhooks_compare.go.
type comparison struct {
	// Path is the earlier review's file.
	Path string
	// Headings name the cells of a difference's Subject, and CSVHeadings those of its CSV, among which is "error".
	Headings, CSVHeadings []string
	Customers             []comparedCustomer
	// Limits say what the comparison cannot show.
	Limits []string
}

type comparedCustomer struct {
	ID         string
	IsCompared bool
	// Problem says why the customer was not compared, or what else of it could not be read.
	Problem     string
	Differences []difference
}

// The kinds of difference.
const (
	added   = "added"
	removed = "removed"
	changed = "changed"
)

// difference is one thing that was added, removed or changed, as each format shows it.
type difference struct {
	Kind string
	// Label says what differs in a table, and Subject in a workbook.
	Label   string
	Subject []string
	// Before and Now have a line for each fact that only that review has.
	Before, Now []string
	JSON        any
	CSV         []spreadsheet.Value
}

// compare takes the customers as they are now, with IsCompared for those that could be read. It decides which can be
// compared, and has differences compare each of those, by its index.
func compare[L any](earlier earlierReview[L], now []comparedCustomer, differences func(int, []L) []difference) (*comparison, error) {
	result := &comparison{Path: earlier.Path}
	left := maps.Clone(earlier.Customers)
	for i, c := range now {
		before := left[strings.ToLower(c.ID)]
		delete(left, strings.ToLower(c.ID))
		switch {
		case !c.IsCompared:
			c.Problem = "Not compared. " + c.Problem
		case before == nil:
			c.IsCompared, c.Problem = false, "Not compared: the earlier review does not have this customer."
		case !before.WasRead:
			c.IsCompared, c.Problem = false, "Not compared: the earlier review could not read this customer."
		default:
			c.Differences = differences(i, before.Lines)
		}
		result.Customers = append(result.Customers, c)
	}
	for _, key := range slices.Sorted(maps.Keys(left)) {
		result.Customers = append(result.Customers, comparedCustomer{ID: left[key].ID, Problem: "Not compared: only the earlier review has this customer."})
	}

	if uncompared := result.uncompared(); len(uncompared) == len(result.Customers) {
		return nil, fmt.Errorf("nothing was compared, as none of these was read both now and for %s: %s. Check that it is a review of the same customers",
			earlier.Path, strings.Join(uncompared, ", "))
	}
	if earlier.lacksTotals() {
		result.Limits = append(result.Limits, "The earlier review does not count its lines (release 0.4.0 did not), so it is assumed to be whole. "+
			"If it was made with --person or has lost lines, those whom it lacks are shown as added, and their removals are missed.")
	}
	return result, nil
}

func (c *comparison) uncompared() (ids []string) {
	for _, one := range c.Customers {
		if !one.IsCompared {
			ids = append(ids, one.ID)
		}
	}
	return ids
}

func (c *comparison) summary() string {
	counts := map[string]int{}
	for _, one := range c.Customers {
		for _, d := range one.Differences {
			counts[d.Kind]++
		}
	}
	return fmt.Sprintf("Since %s: %d added, %d removed, %d changed. Customers compared: %d of %d.",
		c.Path, counts[added], counts[removed], counts[changed], len(c.Customers)-len(c.uncompared()), len(c.Customers))
}

// notes returns the counts, and what they leave out.
func (c *comparison) notes() []string {
	notes := []string{c.summary()}
	if uncompared := c.uncompared(); len(uncompared) > 0 {
		notes = append(notes, "NOT compared: "+strings.Join(uncompared, ", ")+".")
	}
	return append(notes, c.Limits...)
}

// without returns the facts that others lacks.
func without(facts, others []string) []string {
	return slices.DeleteFunc(slices.Clone(facts), func(fact string) bool { return slices.Contains(others, fact) })
}
