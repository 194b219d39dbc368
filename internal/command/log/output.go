package log

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/diskfile"
	"terraform-provider-subscriptions/internal/systemlog"
)

const writeSize = 64 << 10

// line has the keys of the data source's records. As there, what a record lacks is null.
type line struct {
	ID                 *string              `json:"id"`
	Timestamp          string               `json:"timestamp"`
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
}

func lineOf(r citrix.Record, details systemlog.Details) line {
	return line{
		ID: orNull(r.ID), Timestamp: details.Timestamp, EventType: orNull(r.EventType), Message: orNull(details.Message),
		TargetID: orNull(r.TargetID), TargetDisplayName: orNull(details.TargetDisplayName), TargetEmail: orNull(r.TargetEmail),
		TargetUserID: orNull(r.TargetUserID), TargetType: orNull(r.TargetType),
		ActorID: orNull(r.ActorID), ActorDisplayName: orNull(r.ActorDisplayName), ActorType: orNull(r.ActorType),
		AgentID: orNull(r.AgentID), ServiceProfileName: orNull(r.ServiceProfileName),
		BeforeChanges: details.BeforeChanges, AfterChanges: details.AfterChanges,
	}
}

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

func unreadableRecord(details systemlog.Details, err error) error {
	return fmt.Errorf("cannot read the record of %s: %w. Give Citrix's support that time. "+
		"To read what follows it, use --start, and a new file for any --cursor", details.Timestamp, err)
}

// outputFile is the part of *os.File that an output uses.
type outputFile interface {
	Name() string
	Stat() (os.FileInfo, error)
	Sync() error
}

// output writes records as JSON lines.
type output struct {
	to     io.Writer
	locale string
	buffer bytes.Buffer

	// file is nil unless the output is a regular file, and size is what that held before this run.
	file outputFile
	size int64
	// syncErr is kept because Linux reports lost data only once, and lets the next sync succeed.
	syncErr error
}

func newOutput(to io.Writer, locale string) *output {
	o := &output{to: to, locale: locale}
	if file, ok := to.(outputFile); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			o.file, o.size = file, info.Size()
		}
	}
	return o
}

// startOnNewLine keeps the first record apart from a line that a kill or a full disk has torn. If the file cannot be
// read, it assumes such a line, since a blank line loses nothing.
func (o *output) startOnNewLine() {
	if o.size > 0 && !diskfile.EndsInNewline(o.file.Name(), o.size) {
		o.buffer.WriteByte('\n')
	}
}

// write returns once every record is written. Each write holds whole lines, so a kill between two tears none.
func (o *output) write(records []citrix.Record) error {
	encoder := json.NewEncoder(&o.buffer)
	encoder.SetEscapeHTML(false)
	for i, record := range records {
		details, err := systemlog.DetailsOf(record, o.locale)
		if err != nil {
			return unreadableRecord(details, err)
		}
		if err := encoder.Encode(lineOf(record, details)); err != nil {
			return err
		}
		if o.buffer.Len() >= writeSize || i == len(records)-1 {
			if _, err := o.buffer.WriteTo(o.to); err != nil {
				return outputError(err)
			}
		}
	}
	return nil
}

// sync puts what has been written on the disk, if the output is a regular file.
func (o *output) sync() error {
	if o.file != nil && o.syncErr == nil {
		if err := o.file.Sync(); err != nil {
			o.syncErr = outputError(err)
		}
	}
	return o.syncErr
}

func outputError(err error) error {
	return fmt.Errorf("cannot write the output: %w. Check the program or the disk that takes it, and run log again", err)
}
