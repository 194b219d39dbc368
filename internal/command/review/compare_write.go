package review

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/spreadsheet"
	"terraform-provider-subscriptions/internal/textfile"
)

func (d difference) describeKind() string {
	return map[string]string{added: "Added", removed: "Removed", changed: "Changed"}[d.Kind]
}

// details has a line for each fact that only one of the reviews has.
func (d difference) details() (lines []string) {
	for _, fact := range d.Before {
		lines = append(lines, "No longer: "+textfile.OneLine(fact))
	}
	for _, fact := range d.Now {
		lines = append(lines, "Now: "+textfile.OneLine(fact))
	}
	return lines
}

func writeComparisonTable(r report, w io.Writer) error {
	for _, c := range r.Comparison.Customers {
		if c.Problem == "" && len(c.Differences) == 0 {
			continue
		}
		writeWrapped(w, "", c.ID)
		if c.Problem != "" {
			writeWrapped(w, "  ", c.Problem)
		}
		for _, d := range c.Differences {
			writeWrapped(w, "  ", d.describeKind()+": "+d.Label)
			for _, detail := range d.details() {
				writeWrapped(w, detailIndent, detail)
			}
		}
		fmt.Fprintln(w)
	}
	writeFooter(r, w, "")
	return nil
}

func writeComparisonJSON(r report, w io.Writer) error {
	var lines []any
	for _, c := range r.Comparison.Customers {
		if c.Problem != "" {
			lines = append(lines, failureLine{c.ID, c.Problem})
		}
		for _, d := range c.Differences {
			lines = append(lines, d.JSON)
		}
	}
	return writeLines(w, lines)
}

func writeComparisonCSV(r report, w io.Writer) error {
	headings := append([]string{"difference"}, r.Comparison.CSVHeadings...)
	table := spreadsheet.Table{Columns: spreadsheet.TextColumns(headings...)}
	for _, c := range r.Comparison.Customers {
		if c.Problem != "" {
			texts := make([]string, len(headings))
			texts[slices.Index(headings, "customer_id")], texts[slices.Index(headings, "error")] = c.ID, c.Problem
			table.Rows = append(table.Rows, oneLineValues(texts...))
		}
		for _, d := range c.Differences {
			cells := make([]spreadsheet.Value, len(headings))
			cells[0].Text = d.Kind
			copy(cells[1:], d.CSV)
			table.Rows = append(table.Rows, cells)
		}
	}
	return spreadsheet.WriteCSV(w, table)
}

// sheet has the counts and what they leave out, and then a row for each difference.
func (c *comparison) sheet() spreadsheet.Table {
	headings := slices.Concat([]string{"Customer", "Difference"}, c.Headings, []string{"Details"})
	table := spreadsheet.Table{Name: "Differences", Columns: spreadsheet.TextColumns(headings...)}
	addRemark := func(customer, kind, text string) {
		texts := make([]string, len(headings))
		texts[0], texts[1], texts[len(texts)-1] = customer, kind, text
		table.Rows = append(table.Rows, oneLineValues(texts...))
	}
	addRemark("", "Summary", c.summary())
	for _, limit := range c.Limits {
		addRemark("", "Note", limit)
	}
	for _, one := range c.Customers {
		if !one.IsCompared {
			addRemark(one.ID, "NOT COMPARED", one.Problem)
		}
	}
	for _, one := range c.Customers {
		for _, d := range one.Differences {
			cells := oneLineValues(append([]string{one.ID, d.describeKind()}, d.Subject...)...)
			table.Rows = append(table.Rows, append(cells, spreadsheet.Value{Text: strings.Join(d.details(), "\n")}))
		}
	}
	return table
}
