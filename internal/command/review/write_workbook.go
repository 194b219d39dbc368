package review

import (
	"cmp"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/spreadsheet"
	"terraform-provider-subscriptions/internal/textfile"
)

func writeWorkbook(r report, w io.Writer) error {
	var sheets []spreadsheet.Table
	if r.WebhookOwners != nil {
		sheets = r.webhookSheets()
	} else {
		sheets = []spreadsheet.Table{r.accessSheet(), r.policiesSheet(), r.changesSheet(), r.aboutSheet()}
	}
	if r.Comparison != nil {
		sheets = slices.Insert(sheets, 0, r.Comparison.sheet())
	}
	if r.Absent {
		sheets = slices.Insert(sheets, 0, r.verdictSheet())
	}
	for i := range sheets {
		sheets[i].ContinuesLongText = true
	}
	return spreadsheet.WriteWorkbook(w, sheets...)
}

// accessRow is one person, with their access to each customer.
type accessRow struct {
	name, email, kind string
	// access is by the customer's index, and findings has the IDs of customers.
	access   map[int]string
	findings map[finding][]string
}

// accessSheet has people down and customers across.
func (r report) accessSheet() spreadsheet.Table {
	table := spreadsheet.Table{Name: "Access", Columns: spreadsheet.TextColumns("Name", "E-mail", "Kind")}
	for _, c := range r.Customers {
		table.Columns = append(table.Columns, spreadsheet.TableColumn{Heading: textfile.OneLine(c.ID)})
	}
	table.Columns = append(table.Columns, spreadsheet.TableColumn{Heading: "Findings"})

	// Most people are at few of the customers, so only one row at a time has a cell for each.
	rows, blank := r.accessRows(), make([]spreadsheet.Value, len(table.Columns))
	const firstCustomer = 3
	for i, c := range r.Customers {
		if !c.IsListRead {
			blank[firstCustomer+i].Text = "NOT READ"
		}
	}
	table.MoreRows = func(yield func([]spreadsheet.Value) bool) {
		cells := make([]spreadsheet.Value, len(blank))
		for _, row := range rows {
			copy(cells, blank)
			copy(cells, oneLineValues(row.name, row.email, row.kind))
			for i, access := range row.access {
				cells[firstCustomer+i].Text = textfile.OneLine(access)
			}
			cells[len(cells)-1].Text = row.describeFindings()
			if !yield(cells) {
				return
			}
		}
	}
	return table
}

// describeFindings has a line for each finding, with the customers at which it holds.
func (row accessRow) describeFindings() string {
	var lines []string
	for _, f := range slices.Sorted(maps.Keys(row.findings)) {
		lines = append(lines, textfile.OneLine(strings.Join(row.findings[f], ", "))+": "+f.describe())
	}
	return strings.Join(lines, "\n")
}

func (r report) accessRows() []*accessRow {
	rows := map[string]*accessRow{}
	// rowFor adds to the person's row what they have at one customer.
	rowFor := func(key string, customer int, access string) *accessRow {
		if rows[key] == nil {
			rows[key] = &accessRow{access: map[int]string{}, findings: map[finding][]string{}}
		}
		rows[key].access[customer] = strings.TrimPrefix(rows[key].access[customer]+"; "+access, "; ")
		return rows[key]
	}
	for i, c := range r.Customers {
		for _, e := range c.Entries {
			row := rowFor(e.KeyAcrossCustomers(), i, e.describeAccess())
			if row.name == "" || row.name == row.email {
				row.name, row.email, row.kind = nameOf(e.Row), e.Email, describeKind(e.Person)
			}
			for _, f := range e.Findings {
				row.findings[f] = append(row.findings[f], c.ID)
			}
		}
		for _, one := range c.Unlisted {
			row := rowFor(admin.NormalIdentifier(one.Principal), i, unlistedAccess)
			row.name, row.kind = one.Principal, "A group's member, or a former user"
		}
	}

	var sorted []*accessRow
	for _, key := range slices.Sorted(maps.Keys(rows)) {
		sorted = append(sorted, rows[key])
	}
	slices.SortStableFunc(sorted, func(a, b *accessRow) int { return cmp.Compare(strings.ToLower(a.name), strings.ToLower(b.name)) })
	return sorted
}

