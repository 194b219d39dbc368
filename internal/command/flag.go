package command

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// flag is one flag of a command. An empty value is an error, since it usually comes from an unset shell variable. So is
// a second value, which would hide the first.
type flag struct {
	// value names the flag's value in the help, as in FILE. A switch has none.
	name, value, help string
	// set checks a value, and stores it in the options.
	set    func(string) error
	policy policy
	given  []string
}

// policy holds a flag's exceptions to those errors.
type policy int

const (
	// repeatable sets each value.
	repeatable policy = 1 << iota
	// warnIfRepeated sets the last value, and warnIfEmpty sets the empty one. They keep a release's behaviour and exit
	// code, so no new flag needs them.
	warnIfRepeated
	warnIfEmpty
)

// apply sets the values that were given. typed is the command line's flags, as the user typed them.
func (f *flag) apply(typed []string) (warnings []string, err error) {
	// The parser takes --json= for --json.
	if f.IsBoolFlag() && (slices.Contains(typed, "--"+f.name+"=") || slices.Contains(typed, "-"+f.name+"=")) {
		return nil, fmt.Errorf("--%s= is empty. Give it true or false, or leave out the =", f.name)
	}
	values := f.given
	if len(values) > 1 && f.policy&repeatable == 0 {
		if f.policy&warnIfRepeated == 0 {
			return nil, fmt.Errorf("--%s can be given only once", f.name)
		}
		warnings = append(warnings, "--"+f.name+" is given more than once, and only the last counts")
		values = values[len(values)-1:]
	}
	for _, value := range values {
		if strings.TrimSpace(value) == "" {
			message := "--" + f.name + " is empty. Give it a value, or leave it out"
			if f.policy&warnIfEmpty == 0 {
				return nil, errors.New(message)
			}
			warnings = append(warnings, message)
		}
		if err := f.set(value); err != nil {
			return nil, fmt.Errorf("cannot use --%s: %w", f.name, err)
		}
	}
	return warnings, nil
}

// Set only collects a value, because apply needs to see them all. It and the next three methods are for the parser.
func (f *flag) Set(value string) error {
	f.given = append(f.given, value)
	return nil
}

func (f *flag) Get() any         { return f.given }
func (f *flag) String() string   { return strings.Join(f.given, " ") }
func (f *flag) IsBoolFlag() bool { return f.value == "" }

// setParsed, setText, setSwitch and appendParsed return a flag's set function.
func setParsed[T any](field *T, parse func(string) (T, error)) func(string) error {
	return func(value string) (err error) {
		*field, err = parse(value)
		return err
	}
}

func setText(field *string) func(string) error { return setParsed(field, asText) }
func setSwitch(field *bool) func(string) error { return setParsed(field, parseSwitch) }

func appendParsed[T any](field *[]T, parse func(string) (T, error)) func(string) error {
	return func(value string) error {
		parsed, err := parse(value)
		*field = append(*field, parsed)
		return err
	}
}

func parseSwitch(value string) (bool, error) {
	if on, err := strconv.ParseBool(value); err == nil {
		return on, nil
	}
	return false, fmt.Errorf("%q is neither true nor false", value)
}

func asText(value string) (string, error) { return value, nil }
