package listen

import (
	"fmt"
	"io"
	"sync"
	"time"
)

// maxLogBytes is how much of the log waits for a reader who has stopped reading.
const maxLogBytes = 4 << 20

// LogWriter passes lines on in the background, so that a log which nobody reads holds up no callback.
type LogWriter struct {
	out io.Writer

	mu      sync.Mutex
	waiting []byte
	dropped int
	// idle is closed once all is written. It is nil while nothing is being written.
	idle chan struct{}
}

// NewLogWriter returns a writer that never blocks.
func NewLogWriter(out io.Writer) *LogWriter { return &LogWriter{out: out} }

// Write takes one line. If too many wait, it drops it, and says so later.
func (w *LogWriter) Write(line []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.waiting) >= maxLogBytes {
		w.dropped++
		return len(line), nil
	}
	if w.waiting = append(w.waiting, line...); w.idle == nil {
		w.idle = make(chan struct{})
		go w.drain()
	}
	return len(line), nil
}

func (w *LogWriter) drain() {
	for lines := w.take(); lines != nil; lines = w.take() {
		_, _ = w.out.Write(lines) // there is nowhere to say that the log has failed
		// Under load, this lets many lines share one write.
		time.Sleep(2 * time.Millisecond)
	}
}

func (w *LogWriter) take() (lines []byte) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if lines, w.waiting = w.waiting, nil; w.dropped > 0 {
		lines = fmt.Appendf(lines, "level=WARN msg=\"Dropped log lines, as nobody read them\" lines=%d\n", w.dropped)
		w.dropped = 0
	}
	if lines == nil {
		close(w.idle)
		w.idle = nil
	}
	return lines
}

// Flush waits a moment for all lines to be written.
func (w *LogWriter) Flush() {
	w.mu.Lock()
	idle := w.idle
	w.mu.Unlock()
	if idle != nil {
		select {
		case <-idle:
		case <-time.After(time.Second):
		}
	}
}
