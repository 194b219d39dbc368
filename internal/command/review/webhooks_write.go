package review

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/spreadsheet"
	"terraform-provider-subscriptions/internal/textfile"
)

// noWebhookLine stands for a customer whose list is empty, so that --compare can tell it from one that was not read.
type noWebhookLine struct {
	CustomerID string `json:"customer_id"`
	Vendor     string `json:"vendor"`
	None       bool   `json:"none"`
}

const assumedWebhookList = "Citrix does not document its list of webhooks, so it is assumed to be complete. A URL's path and any header are left out."

func (owner webhookOwner) describeFailure() string {
	if owner.Err == nil {
		return ""
	}
	return "Its webhooks are unknown. " + asSentences(owner.Err)
}

func describeEvent(event string) string {
	if event == "*.*" {
		return "every event"
	}
	return event
}

func (h webhook) describe() string {
	if h.Vendor == partnerVendor {
		return "Partner Center's registration, to " + h.URL
	}
	text := h.URL + ", ID " + h.ID
	if h.Description != nil {
		text += fmt.Sprintf(`, "%s"`, *h.Description)
	}
	if h.CreatedBy != nil {
		text += ", made by " + *h.CreatedBy
	}
	return text
}

func writeWebhooksTable(r report, w io.Writer) error {
	for _, owner := range r.WebhookOwners {
		writeWrapped(w, "", map[string]string{partnerVendor: "Partner Center tenant "}[owner.Vendor]+owner.ID)
		switch {
		case owner.Err != nil:
			writeWrapped(w, "  ", owner.describeFailure())
		case len(owner.Value) == 0:
			writeWrapped(w, "  ", "No webhook.")
		}
		for _, h := range owner.Value {
			writeWrapped(w, "  ", h.describe())
			writeWrapped(w, detailIndent, "Gets "+describeEvent(strings.Join(h.Events, ", ")))
		}
		fmt.Fprintln(w)
	}
	writeFooter(r, w, "")
	return nil
}

func writeWebhooksJSON(r report, w io.Writer) error {
	var lines []any
	for _, owner := range r.WebhookOwners {
		switch {
		case owner.Err != nil:
			lines = append(lines, failureLine{owner.ID, owner.describeFailure()})
		case len(owner.Value) == 0:
			lines = append(lines, noWebhookLine{owner.ID, owner.Vendor, true})
		}
		for _, h := range owner.Value {
			lines = append(lines, h)
		}
	}
	return writeLines(w, lines)
}

func webhookHeadings() []string {
	return []string{"customer_id", "vendor", "id", "url", "events", "description", "created_by", "error"}
}

// cells puts the events in one cell, with separator between them.
func (h webhook) cells(separator string) []spreadsheet.Value {
	var events []string
	for _, event := range h.Events {
		events = append(events, textfile.OneLine(event))
	}
	return slices.Concat(
		oneLineValues(h.CustomerID, h.Vendor, h.ID, h.URL),
		spreadsheet.TextValues(strings.Join(events, separator)),
		oneLineValues(textOf(h.Description), textOf(h.CreatedBy), ""),
	)
}

// webhookRows has a row for each webhook, and one for each customer that has none or was not read.
func (r report) webhookRows(eventSeparator string) (rows [][]spreadsheet.Value) {
	for _, owner := range r.WebhookOwners {
		if len(owner.Value) == 0 {
			url := map[bool]string{true: "none", false: "unknown"}[owner.Err == nil]
			rows = append(rows, oneLineValues(owner.ID, owner.Vendor, "", url, "", "", "", owner.describeFailure()))
		}
		for _, h := range owner.Value {
			rows = append(rows, h.cells(eventSeparator))
		}
	}
	return rows
}

func writeWebhooksCSV(r report, w io.Writer) error {
	return spreadsheet.WriteCSV(w, spreadsheet.Table{Columns: spreadsheet.TextColumns(webhookHeadings()...), Rows: r.webhookRows(" ")})
}

func (r report) webhookSheets() []spreadsheet.Table {
	about := spreadsheet.Table{Name: "About", Columns: spreadsheet.TextColumns("Topic", "Detail"), Rows: [][]spreadsheet.Value{
		{{Text: "Made (UTC)"}, {Time: r.MadeAt}},
		oneLineValues("Made by", "terraform-provider-subscriptions "+r.Version),
		oneLineValues("Events", "For Citrix, the type of object, a dot and the kind of change. A * means all."),
	}}
	for _, note := range r.notes() {
		about.Rows = append(about.Rows, oneLineValues("Note", note))
	}
	columns := spreadsheet.TextColumns("Customer or tenant", "Vendor", "ID", "Receiver", "Events", "Description", "Made by", "Problem")
	return []spreadsheet.Table{{Name: "Webhooks", Columns: columns, Rows: r.webhookRows("\n")}, about}
}
