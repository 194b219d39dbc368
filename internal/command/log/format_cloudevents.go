package log

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"net/url"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/cloudevent"
	"terraform-provider-subscriptions/internal/textfile"
)

// appendCloudEvent writes the line of a record as listen writes an event.
func (l line) appendCloudEvent(r citrix.Record, to *bytes.Buffer) error {
	var data bytes.Buffer
	if err := l.appendJSON(&data); err != nil {
		return err
	}
	// A record may have no ID of its own, and its line depends on --locale.
	key, err := fingerprintOf(r)
	if err != nil {
		return err
	}
	source := "/citrix/" + url.PathEscape(strings.ToLower(l.CustomerID))
	event := cloudevent.Event{
		SpecVersion: cloudevent.SpecVersion, Source: source, DataContentType: "application/json", Data: bytes.TrimSpace(data.Bytes()),
		Type:    "com.citrix.cloud.systemlog." + strings.NewReplacer("/", ".", ":", ".").Replace(cmp.Or(textfile.OneLine(r.EventType), "unrecognized")),
		Subject: textfile.OneLine(cmp.Or(r.TargetID, r.TargetEmail, r.TargetUserID, *cmp.Or(l.TargetDisplayName, new("")))),
	}
	if !r.Undated {
		event.Time = r.Timestamp.UTC()
	}
	event.ID = fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%s %s %x", source, event.Time.Format(time.RFC3339Nano), key.hash)))
	text, err := event.Line()
	to.Write(text)
	return err
}
