package log

import (
	"fmt"
	"time"

	"terraform-provider-subscriptions/internal/systemlog"
)

const redrawInterval = 200 * time.Millisecond

// progress keeps one line on a terminal up to date. It uses no escape codes, which some Windows consoles lack.
type progress struct {
	options             Options
	visible             bool
	start, end, reached time.Time
	read, printed       int
	drawnAt             time.Time
}

func startProgress(options Options, visible bool, start, end time.Time) *progress {
	p := &progress{options: options, visible: visible, start: start, end: end, reached: start}
	p.draw()
	return p
}

func (p *progress) countRead() {
	p.read++
	if p.visible && p.options.Clock.Now().Sub(p.drawnAt) >= redrawInterval {
		p.draw()
	}
}

func (p *progress) countPrinted(batch systemlog.Batch) {
	p.printed, p.reached = p.printed+len(batch.Records), batch.End
}

// draw leaves the terminal's cursor at the start of the line, so that a record on the same terminal overwrites it.
func (p *progress) draw() {
	if !p.visible {
		return
	}
	percent := 100
	if p.reached.Before(p.end) {
		percent = int(100 * p.reached.Sub(p.start).Seconds() / p.end.Sub(p.start).Seconds())
	}
	p.drawnAt = p.options.Clock.Now()
	fmt.Fprintf(p.options.Stderr, "%d read, %d printed, up to %s (%d%%)\r", p.read, p.printed, formatTime(p.reached), percent)
}

func (p *progress) finish() {
	if p.visible {
		p.draw()
		fmt.Fprintln(p.options.Stderr)
	}
}
