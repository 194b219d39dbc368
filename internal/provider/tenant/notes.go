package tenant

import (
	"slices"
	"strings"
	"sync"
)

// Notes passes values from one call to a later call in the same run, where private state cannot: between two
// resources, or from validation to the plan. A nil Notes stores nothing.
type Notes struct {
	mu     sync.Mutex
	values map[Topic][]string
}

// Topic identifies a list of values in Notes. Name says what the values are, and Key which object they are about.
type Topic struct{ Name, Key string }

// Add appends values to the list with this key.
func (n *Notes) Add(topic Topic, values ...string) {
	if n == nil {
		return
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.values == nil {
		n.values = map[Topic][]string{}
	}
	n.values[topic] = append(n.values[topic], values...)
}

// Get returns the list with this key.
func (n *Notes) Get(topic Topic) []string {
	if n == nil {
		return nil
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clone(n.values[topic])
}

// NewUcOid is where the administrator resource records the ucOid that has replaced an old one, for the exclusive
// resource to read. An invitation gets a new ucOid when it is accepted or sent again.
func NewUcOid(old string) Topic { return Topic{"new ucOid", strings.ToLower(old)} }
