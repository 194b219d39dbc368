package queue

import (
	"os"

	"go.etcd.io/bbolt"
)

// database is a bbolt database that is open for writing, with what is needed to notice that its file was changed.
type database struct {
	*bbolt.DB
	file     *os.File
	identity os.FileInfo
	// size is the file's size when it was last checked.
	size int64
}

func openDatabase(path string) (*database, error) {
	db := &database{}
	// Do not store the list of free pages. It is long after a backlog, and would be written again with every event.
	options := &bbolt.Options{Timeout: lockTimeout, NoFreelistSync: true, FreelistType: bbolt.FreelistMapType, OpenFile: keepFile(&db.file)}
	var err error
	if db.DB, err = bbolt.Open(path, 0o600, options); err != nil {
		return nil, err
	}
	if db.identity, err = db.file.Stat(); err != nil {
		_ = db.Close()
		return nil, err
	}
	db.size = db.identity.Size()
	return db, nil
}

// keepFile returns a function with which bbolt opens its file, and which also stores that file in kept.
func keepFile(kept **os.File) func(string, int, os.FileMode) (*os.File, error) {
	return func(name string, flag int, mode os.FileMode) (_ *os.File, err error) {
		*kept, err = os.OpenFile(name, flag, mode) //nolint:gosec // the user names the folder
		return *kept, err
	}
}
