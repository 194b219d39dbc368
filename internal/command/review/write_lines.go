package review

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/spreadsheet"
	"terraform-provider-subscriptions/internal/textfile"
)

// line is one administrator of one customer, in JSON. Its keys are those of the administrators data source, and more.
type line struct {
	CustomerID          string       `json:"customer_id"`
	ID                  *string      `json:"id"`
	UserID              *string      `json:"user_id"`
	AdminID             string       `json:"admin_id"`
	Type                *string      `json:"type"`
	ProviderType        *string      `json:"provider_type"`
	MergedProviderTypes []string     `json:"merged_provider_types"`
	Email               *string      `json:"email"`
	ExternalProviderID  *string      `json:"external_provider_id"`
	ExternalUserID      *string      `json:"external_user_id"`
	FirstName           *string      `json:"first_name"`
	LastName            *string      `json:"last_name"`
	DisplayName         *string      `json:"display_name"`
	AccessType          *string      `json:"access_type"`
	Status              string       `json:"status"`
	IsCaller            *bool        `json:"is_caller"`
	CreatedAt           *string      `json:"created_at"`
	UpdatedAt           *string      `json:"updated_at"`
	Policies            []linePolicy `json:"policies"`
	LastChange          *lineChange  `json:"last_change"`
	LastSignIn          *string      `json:"last_sign_in"`
	Findings            []finding    `json:"findings"`
	// CustomerTotal lets --compare tell whether a file has all of a customer's lines.
	CustomerTotal int `json:"customer_total,omitempty"`
}

type linePolicy struct {
	Name    string   `json:"name"`
	Service *string  `json:"service_name"`
	Scopes  []string `json:"scopes"`
}

type lineChange struct {
	Timestamp string  `json:"timestamp"`
	EventType string  `json:"event_type"`
	Actor     *string `json:"actor"`
}

// failureLine stands before the lines of a customer that could not be read in full.
type failureLine struct {
	CustomerID string `json:"customer_id"`
	Error      string `json:"error"`
}

func writeJSON(r report, w io.Writer) error {
	var lines []any
	for _, c := range r.Customers {
		if c.Err != nil {
			lines = append(lines, failureLine{c.ID, c.describeFailure()})
		}
		for _, e := range c.Entries {
			lines = append(lines, c.lineOf(e))
		}
	}
	return writeLines(w, lines)
}

// writeLines writes each value, of whichever type of line, as a line of JSON.
func writeLines(w io.Writer, lines []any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	for _, line := range lines {
		if err := encoder.Encode(line); err != nil {
			return err
		}
	}
	return nil
}

func (c customer) lineOf(e entry) line {
	l := line{
		CustomerID: c.ID, ID: orNull(e.UcOid), UserID: orNull(e.UserID), AdminID: e.AdminID(),
		Type: orNull(e.Type), ProviderType: orNull(e.ProviderType), MergedProviderTypes: e.MergedProviderTypes,
		Email: orNull(e.Email), ExternalProviderID: orNull(e.ExternalProviderID), ExternalUserID: orNull(e.ExternalUserID),
		FirstName: orNull(e.FirstName), LastName: orNull(e.LastName), DisplayName: orNull(e.DisplayName),
		AccessType: orNull(e.AccessType), Status: e.Status, IsCaller: e.IsCaller,
		CreatedAt: orNull(formatTime(e.CreatedAt)), UpdatedAt: orNull(formatTime(e.UpdatedAt)),
		LastSignIn: orNull(formatTime(e.LastSignIn)), Findings: e.Findings, CustomerTotal: c.Total,
	}
	if e.Policies != nil {
		l.Policies = []linePolicy{}
	}
	for _, p := range e.Policies {
		l.Policies = append(l.Policies, linePolicy(p))
	}
	if change := e.LastChange; change != nil {
		l.LastChange = &lineChange{formatTime(change.Time), change.EventType, orNull(c.names.Actor(*change))}
	}
	return l
}

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

func formatTime(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.RFC3339)
}

func csvHeadings() []string {
	return []string{
		"customer_id", "id", "user_id", "admin_id", "type", "provider_type", "merged_provider_types", "email", "external_provider_id",
		"external_user_id", "first_name", "last_name", "display_name", "access_type", "status", "is_caller", "created_at", "updated_at",
		"policies", "last_change_timestamp", "last_change_event_type", "last_change_actor", "last_sign_in", "findings", "error",
	}
}

// writeCSV writes the facts of writeJSON. A blank cell cannot tell no policies from unknown ones, so those are in words.
func writeCSV(r report, w io.Writer) error {
	table := spreadsheet.Table{Columns: spreadsheet.TextColumns(csvHeadings()...)}
	for _, c := range r.Customers {
		if c.Err != nil {
			texts := make([]string, len(table.Columns))
			texts[0], texts[len(texts)-1] = c.ID, c.describeFailure()
			table.Rows = append(table.Rows, oneLineValues(texts...))
		}
		for _, e := range c.Entries {
			table.Rows = append(table.Rows, c.csvRowOf(e))
		}
	}
	return spreadsheet.WriteCSV(w, table)
}

func (c customer) csvRowOf(e entry) []spreadsheet.Value {
	var isCaller, changedAt, eventType, actor string
	if e.IsCaller != nil {
		isCaller = strconv.FormatBool(*e.IsCaller)
	}
	if change := e.LastChange; change != nil {
		changedAt, eventType, actor = formatTime(change.Time), change.EventType, c.names.Actor(*change)
	}
	policies := describePolicies(e.Policies)
	if policies == "" {
		policies = e.whyNoPolicies()
	}
	return oneLineValues(
		c.ID, e.UcOid, e.UserID, e.AdminID(), e.Type, e.ProviderType, strings.Join(e.MergedProviderTypes, " "), e.Email, e.ExternalProviderID,
		e.ExternalUserID, e.FirstName, e.LastName, e.DisplayName, e.AccessType, e.Status, isCaller, formatTime(e.CreatedAt), formatTime(e.UpdatedAt),
		policies, changedAt, eventType, actor, formatTime(e.LastSignIn), strings.Trim(fmt.Sprint(e.Findings), "[]"), "")
}

// oneLineValues returns cells with no control character, as a CSV file may be printed to a terminal.
func oneLineValues(texts ...string) []spreadsheet.Value {
	for i, text := range texts {
		texts[i] = textfile.OneLine(text)
	}
	return spreadsheet.TextValues(texts...)
}
