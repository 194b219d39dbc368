package textfile

import (
	"errors"
	"fmt"
	"io"
	"os"
)

// MaxBytes is the default size limit for Read. It keeps a path that names the wrong file from filling memory.
const MaxBytes = 16 << 20

// Read returns a file's content, or an error if the file is larger than limit. Its errors omit the path, because a
// user may have put the secret itself where its path belongs.
func Read(path string, limit int) ([]byte, error) {
	var content []byte
	file, err := os.Open(path) //nolint:gosec // the user names the file
	if err == nil {
		content, err = io.ReadAll(io.LimitReader(file, int64(limit)+1))
		_ = file.Close()
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("it must be the path of a readable file: %w", errors.Unwrap(err))
	case len(content) > limit:
		return nil, fmt.Errorf("the file is over the limit of %d MiB", limit>>20)
	default:
		return content, nil
	}
}
