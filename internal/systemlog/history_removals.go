package systemlog

// RemovalsOf returns the records that show the person removed, or their invitation withdrawn, newest first.
func (h History) RemovalsOf(person Person) (removals []Change) {
	for _, change := range h.Changes {
		if change.IsRemoval() && person.Is(change.Target) {
			removals = append(removals, change)
		}
	}
	return removals
}
