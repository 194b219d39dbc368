package review

import (
	"fmt"
	"io"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/spreadsheet"
	"terraform-provider-subscriptions/internal/textfile"
)

// The table's columns add up to less than terminalWidth. What does not fit goes on a further line, and is never cut.
const (
	terminalWidth = 79
	whoWidth      = 35
	accessWidth   = 17
	dateWidth     = 13
	detailIndent  = "      "
)

func writeTable(r report, w io.Writer) error {
	writeProof(r, w)
	for _, c := range r.Customers {
		if r.Person != "" && c.Err == nil && len(c.Entries)+len(c.Changes)+len(c.Unlisted) == 0 {
			continue
		}
		writeWrapped(w, "", c.ID)
		if c.Err != nil {
			writeWrapped(w, "  ", c.describeFailure())
		}
		c.writeEntries(w)
		if r.Person != "" {
			for _, change := range c.Changes {
				writeWrapped(w, "  ", fmt.Sprintf("%s. By: %s.", c.describeRecord(change), c.describeActor(change)))
			}
		}
		fmt.Fprintln(w)
	}
	writeFooter(r, w, "Changes are those since "+r.LogStart.Format(time.DateOnly)+".")
	return nil
}

func (c customer) writeEntries(w io.Writer) {
	if len(c.Entries)+len(c.Unlisted) > 0 {
		writeColumns(w, "WHO", "ACCESS", "LAST CHANGE", "LAST SIGN-IN")
	}
	for _, e := range c.Entries {
		writeColumns(w, e.describeWho(), e.describeAccess(), dateOr(e.changedAt(), c.IsLogRead), dateOr(e.LastSignIn, e.AreSignInsKnown))
		if len(e.Policies) > 0 {
			writeWrapped(w, detailIndent, describePolicies(e.Policies))
		} else if e.Policies == nil && e.AccessType != citrix.Full {
			writeWrapped(w, detailIndent, e.whyNoPolicies())
		}
		for _, text := range e.describeFindings() {
			writeWrapped(w, detailIndent, "! "+text)
		}
	}
	for _, one := range c.Unlisted {
		writeColumns(w, one.Principal, "Not listed", "", dateOr(one.Time, true))
	}
}

// dateOr tells a time that there is none of from one that cannot be known.
func dateOr(t time.Time, isKnown bool) string {
	switch {
	case !t.IsZero():
		return t.Format(time.DateOnly)
	case isKnown:
		return "none"
	default:
		return "unknown"
	}
}

func writeColumns(w io.Writer, who, access, changed, signedIn string) {
	pad := func(text string, width int) string {
		return text + strings.Repeat(" ", max(width-spreadsheet.TextWidth(text), 1))
	}
	if who = textfile.OneLine(who); spreadsheet.TextWidth(who) >= whoWidth {
		writeWrapped(w, "  ", who)
		who = ""
	}
	fmt.Fprintln(w, "  "+pad(who, whoWidth)+pad(textfile.OneLine(access), accessWidth)+pad(changed, dateWidth)+signedIn)
}

// writeFooter ends a table with when it was made, a sentence on what it covers if there is one, and the notes.
func writeFooter(r report, w io.Writer, coverage string) {
	writeWrapped(w, "", "Made on "+r.MadeAt.Format(timeLayout)+". "+coverage)
	writeNotes(r, w)
}

func writeNotes(r report, w io.Writer) {
	for _, note := range r.notes() {
		writeWrapped(w, "", note)
	}
}

// writeWrapped breaks a text at spaces. It drops control characters, which a name or a service's message may hold.
func writeWrapped(w io.Writer, indent, text string) {
	line := ""
	for word := range strings.FieldsSeq(textfile.OneLine(text)) {
		if line != "" && spreadsheet.TextWidth(indent+line+" "+word) > terminalWidth {
			fmt.Fprintln(w, indent+line)
			line = ""
		}
		line = strings.TrimPrefix(line+" "+word, " ")
	}
	fmt.Fprintln(w, indent+line)
}
