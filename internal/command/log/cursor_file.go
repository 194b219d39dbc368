package log

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/gofrs/flock"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/diskfile"
)

// cursorFile is the file of a cursor, which this run alone may use.
type cursorFile struct {
	path string
	// lock is on a second file, because each save replaces the cursor's own. The system releases it when the process
	// ends, so a killed run blocks no later one.
	lock *flock.Flock
}

// unsafeInFileName matches each character that some system treats specially, and the names of Windows's devices.
var unsafeInFileName = regexp.MustCompile(`[^a-z0-9_-]|^(con|prn|aux|nul|com\d|lpt\d)$`)

// cursorPath returns the file of a customer's cursor. Its name in --cursor-dir must never change, or a later release
// would start anew. It is in lower case, as IDs are the same in any.
func (o Options) cursorPath(customerID string) string {
	if o.CursorDir == "" {
		return o.CursorFile
	}
	name := unsafeInFileName.ReplaceAllStringFunc(strings.ToLower(customerID), func(unsafe string) string { return fmt.Sprintf("+%x+", unsafe) })
	return filepath.Join(o.CursorDir, name+".cursor")
}

func lockCursorFile(path string) (*cursorFile, error) {
	// Through a link, two runs would take different locks, and a save would replace the link.
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	} else if target, err := os.Readlink(path); err == nil {
		// Its disk may not be mounted. A new cursor would skip the records since the real one's start.
		return nil, fmt.Errorf("the cursor %s is a link to %s, which cannot be found. Restore that file, or remove the link to start anew", path, target)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("the cursor %s is not a regular file. Give --cursor a file's name, such as citrix-log.cursor", path)
	}
	f := &cursorFile{path: path, lock: flock.New(path + ".lock")}
	locked, err := f.lock.TryLock()
	if err != nil {
		return nil, advice.After(fmt.Errorf("cannot lock the cursor: %w", err), "Check that its folder exists, and that this user can write there.")
	}
	if !locked {
		return nil, fmt.Errorf("another run is using the cursor %s. Wait for it to end, or use another cursor", path)
	}
	return f, nil
}

// unlock leaves the lock's file in place. If it were removed, two runs could each lock a file of that name.
func (f *cursorFile) unlock() { _ = f.lock.Unlock() }

// load returns an error that matches os.ErrNotExist if there is no cursor yet.
func (f *cursorFile) load() (*cursor, error) {
	content, err := os.ReadFile(f.path)
	if err != nil {
		return nil, advice.After(fmt.Errorf("cannot read the cursor: %w", err), "Check that this user may read it.")
	}
	c, err := decodeCursor(content)
	switch {
	case errors.Is(err, errNewerVersion):
		return nil, advice.After(fmt.Errorf("the cursor %s %w", f.path, err), "Run that release, or use another cursor.")
	case err != nil:
		return nil, advice.After(fmt.Errorf("the cursor %s is damaged, and was left as it is: %w", f.path, err), "Restore a copy, or move it away and "+
			"run once with --start 15 minutes before the last record that you have. Either may repeat records.")
	}
	return c, nil
}

func (f *cursorFile) save(c *cursor) error {
	content, err := encodeCursor(c)
	if err == nil {
		err = diskfile.Replace(f.path, content)
	}
	if err != nil {
		return advice.After(fmt.Errorf("cannot save the cursor: %w", err), "Check the space and the permissions in its folder. The next run may repeat records.")
	}
	return nil
}
