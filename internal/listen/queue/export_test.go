package queue

// RenameWhileClosed makes Shrink work as it does on Windows, with this function to rename the file.
func (q *Queue) RenameWhileClosed(rename func(from, to string) error) { q.renameClosed = rename }
