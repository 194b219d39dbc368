package citrix

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
)

const timestampField = "utcTimestamp"

// Record is one entry of the system log. Its ID can be empty, and two records can have the same timestamp.
type Record struct {
	ID                 string    `json:"recordId"`
	Timestamp          rest.Time `json:"utcTimestamp"`
	EventType          string    `json:"eventType"`
	TargetID           string    `json:"targetId"`
	TargetDisplayName  string    `json:"targetDisplayName"`
	TargetEmail        string    `json:"targetEmail"`
	TargetUserID       string    `json:"targetUserId"`
	TargetType         string    `json:"targetType"`
	ActorID            string    `json:"actorId"`
	ActorDisplayName   string    `json:"actorDisplayName"`
	ActorType          string    `json:"actorType"`
	AgentID            string    `json:"agentId"`
	ServiceProfileName string    `json:"serviceProfileName"`
	BeforeChanges      TextMap   `json:"beforeChanges"`
	AfterChanges       TextMap   `json:"afterChanges"`
	// Message has a text for each locale.
	Message TextMap `json:"message"`

	// OddFields names the fields that had an unexpected shape. One that should have been text holds its JSON.
	OddFields []string `json:"-"`
	// Undated says that the record has no readable time. Its Timestamp is zero in a page, and an estimate in a search.
	Undated bool `json:"-"`
}

// plainRecord is a Record without its UnmarshalJSON.
type plainRecord Record

// UnmarshalJSON implements json.Unmarshaler. It takes any value, so that one odd record cannot fail its page.
func (r *Record) UnmarshalJSON(raw []byte) error {
	if json.Unmarshal(raw, (*plainRecord)(r)) != nil {
		r.decodeEachField(raw)
	}
	r.noteOddFields()
	return nil
}

// noteOddFields finds the fields that were decoded without an error, but are missing or of an unexpected shape.
func (r *Record) noteOddFields() {
	if r.Undated = r.Timestamp.IsZero(); r.Undated {
		r.OddFields = append(r.OddFields, timestampField)
	}
	for name, value := range map[string]TextMap{"beforeChanges": r.BeforeChanges, "afterChanges": r.AfterChanges, "message": r.Message} {
		if value.IsOdd() {
			r.OddFields = append(r.OddFields, name)
		}
	}
	slices.Sort(r.OddFields)
}

// decodeEachField reads what it can of a record that cannot be decoded as a whole.
func (r *Record) decodeEachField(raw []byte) {
	*r = Record{}
	var fields map[string]json.RawMessage
	if json.Unmarshal(raw, &fields) != nil {
		r.AfterChanges.RawMessage = slices.Clone(raw)
		return
	}
	decodes := func(name string, value any) bool {
		field, err := json.Marshal(map[string]any{name: value})
		return err == nil && json.Unmarshal(field, (*plainRecord)(r)) == nil
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if !decodes(name, fields[name]) && !strings.EqualFold(name, timestampField) && decodes(name, string(fields[name])) {
			r.OddFields = append(r.OddFields, strings.ToLower(name[:1])+name[1:])
		}
	}
}

// TextMap is a JSON object that is decoded only when it is wanted: these are
// most of a record's bytes, and a search throws most records away.
type TextMap struct{ json.RawMessage }

// IsOdd reports whether the value is neither an object nor null.
func (m TextMap) IsOdd() bool {
	return len(m.RawMessage) > 0 && m.RawMessage[0] != '{' && m.RawMessage[0] != 'n'
}

// Map decodes the object, also from inside a string. It is nil for null, "" and []. Any other value is given as text
// under oddKey.
func (m TextMap) Map(oddKey string) map[string]rest.Text {
	var text rest.Text
	var decoded map[string]rest.Text
	switch {
	case json.Unmarshal(m.RawMessage, &decoded) == nil:
		return decoded
	case json.Unmarshal(m.RawMessage, &text) != nil, text == "", text == "[]":
		return nil
	case json.Unmarshal([]byte(text), &decoded) == nil:
		return decoded
	default:
		return map[string]rest.Text{oddKey: text}
	}
}
