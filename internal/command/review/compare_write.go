package review

import (
	"encoding/json"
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
			for _, fact := range d.Before {
				writeWrapped(w, detailIndent, "- "+fact)
			}
			for _, fact := range d.Now {
				writeWrapped(w, detailIndent, "+ "+fact)
			}
		}
		fmt.Fprintln(w)
	}
	writeWrapped(w, "", fmt.Sprintf("Made on %s.", r.MadeAt.Format(timeLayout)))
	writeNotes(r, w)
	return nil
}

func writeComparisonJSON(r report, w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	for _, c := range r.Comparison.Customers {
		if c.Problem != "" {
			if err := encoder.Encode(failureLine{c.ID, c.Problem}); err != nil {
				return err
			}
		}
		for _, d := range c.Differences {
			if err := encoder.Encode(d.JSON); err != nil {
				return err
			}
		}
	}
	return nil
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

// sheet has the customers that were not compared, then a row for each difference, and then the notes.
func (c *comparison) sheet() spreadsheet.Table {
	headings := slices.Concat([]string{"Customer", "Difference"}, c.Headings, []string{"Before", "Now"})
	table := spreadsheet.Table{Name: "Differences", Columns: spreadsheet.TextColumns(headings...)}
	addRemark := func(customer, kind, text string) {
		texts := make([]string, len(headings))
		texts[0], texts[1], texts[len(texts)-1] = customer, kind, text
		table.Rows = append(table.Rows, oneLineValues(texts...))
	}
	for _, one := range c.Customers {
		if !one.IsCompared {
			addRemark(one.ID, "NOT COMPARED", one.Problem)
		}
	}
	for _, one := range c.Customers {
		for _, d := range one.Differences {
			cells := oneLineValues(append([]string{one.ID, d.describeKind()}, d.Subject...)...)
			table.Rows = append(table.Rows, append(cells, factsCell(d.Before), factsCell(d.Now)))
		}
	}
	for _, note := range c.notes() {
		addRemark("", "Note", note)
	}
	return table
}

func factsCell(facts []string) spreadsheet.Value {
	lines := make([]string, len(facts))
	for i, fact := range facts {
		lines[i] = textfile.OneLine(fact)
	}
	return spreadsheet.Value{Text: strings.Join(lines, "\n")}
}
