package review

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/textfile"
)

// maxEarlierBytes holds over 100,000 administrators.
const maxEarlierBytes = 128 << 20

// earlierReview is the JSON of a review, whose lines are of type L.
type earlierReview[L any] struct {
	Path string
	// Customers is by ID in lower case.
	Customers map[string]*earlierCustomer[L]
}

type earlierCustomer[L any] struct {
	ID      string
	WasRead bool
	Lines   []L
	// total is the number of lines that the review had for it. Release 0.4.0 did not write that.
	total int
	ids   map[string]bool
}

// readEarlier reads the file of --compare, and refuses one that is not a whole review. check refuses a line.
func readEarlier[L any](path, output string, check func(L) error) (earlierReview[L], error) {
	earlier := earlierReview[L]{Path: path, Customers: map[string]*earlierCustomer[L]{}}
	if isSameFile(path, output) {
		return earlier, fmt.Errorf("--output would replace the earlier review, %s. Give --output another name", path)
	}
	content, err := textfile.Read(path, maxEarlierBytes)
	if err == nil {
		err = earlier.parse(textfile.Text(content), check)
	}
	if err != nil {
		return earlier, fmt.Errorf("cannot use --compare %s: %w. Give a whole review, as review --output FILE.json writes it, "+
			"and pass --webhooks to both reviews or to neither", path, err)
	}
	return earlier, nil
}

func isSameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// parse takes the lines with any white space, and also in one array, as jq and PowerShell save them.
func (e earlierReview[L]) parse(text string, check func(L) error) error {
	text = textfile.Trim(text)
	decoder := json.NewDecoder(strings.NewReader(text))
	isArray := strings.HasPrefix(text, "[")
	if isArray {
		_, _ = decoder.Token()
	}
	for decoder.More() {
		start := len(text) - len(strings.TrimLeft(text[decoder.InputOffset():], ", \t\n"))
		var raw json.RawMessage
		err := decoder.Decode(&raw)
		switch {
		case errors.Is(err, io.ErrUnexpectedEOF):
			err = errors.New("is cut short")
		case err != nil:
			err = errors.New("is not JSON")
		default:
			err = e.add(raw, check)
		}
		if err != nil {
			return fmt.Errorf("line %d %w", strings.Count(text[:start], "\n")+1, err)
		}
	}
	if rest := strings.TrimSpace(text[decoder.InputOffset():]); isArray && rest != "]" || !isArray && rest != "" {
		return errors.New("its brackets do not match, so it may be cut short")
	}

	if len(e.Customers) == 0 {
		return errors.New("it is empty")
	}
	for _, key := range slices.Sorted(maps.Keys(e.Customers)) {
		if c := e.Customers[key]; c.total != 0 && c.total != len(c.Lines) {
			return fmt.Errorf("its lines for %q number %d, and should number %d. It was made with --person, cut short or edited", c.ID, len(c.Lines), c.total)
		}
	}
	return nil
}

func (e earlierReview[L]) add(raw json.RawMessage, check func(L) error) error {
	var common struct {
		CustomerID        string `json:"customer_id"`
		Total             int    `json:"customer_total"`
		ID, Status        string
		Error, Difference string
		None              bool
	}
	var l L
	if json.Unmarshal(raw, &common) != nil || json.Unmarshal(raw, &l) != nil || common.CustomerID == "" {
		return errors.New("is not a line of a review")
	}
	key := strings.ToLower(common.CustomerID)
	if e.Customers[key] == nil {
		e.Customers[key] = &earlierCustomer[L]{ID: common.CustomerID, ids: map[string]bool{}}
	}
	// An accepted invitation can still be listed, beside the account.
	c, id := e.Customers[key], common.ID+" "+common.Status
	switch {
	case common.Difference != "":
		return errors.New("was written by --compare, and so the file has only differences")
	case common.Error != "":
		return nil
	case common.ID != "" && c.ids[id]:
		return errors.New("repeats an earlier line's id, as if two reviews had been joined")
	}
	if c.WasRead = true; !common.None {
		c.Lines, c.total, c.ids[id] = append(c.Lines, l), cmp.Or(c.total, common.Total), true
	}
	return check(l)
}

func (e earlierReview[L]) lacksTotals() bool {
	for _, c := range e.Customers {
		if len(c.Lines) > 0 && c.total == 0 {
			return true
		}
	}
	return false
}
