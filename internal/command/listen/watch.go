package listen

import (
	"context"
	"crypto/sha256"
	"log/slog"
	"maps"
	"os"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/textfile"
)

// pollInterval is how often files are looked at. Kubernetes and Windows send no signal when one changes.
const pollInterval = time.Second

// readFile reads a file of up to limit bytes, and has it watched from then on.
type readFile func(path string, limit int) ([]byte, error)

// watcher loads the settings that come from files, and loads them again at SIGHUP or when one of their files changes.
// All settings are added before it runs.
type watcher struct {
	log      *slog.Logger
	settings []*watchedSetting
}

type watchedSetting struct {
	// name is the variable or flag that names the files.
	name string
	// load must leave the old value in effect if it fails.
	load func(readFile) error
	// loaded has the files as the last load found them, and polled as the last look did.
	loaded, polled fingerprints
}

// fingerprints has a hash of each file's content, by path. A file that cannot be read has that of no content.
type fingerprints map[string][sha256.Size]byte

// add loads a setting for the first time.
func (w *watcher) add(name string, load func(readFile) error) error {
	setting := &watchedSetting{name: name, load: load}
	w.settings = append(w.settings, setting)
	return setting.reload()
}

func (s *watchedSetting) reload() error {
	s.loaded, s.polled = fingerprints{}, nil
	return s.load(func(path string, limit int) ([]byte, error) {
		// The fingerprint comes first, so that a change during the load is seen at the next look.
		if _, isKnown := s.loaded[path]; !isKnown {
			s.loaded[path] = fingerprint(path)
		}
		return textfile.Read(path, limit)
	})
}

func fingerprint(path string) [sha256.Size]byte {
	var content []byte
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() { // a pipe cannot be read twice
		content, _ = textfile.Read(path, textfile.MaxBytes) // the load reports a failure
	}
	return sha256.Sum256(content)
}

// hasChanged waits for two looks to agree, so that a file is not loaded while it is being written.
func (s *watchedSetting) hasChanged() bool {
	before := s.polled
	s.polled = fingerprints{}
	for path := range s.loaded {
		s.polled[path] = fingerprint(path)
	}
	return !maps.Equal(s.polled, s.loaded) && maps.Equal(s.polled, before)
}

// run reloads until the context ends.
func (w *watcher) run(ctx context.Context, hangUps <-chan os.Signal) {
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-hangUps:
			w.log.Info("Reloaded", "settings", w.reload(func(*watchedSetting) bool { return true }))
		case <-ticker.C:
			if reloaded := w.reload((*watchedSetting).hasChanged); reloaded != nil {
				w.log.Info("Reloaded", "settings", reloaded)
			}
		}
	}
}

// reload loads the settings that are due, and returns the names of those that could be loaded.
func (w *watcher) reload(isDue func(*watchedSetting) bool) (reloaded []string) {
	for _, setting := range w.settings {
		if !isDue(setting) {
			continue
		}
		if err := setting.reload(); err != nil {
			w.log.Error("Could not reload a file, so its old value stays", "setting", setting.name, "reason", err)
		} else {
			reloaded = append(reloaded, setting.name)
		}
	}
	slices.Sort(reloaded)
	return reloaded
}
