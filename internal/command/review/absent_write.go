package review

import (
	"fmt"
	"io"

	"terraform-provider-subscriptions/internal/spreadsheet"
)

// proofSection is a heading and its sentences.
type proofSection struct {
	heading string
	lines   []string
}

func (r report) verdict() string {
	if len(r.Proof.Doubts) > 0 {
		return fmt.Sprintf("It is NOT proved that %s has left.", r.Person)
	}
	return fmt.Sprintf("%s has left: the log shows their removal and nothing of theirs after it, and no administrator or invitation is theirs. "+
		"Customers read: %d.", r.Person, len(r.Customers))
}

func (r report) proofSections() []proofSection {
	limits := r.Proof.Limits
	if len(r.SignIns.byCustomer) == 0 {
		limits = append([]string{"Sign-ins are unknown, as --events gave none."}, limits...)
	}
	return []proofSection{{"In doubt", r.Proof.Doubts}, {"Removals", r.Proof.Removals}, {"Not checked", limits}}
}

// writeProof writes nothing unless --absent was given.
func writeProof(r report, w io.Writer) {
	if !r.Absent {
		return
	}
	writeWrapped(w, "", r.verdict())
	for _, section := range r.proofSections() {
		if len(section.lines) > 0 {
			fmt.Fprintf(w, "\n%s:\n", section.heading)
		}
		for _, line := range section.lines {
			writeWrapped(w, "  ", line)
		}
	}
	fmt.Fprintln(w)
}

func (r report) verdictSheet() spreadsheet.Table {
	table := spreadsheet.Table{Name: "Verdict", Columns: spreadsheet.TextColumns("Topic", "Detail")}
	table.Rows = append(table.Rows, oneLineValues("Verdict", r.verdict()))
	for _, section := range r.proofSections() {
		for _, line := range section.lines {
			table.Rows = append(table.Rows, oneLineValues(section.heading, line))
		}
	}
	return table
}