// policiesSheet has a row for each policy held, and one for each administrator who has no list of policies.
func (r report) policiesSheet() spreadsheet.Table {
	table := spreadsheet.Table{Name: "Policies", Columns: spreadsheet.TextColumns(
		"Customer", "Name", "E-mail", "Access", "Policy", "Service", "Scopes", "Added (UTC)", "Last change (UTC)", "Changed by", "Last sign-in (UTC)")}
	for _, c := range r.Customers {
		if !c.IsListRead {
			table.Rows = append(table.Rows, oneLineValues(c.ID, "", "", "NOT READ", "Unknown: see the sheet About"))
		}
		for _, e := range c.Entries {
			add := func(policy, service string, scopes []string) {
				cells := oneLineValues(c.ID, nameOf(e.Row), e.Email, e.describeAccess(), policy, service, strings.Join(scopes, ", "))
				table.Rows = append(table.Rows, append(cells, c.historyCells(e)...))
			}
			if len(e.Policies) == 0 {
				add(e.whyNoPolicies(), "", nil)
			}
			for _, p := range e.Policies {
				add(p.Name, *p.Service, p.Scopes)
			}
		}
		for _, one := range c.Unlisted {
			cells := oneLineValues(c.ID, one.Principal, "", unlistedAccess, "Unknown: those of their groups", "", "", "", "", "")
			table.Rows = append(table.Rows, append(cells, spreadsheet.Value{Time: one.Time}))
		}
	}
	return table
}

// historyCells has when the entry was added, when and by whom it was last changed, and its last sign-in.
func (c customer) historyCells(e entry) []spreadsheet.Value {
	timeOr := func(t time.Time, isKnown bool) spreadsheet.Value {
		return spreadsheet.Value{Time: t, Text: dateOr(t, isKnown)}
	}
	var changedBy string
	if change := e.LastChange; change != nil {
		changedBy = textfile.OneLine(c.describeActor(*change))
	}
	return []spreadsheet.Value{
		timeOr(e.CreatedAt, false), timeOr(e.changedAt(), c.IsLogRead), {Text: changedBy},
		timeOr(e.LastSignIn, e.AreSignInsKnown),
	}
}

// changesSheet has the log's changes to administrators, newest first.
func (r report) changesSheet() spreadsheet.Table {
	table := spreadsheet.Table{Name: "Changes", Columns: spreadsheet.TextColumns(
		"Time (UTC)", "Customer", "What", "Who", "By", "Access before", "Access after", "Citrix's event type")}
	var unread [][]spreadsheet.Value
	for _, c := range r.Customers {
		if !c.IsLogRead {
			unread = append(unread, oneLineValues("", c.ID, "NOT READ", "Unknown: see the sheet About"))
		}
		for _, change := range c.Changes {
			table.Rows = append(table.Rows, append([]spreadsheet.Value{{Time: change.Time}}, oneLineValues(
				c.ID, describeAction(change), c.names.Target(change), c.describeActor(change), change.AccessBefore, change.AccessAfter, change.EventType)...))
		}
	}
	slices.SortStableFunc(table.Rows, func(a, b []spreadsheet.Value) int { return b[0].Time.Compare(a[0].Time) })
	table.Rows = append(unread, table.Rows...)
	return table
}

// aboutSheet says when the workbook was made, what it covers, and how to read it.
func (r report) aboutSheet() spreadsheet.Table {
	table := spreadsheet.Table{Name: "About", Columns: spreadsheet.TextColumns("Topic", "Detail"), Rows: [][]spreadsheet.Value{
		{{Text: "Made (UTC)"}, {Time: r.MadeAt}},
		{{Text: "Changes since (UTC)"}, {Time: r.LogStart}},
	}}
	add := func(topic, detail string) { table.Rows = append(table.Rows, oneLineValues(topic, detail)) }
	add("Made by", "terraform-provider-subscriptions "+r.Version+", from Citrix Cloud's list of administrators and its system log.")
	add("Who is shown", cmp.Or(r.Person, "Every user, group, invitation and service principal."))
	for _, note := range r.notes() {
		add("Note", note)
	}
	for _, c := range r.Customers {
		if c.Err != nil {
			add("NOT READ: "+c.ID, c.describeFailure())
		} else {
			add("Customer "+c.ID, "Read in full. "+r.describeSignIns(c))
		}
	}
	add("Full", "They may do everything at that customer.")
	add("Custom", "They hold only the policies on the sheet Policies, within the scopes given there.")
	add("Invited, Expired", "They have not accepted their invitation, so they have no access yet. An expired one can no longer be accepted.")
	add("Groups", "Every member of a group has its access. Citrix does not list the members: the group's directory does.")
	add(unlistedAccess, "They signed in, and are no administrator now. They may be a group's member, or have been removed since.")
	add("Last change", "The newest record about them that names a person as its actor, or else the newest. The sheet Changes has them all.")
	add("none, unknown", `"none" means that the sources have no such event. "unknown" means that they cannot tell.`)
	return table
}
