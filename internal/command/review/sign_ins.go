package review

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/textfile"
)

// Citrix's documentation has two names for a sign-in.
const (
	signInEventType      = "com.citrix.cloud.Administrator.Login"
	olderSignInEventType = "com.citrix.cloud.UiEvent:CCConsole:AdministratorLogon.Create"
)

// signIn is someone's newest Login event at one customer.
type signIn struct {
	// Principal need not be an e-mail address.
	Principal string
	Time      time.Time
}

// signIns is what the event files say.
type signIns struct {
	// byCustomer is by customer ID in lower case.
	byCustomer map[string]*customerSignIns
	// Warnings say what could not be read.
	Warnings []string
}

type customerSignIns struct {
	First, Last time.Time
	// newest is by principal in lower case.
	newest map[string]signIn
}

// cover reports whether the files have a sign-in to the customer after a time. Other events do not show that sign-ins were sent.
func (s signIns) cover(customerID string, since time.Time) bool {
	seen := s.byCustomer[strings.ToLower(customerID)]
	return seen != nil && seen.Last.After(since)
}

// of returns the newest sign-in of each principal, in the order of the principals.
func (s signIns) of(customerID string) (all []signIn) {
	if seen := s.byCustomer[strings.ToLower(customerID)]; seen != nil {
		for _, principal := range slices.Sorted(maps.Keys(seen.newest)) {
			all = append(all, seen.newest[principal])
		}
	}
	return all
}

func readSignIns(ctx context.Context, paths []string) (signIns, error) {
	s := signIns{byCustomer: map[string]*customerSignIns{}}
	for _, path := range paths {
		if err := s.readFile(ctx, path); err != nil {
			return s, fmt.Errorf("cannot use --events %s: %w", path, err)
		}
	}
	return s, nil
}

func (s *signIns) readFile(ctx context.Context, path string) error {
	file, err := os.Open(path) //nolint:gosec // the user names the file
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // it is only read

	text, _, err := textfile.Decompress(file)
	var events, skipped int
	for lines := bufio.NewReader(textfile.NewReader(text)); err == nil && ctx.Err() == nil; {
		var line []byte
		line, err = lines.ReadBytes('\n')
		if line = bytes.TrimSpace(line); len(line) > 0 && s.add(line) {
			events++
		} else if len(line) > 0 {
			skipped++
		}
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		s.Warnings = append(s.Warnings, fmt.Sprintf("%s is cut short, so any later sign-ins in it are unknown.", path))
	case !errors.Is(err, io.EOF):
		return cmp.Or(ctx.Err(), err)
	case events == 0:
		s.Warnings = append(s.Warnings, fmt.Sprintf("%s has no event. Give a file that listen wrote.", path))
	}
	if skipped > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("Lines of %s that are not whole events, and were skipped: %d.", path, skipped))
	}
	return nil
}

// add records a line if it is a sign-in. It returns false if it is no whole event.
func (s *signIns) add(line []byte) bool {
	var event struct {
		Type string
		Time rest.Time
		Data json.RawMessage
	}
	if json.Unmarshal(line, &event) != nil || event.Type == "" {
		return false
	}
	if !strings.EqualFold(event.Type, signInEventType) && !strings.EqualFold(event.Type, olderSignInEventType) {
		return true
	}
	var data struct {
		CustomerID  string
		AfterChange struct{ Principal string }
	}
	if json.Unmarshal(event.Data, &data) != nil || data.CustomerID == "" || data.AfterChange.Principal == "" || event.Time.IsZero() {
		return false
	}

	one, customerID := signIn{textfile.Trim(data.AfterChange.Principal), event.Time.UTC()}, strings.ToLower(data.CustomerID)
	if s.byCustomer[customerID] == nil {
		s.byCustomer[customerID] = &customerSignIns{First: one.Time, Last: one.Time, newest: map[string]signIn{}}
	}
	seen, principal := s.byCustomer[customerID], strings.ToLower(one.Principal)
	if one.Time.After(seen.newest[principal].Time) {
		seen.newest[principal] = one
	}
	if one.Time.Before(seen.First) {
		seen.First = one.Time
	}
	if one.Time.After(seen.Last) {
		seen.Last = one.Time
	}
	return true
}
