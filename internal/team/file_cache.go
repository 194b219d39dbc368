package team

import (
	"crypto/sha256"
	"sync"
)

// FileCache parses each team file once, however many customers share it. Its zero value is ready for use.
type FileCache struct {
	mu    sync.Mutex
	files map[fileKey]func() (File, error)
}

type fileKey struct {
	name    string
	content [sha256.Size]byte
}

// ReadFile is the package's ReadFile. Callers share the File, and must not change it.
func (c *FileCache) ReadFile(name string, content []byte) (File, error) {
	key := fileKey{name, sha256.Sum256(content)}
	c.mu.Lock()
	if c.files == nil {
		c.files = map[fileKey]func() (File, error){}
	}
	read := c.files[key]
	if read == nil {
		read = sync.OnceValues(func() (File, error) { return ReadFile(name, content) })
		c.files[key] = read
	}
	c.mu.Unlock()
	return read()
}
