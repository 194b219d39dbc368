package team

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"terraform-provider-subscriptions/internal/spreadsheet"
	"terraform-provider-subscriptions/internal/textfile"
)

// teamWord matches a word of which every header or row has one.
var teamWord = regexp.MustCompile(`(?i)administrator|provider.?type|citrixsts|azure.?ad|google`)

// readCSV takes the separator with which it finds a header.
func (r *fileReader) readCSV(content []byte) error {
	place := Place{File: r.file.Name}
	file, err := spreadsheet.ReadCSV(content)
	if err == nil {
		err = checkText(file.Text)
	}
	if err != nil {
		return place.fault(err)
	}
	best := candidate{header: header{place: place}}
	for _, separator := range file.Separators {
		if found := findHeader(place, file.Records(separator)); len(found.missing()) < len(best.missing()) {
			best = found
		}
	}
	if err := best.checkComplete(); err != nil {
		return err
	}
	return r.addSheet(best)
}

func checkText(text string) error {
	if textfile.Trim(text) == "" {
		return errors.New("the file is empty: it has no header and no rows, which would remove everyone")
	}
	number := 0
	for line := range strings.Lines(text) {
		if number++; hidesRows(line) {
			return fmt.Errorf("line %d holds rows in another encoding than the rest, as when Windows PowerShell appends UTF-16 to a file in UTF-8. "+
				`Put all rows in one sheet, and save it as "CSV UTF-8"`, number)
		}
	}
	return nil
}

// hidesRows reports whether a line has rows that were wrongly decoded as UTF-16. They look like Chinese, and would
// pass for a title or a note. Their bytes still spell a row's words.
func hidesRows(line string) bool {
	var littleEndian, bigEndian []byte
	for _, r := range line {
		if r > unicode.MaxLatin1 {
			low, high := byte(r&0xff), byte(r>>8&0xff)
			littleEndian, bigEndian = append(littleEndian, low, high), append(bigEndian, high, low)
		}
	}
	spellsWord := func(units []byte) bool { return teamWord.MatchString(strings.ReplaceAll(string(units), "\x00", "")) }
	return spellsWord(littleEndian) || spellsWord(bigEndian)
}
