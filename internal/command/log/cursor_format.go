package log

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/systemlog"
)

// cursorVersion must rise with any change to storedCursor or fingerprintOf. Earlier versions must stay readable.
const cursorVersion = 2

var errNewerVersion = errors.New("was written by a newer release")

// storedCursor is the content of a cursor file.
type storedCursor struct {
	Version  int            `json:"version"`
	Customer string         `json:"customer"`
	Filter   Filter         `json:"filter"`
	Start    time.Time      `json:"start"`
	Printed  []storedRecord `json:"printed"`

	// Version 2 added these. They are left out when empty, so that the checksum of version 1 still matches.
	Service       service                     `json:"service,omitempty"`
	Provisional   bool                        `json:"provisional,omitempty"`
	KnownIDs      map[systemlog.Role][]string `json:"known_ids,omitempty"`
	Writing       bool                        `json:"writing,omitempty"`
	BeforeSandbox *storedCursor               `json:"before_sandbox,omitempty"`

	// Checksum finds damage that leaves valid JSON, such as a changed digit in Start, which would skip records.
	Checksum string `json:"checksum"`
}

type storedRecord struct {
	Time  time.Time `json:"time"`
	Hash  string    `json:"hash"`
	Count int       `json:"count"`
}

// checksum covers the values and not their layout, so a change of line endings does no harm.
func (s storedCursor) checksum() (string, error) {
	s.Checksum = ""
	hash := sha256.New()
	err := json.NewEncoder(hash).Encode(s)
	return hex.EncodeToString(hash.Sum(nil)), err
}

func (c *cursor) stored() *storedCursor {
	stored := &storedCursor{
		Version: cursorVersion, Customer: c.customer, Filter: c.filter, Start: c.start.UTC(), Printed: make([]storedRecord, 0, len(c.printed)),
		Service: c.service, Provisional: c.provisional, KnownIDs: c.knownIDs, Writing: c.writing,
	}
	for key, count := range c.printed {
		stored.Printed = append(stored.Printed, storedRecord{time.Unix(0, key.unixNano).UTC(), hex.EncodeToString(key.hash[:]), count})
	}
	slices.SortFunc(stored.Printed, func(a, b storedRecord) int { return cmp.Or(a.Time.Compare(b.Time), cmp.Compare(a.Hash, b.Hash)) })
	if c.beforeSandbox != nil {
		stored.BeforeSandbox = c.beforeSandbox.stored()
	}
	return stored
}

func encodeCursor(c *cursor) (content []byte, err error) {
	stored := c.stored()
	if stored.Checksum, err = stored.checksum(); err != nil {
		return nil, err
	}
	content, err = json.Marshal(stored)
	return append(content, '\n'), err
}

func decodeCursor(content []byte) (*cursor, error) {
	content = bytes.TrimSpace(bytes.TrimPrefix(content, []byte("\ufeff")))
	if len(content) == 0 {
		return nil, errors.New("it is empty")
	}
	var stored storedCursor
	// A value of the wrong type does not stop the decoding, so the version of a later format is still read.
	err := json.Unmarshal(content, &stored)
	if stored.Version > cursorVersion {
		return nil, fmt.Errorf("%w, in version %d of the format", errNewerVersion, stored.Version)
	}
	if err != nil || stored.Version < 1 {
		return nil, errors.New("it is not the JSON of a cursor")
	}
	if sum, err := stored.checksum(); err != nil || sum != stored.Checksum {
		return nil, errors.New("its checksum does not match")
	}
	return stored.cursor()
}

func (s storedCursor) cursor() (c *cursor, err error) {
	c = newCursor(owner{s.Customer, s.Filter.normalized(), s.Service}, s.Start)
	c.provisional, c.knownIDs, c.writing = s.Provisional, s.KnownIDs, s.Writing
	for _, record := range s.Printed {
		key := fingerprint{unixNano: record.Time.UnixNano()}
		hash, err := hex.DecodeString(record.Hash)
		if err != nil || len(hash) != len(key.hash) {
			return nil, errors.New("a record's hash is invalid")
		}
		copy(key.hash[:], hash)
		c.printed[key] = record.Count
	}
	if s.BeforeSandbox != nil {
		c.beforeSandbox, err = s.BeforeSandbox.cursor()
	}
	return c, err
}
