package tenant

import (
	"slices"
	"strings"
	"sync"
)

// Notes carries values from one call to a later call of the same plan, where Terraform
// passes no private state between them. A nil Notes keeps nothing.
type Notes struct {
	mu     sync.Mutex
	values map[Topic][]string
}

// Topic names a list of values in the notes.
type Topic struct{ Name, Key string }

// Add appends values to a topic.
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

// Get returns a topic's values.
func (n *Notes) Get(topic Topic) []string {
	if n == nil {
		return nil
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clone(n.values[topic])
}

// NewUcOid is the topic under which an administrator's refresh or update says which ucOid has replaced this one.
func NewUcOid(old string) Topic { return Topic{"new ucOid", strings.ToLower(old)} }
