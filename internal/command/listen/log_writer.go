package listen

import (
	"fmt"
	"io"
	"sync"
	"time"
)

// maxLogBytes is how much of the log is buffered while its reader is not reading.
const maxLogBytes = 4 << 20

// LogWriter writes log lines in the background, so that a full pipe on standard error cannot delay a callback.
type LogWriter struct {
	out io.Writer

	mu      sync.Mutex
	pending []byte
	dropped int
	// idle is closed when all pending lines have been written. It is nil while there is nothing to write.
	idle chan struct{}
}

// NewLogWriter returns a writer that never blocks.
func NewLogWriter(out io.Writer) *LogWriter { return &LogWriter{out: out} }

// Write buffers one line. If the buffer is full, it drops the line, and the number of dropped lines is logged later.
func (w *LogWriter) Write(line []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.pending) >= maxLogBytes {
		w.dropped++
		return len(line), nil
	}
	if w.pending = append(w.pending, line...); w.idle == nil {
		w.idle = make(chan struct{})
		go w.writePending()
	}
	return len(line), nil
}

func (w *LogWriter) writePending() {
	for lines := w.takePending(); lines != nil; lines = w.takePending() {
		_, _ = w.out.Write(lines) // a failure of the log itself cannot be reported anywhere
		// Under load, this lets many lines share one write.
		time.Sleep(2 * time.Millisecond)
	}
}

func (w *LogWriter) takePending() (lines []byte) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if lines, w.pending = w.pending, nil; w.dropped > 0 {
		lines = fmt.Appendf(lines, "level=WARN msg=\"Dropped log lines, as nobody read them\" lines=%d\n", w.dropped)
		w.dropped = 0
	}
	if lines == nil {
		close(w.idle)
		w.idle = nil
	}
	return lines
}

// Flush waits up to a second for all pending lines to be written.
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
