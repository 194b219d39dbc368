package log

import (
	"bytes"
	"encoding/json"
	"fmt"
	"unicode"
	"unicode/utf8"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/spreadsheet"
	"terraform-provider-subscriptions/internal/systemlog"
)

// The values of --format.
const (
	JSON        = "json"
	CSV         = "csv"
	CloudEvents = "cloudevents"
)

// line has the keys of the data source's records. As there, what a record lacks is null.
type line struct {
	ID                 *string              `json:"id"`
	Timestamp          *string              `json:"timestamp"`
	EventType          *string              `json:"event_type"`
	Message            *string              `json:"message"`
	TargetID           *string              `json:"target_id"`
	TargetDisplayName  *string              `json:"target_display_name"`
	TargetEmail        *string              `json:"target_email"`
	TargetUserID       *string              `json:"target_user_id"`
	TargetType         *string              `json:"target_type"`
	ActorID            *string              `json:"actor_id"`
	ActorDisplayName   *string              `json:"actor_display_name"`
	ActorType          *string              `json:"actor_type"`
	AgentID            *string              `json:"agent_id"`
	ServiceProfileName *string              `json:"service_profile_name"`
	BeforeChanges      map[string]rest.Text `json:"before_changes"`
	AfterChanges       map[string]rest.Text `json:"after_changes"`
	CustomerID         string               `json:"customer_id"`
}

func lineOf(customerID string, r citrix.Record, details systemlog.Details) line {
	return line{
		ID: orNull(r.ID), Timestamp: orNull(details.Timestamp), EventType: orNull(r.EventType), Message: orNull(details.Message),
		TargetID: orNull(r.TargetID), TargetDisplayName: orNull(details.TargetDisplayName), TargetEmail: orNull(r.TargetEmail),
		TargetUserID: orNull(r.TargetUserID), TargetType: orNull(r.TargetType),
		ActorID: orNull(r.ActorID), ActorDisplayName: orNull(r.ActorDisplayName), ActorType: orNull(r.ActorType),
		AgentID: orNull(r.AgentID), ServiceProfileName: orNull(r.ServiceProfileName),
		BeforeChanges: details.BeforeChanges, AfterChanges: details.AfterChanges, CustomerID: customerID,
	}
}

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

func (l line) appendJSON(to *bytes.Buffer) error { return appendJSON(to, l) }

func appendJSON[T line | map[string]rest.Text](to *bytes.Buffer, value T) error {
	encoder := json.NewEncoder(to)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// csvHeader returns the start of a CSV file. Its columns are the keys of a line, and must stay as they are, since
// later runs append to the file.
func csvHeader() []byte {
	var header bytes.Buffer
	_ = spreadsheet.WriteCSVHeader(&header, spreadsheet.TextColumns( // a buffer takes every write
		"id", "timestamp", "event_type", "message", "target_id", "target_display_name", "target_email", "target_user_id", "target_type",
		"actor_id", "actor_display_name", "actor_type", "agent_id", "service_profile_name", "before_changes", "after_changes", "customer_id",
	))
	return header.Bytes()
}

// appendCSV leaves a cell blank for null, and writes the changes as JSON.
func (l line) appendCSV(to *bytes.Buffer) error {
	var row []spreadsheet.Value
	for _, text := range []*string{
		l.ID, l.Timestamp, l.EventType, l.Message, l.TargetID, l.TargetDisplayName, l.TargetEmail, l.TargetUserID, l.TargetType,
		l.ActorID, l.ActorDisplayName, l.ActorType, l.AgentID, l.ServiceProfileName,
	} {
		var cell spreadsheet.Value
		if text != nil {
			cell.Text = *text
		}
		row = append(row, cell)
	}
	for _, changes := range []map[string]rest.Text{l.BeforeChanges, l.AfterChanges} {
		var text bytes.Buffer
		if changes != nil {
			if err := appendJSON(&text, changes); err != nil {
				return err
			}
		}
		row = append(row, spreadsheet.Value{Text: string(bytes.TrimSpace(text.Bytes()))})
	}
	return spreadsheet.WriteCSVRows(to, append(row, spreadsheet.Value{Text: l.CustomerID}))
}

// escapeControls makes records safe for a terminal. Unlike textfile.OneLine it loses nothing, so JSON keeps its meaning.
func escapeControls(text []byte) []byte {
	var escaped []byte
	for _, r := range string(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))) {
		if r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) {
			escaped = fmt.Appendf(escaped, `\u%04x`, r)
		} else {
			escaped = utf8.AppendRune(escaped, r)
		}
	}
	return escaped
}
