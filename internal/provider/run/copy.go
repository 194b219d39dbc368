package run

import (
	"encoding/json"
	"errors"
)

// CopiedPrivate is the private state of one resource instance, as it is made ready for a rehearsal.
type CopiedPrivate struct {
	// OwnerID is the customer or tenant. It is empty if the instance had no private state.
	OwnerID string
	keys    map[string][]byte
}

// CopyPrivate reads private state as a state file holds it, and marks it so that Begin accepts the resource only in a
// rehearsal. The private state may be empty.
func CopyPrivate(private []byte) (CopiedPrivate, error) {
	var keys map[string][]byte
	var recorded owner
	if len(private) > 0 && json.Unmarshal(private, &keys) != nil {
		return CopiedPrivate{}, errors.New("its private state is damaged")
	}
	if stored := keys[string(ownerKey)]; len(stored) > 0 && json.Unmarshal(stored, &recorded) != nil {
		return CopiedPrivate{}, errors.New("the owner in its private state is damaged")
	}
	if keys == nil {
		keys = map[string][]byte{}
	}
	// Loopback is what makes releases up to 0.3.0 refuse the copy at the real service.
	keys[string(ownerKey)], _ = json.Marshal(owner{ID: recorded.ID, Loopback: true, Rehearsal: true})
	return CopiedPrivate{recorded.ID, keys}, nil
}

// ForgetURL drops the digest of a write-only URL, so that the next refresh takes the URL that it finds for that one.
func (c CopiedPrivate) ForgetURL() { delete(c.keys, string(URLDigestKey)) }

// Bytes returns the private state for a state file.
func (c CopiedPrivate) Bytes() []byte {
	private, _ := json.Marshal(c.keys) // a map of strings to bytes always encodes
	return private
}
