package queue

// RenameWhileClosed makes Shrink work as it does on Windows, with this function to rename the file.
func (q *Queue) RenameWhileClosed(rename func(from, to string) error) { q.renameClosed = rename }

// FailNextMapping makes the system refuse when bbolt next maps the open file, by giving it flags that contradict each other.
func (q *Queue) FailNextMapping() { q.db.MmapFlags = 0xf }
