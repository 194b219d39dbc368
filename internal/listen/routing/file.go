package routing

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/gohcl"
	"github.com/hashicorp/hcl/v2/hclparse"

	"terraform-provider-subscriptions/internal/textfile"
)

// The limits of a subscribers file.
const (
	MaxSubscribers = 250
	MaxFileBytes   = 1 << 20
	maxFaults      = 10
)

var validName = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,63}$`)

// block is a subscriber as it is written. An argument is nil if it is left out.
type block struct {
	Name  string    `hcl:"name,label"`
	Range hcl.Range `hcl:",def_range"`

	URL               *hcl.Attribute `hcl:"url"`
	URLFile           *hcl.Attribute `hcl:"url_file"`
	Types             *hcl.Attribute `hcl:"types"`
	Sources           *hcl.Attribute `hcl:"sources"`
	AuthHeaderFile    *hcl.Attribute `hcl:"auth_header_file"`
	SigningSecretFile *hcl.Attribute `hcl:"signing_secret_file"`
	Timeout           *hcl.Attribute `hcl:"timeout"`
}

// Parse reads a subscribers file: HCL, or its JSON form if the path ends in .json. Each fault names its line.
func Parse(path string, content []byte) ([]Subscriber, error) {
	parse := hclparse.NewParser().ParseHCL
	if strings.EqualFold(filepath.Ext(path), ".json") {
		parse = hclparse.NewParser().ParseJSON
	}
	file, faults := parse([]byte(textfile.Text(content)), path)
	if faults.HasErrors() {
		return nil, joinFaults(faults[:1]) // what the parser says after a syntax error is often untrue
	}
	var root struct {
		Blocks []block `hcl:"subscriber,block"`
	}
	faults = gohcl.DecodeBody(file.Body, nil, &root)
	switch count := len(root.Blocks); {
	case faults.HasErrors():
		return nil, joinFaults(faults)
	case count == 0:
		return nil, fmt.Errorf(`%s has no subscriber. Add one, as in: subscriber "billing" { url = "https://billing.example.com/events" }`, path)
	case count > MaxSubscribers:
		return nil, fmt.Errorf("%s has %d subscribers, and may have %d. For more, forward to a broker", path, count, MaxSubscribers)
	}

	d := decoder{folder: filepath.Dir(path)}
	var all []Subscriber
	for _, b := range root.Blocks {
		s := d.subscriber(b)
		if i := slices.IndexFunc(all, func(earlier Subscriber) bool { return earlier.Name == s.Name }); i >= 0 {
			d.refuse(b.Range, "The name %q is taken by line %d, whatever its letter case. Give each subscriber its own.", b.Name, root.Blocks[i].Range.Start.Line)
		}
		all = append(all, s)
	}
	if d.faults.HasErrors() {
		return nil, joinFaults(d.faults)
	}
	return all, nil
}

func place(at hcl.Range) string { return fmt.Sprintf("%s, line %d", at.Filename, at.Start.Line) }

func joinFaults(faults hcl.Diagnostics) error {
	slices.SortStableFunc(faults, func(a, b *hcl.Diagnostic) int { return a.Subject.Start.Byte - b.Subject.Start.Byte })
	var all []error
	for _, fault := range faults[:min(len(faults), maxFaults)] {
		all = append(all, fmt.Errorf("%s: %s", place(*fault.Subject), textfile.OneLine(cmp.Or(fault.Detail, fault.Summary))))
	}
	return errors.Join(all...)
}

// decoder collects the faults of all blocks.
type decoder struct {
	folder string
	faults hcl.Diagnostics
}

func (d *decoder) refuse(at hcl.Range, format string, args ...any) {
	d.faults = d.faults.Append(&hcl.Diagnostic{Severity: hcl.DiagError, Subject: &at, Detail: fmt.Sprintf(format, args...)})
}

func (d *decoder) subscriber(b block) Subscriber {
	s := Subscriber{
		Name: strings.ToLower(b.Name), Place: place(b.Range), Types: d.patterns(b.Types), Sources: d.patterns(b.Sources),
		URL: d.text(b.URL), URLFile: d.path(b.URLFile), AuthHeaderFile: d.path(b.AuthHeaderFile), SigningSecretFile: d.path(b.SigningSecretFile),
	}
	if !validName.MatchString(s.Name) {
		d.refuse(b.Range, "The name %q also names a folder. Use up to 64 letters, digits, hyphens and underscores, and start with a letter or digit.", b.Name)
	}
	if (b.URL == nil) == (b.URLFile == nil) {
		d.refuse(b.Range, "A subscriber needs either url or url_file.")
	}
	if text := d.text(b.Timeout); text != "" {
		if s.Timeout, _ = time.ParseDuration(text); s.Timeout <= 0 {
			d.refuse(b.Timeout.Range, `timeout must be a positive duration with a unit, such as "20s" or "1m".`)
		}
	}
	return s
}

func (d *decoder) text(argument *hcl.Attribute) (text string) {
	if argument == nil {
		return ""
	}
	if gohcl.DecodeExpression(argument.Expr, nil, &text).HasErrors() {
		d.refuse(argument.Range, "%s must be text in double quotes, with no variable or function.", argument.Name)
	} else if text = textfile.Trim(text); text == "" {
		d.refuse(argument.Range, "%s is empty. Give it a value, or leave it out.", argument.Name)
	}
	return text
}

func (d *decoder) path(argument *hcl.Attribute) string {
	path := d.text(argument)
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(d.folder, path)
}

func (d *decoder) patterns(argument *hcl.Attribute) (patterns []string) {
	if argument == nil {
		return nil
	}
	if gohcl.DecodeExpression(argument.Expr, nil, &patterns).HasErrors() {
		d.refuse(argument.Range, `%s must be a list of patterns in double quotes, such as ["*"].`, argument.Name)
		return nil
	}
	for i, pattern := range patterns {
		patterns[i] = textfile.Trim(pattern)
	}
	if len(patterns) == 0 || slices.Contains(patterns, "") {
		d.refuse(argument.Range, "%s is empty or has an empty pattern, which fits no event. Leave %[1]s out to take all.", argument.Name)
	}
	return patterns
}
