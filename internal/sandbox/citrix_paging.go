package sandbox

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"strings"
	"time"
)

// cursor is a position in a list. A continuation token encodes one.
type cursor struct {
	Position int
	// EmptyPageServed says that the empty page before this position has been served.
	EmptyPageServed bool
	Query           string
	// Began is when the log's first page was read, and ListedCount is how many records the log had then.
	Began       time.Time `json:",omitzero"`
	ListedCount int       `json:",omitzero"`
}

// token encodes the cursor. It includes characters that must be escaped in a URL, to catch a client that does not.
func (c cursor) token() *string {
	content, _ := json.Marshal(c)
	return new("+RID:~a/b==#" + base64.StdEncoding.EncodeToString(content))
}

func parseCursor(token string) (cursor, error) {
	var c cursor
	if token == "" {
		return c, nil
	}
	encoded, found := strings.CutPrefix(token, "+RID:~a/b==#")
	content, err := base64.StdEncoding.DecodeString(encoded)
	if !found || err != nil || json.Unmarshal(content, &c) != nil || c.Position < 0 {
		return cursor{}, errors.New("the continuation token is not valid")
	}
	return c, nil
}

// pageBounds returns the bounds of the page at a cursor, and the token for the next page.
func (b Behaviour) pageBounds(at cursor, length, limit int) (from, to int, next *string) {
	from = min(at.Position, length)
	if b.EmptyPages && !at.EmptyPageServed {
		at.Position, at.EmptyPageServed = from, true
		return from, from, at.token()
	}
	to = min(from+min(limit, cmp.Or(b.PageSize, limit)), length)
	if to < length {
		at.Position, at.EmptyPageServed = to, false
		next = at.token()
	}
	return from, to, next
}

// page is how Citrix lists administrators and subscriptions.
type page[T any] struct {
	Items             []T     `json:"items"`
	ContinuationToken *string `json:"continuationToken"`
}
