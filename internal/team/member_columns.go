package team

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/agext/levenshtein"
)

// The columns that Members reads, besides the standard ones.
const (
	columnName      = "name"
	columnCustomers = "customers"
	columnFrom      = "from"
	columnUntil     = "until"
)

var (
	memberColumns = slices.Concat(standardColumns, []string{columnName, columnCustomers, columnFrom, columnUntil})

	// limitingColumns are those that limit a row's access, each with the words by which people also name it. The first
	// match counts, so that "Valid from" suggests from.
	limitingColumns = []struct {
		name  string
		words *regexp.Regexp
	}{
		{columnFrom, regexp.MustCompile(`\b(from|since|start|begin|effective|onboard|d[eé]but)|from\b|\b(ab|von|first day|not before|join(s|ing)?)\b|^(form|[a-z]*fromdate)$`)},
		{columnUntil, regexp.MustCompile(`until|unitl|expir|ablauf|befrist|g[uü]ltig|\b(valid|deadline|duration|terminat|offboard|revo[kc]|remov|jusqu)|` +
			`\b(till?|thru|through|end(s|e|ing|date|time|datum)?|exp|stop|leav(es|ing)|bis|fin|ttl|not after|last( working)? day|(leave|exit) date)\b|^((access|active|date|good) )?to( ?date)?$`)},
		{columnCustomers, regexp.MustCompile(`customer|tenant|\b(client|kunde|mandant|ccid)`)},
	}

	wordBreak = regexp.MustCompile(`(\p{Ll})(\p{Lu})|\PL+`)
)

// CheckIgnorable says why a column cannot be one of Query.IgnoreColumns.
func CheckIgnorable(column string) error {
	if name, isRead := properSpelling(column, memberColumns); isRead {
		return fmt.Errorf("the column %s is always read. If yours means something else, rename it in the file", name)
	}
	return nil
}

// checkColumns returns the columns that will not be read. It is an error if one of them seems meant to limit access.
func checkColumns(files []File, ignore []string) (unknown faultList, err error) {
	var limiting faultList
	for _, file := range files {
		for _, column := range file.Columns {
			if _, isIgnored := properSpelling(column.Name, ignore); isIgnored || slices.Contains(memberColumns, column.Name) {
				continue
			}
			if meant := limitSuggestedBy(column.Heading); meant != "" {
				limiting.add(column.Place, fmt.Errorf("the column %s is not read, but seems to limit access. Rename it to %s, or add it to ignore_columns if it is only a note",
					quote(column.Heading), meant))
			} else {
				unknown.add(column.Place, fmt.Errorf("the column %s is not read", quote(column.Heading)))
			}
		}
	}
	return unknown, limiting.err()
}

// limitSuggestedBy returns the limiting column that a heading seems to mean, or "".
func limitSuggestedBy(heading string) string {
	words := strings.TrimSpace(strings.ToLower(wordBreak.ReplaceAllString(heading, "$1 $2")))
	for _, column := range limitingColumns {
		isTypo := levenshtein.Distance(fold(words), column.name, nil) <= len(column.name)/4
		if isTypo || column.words.MatchString(words) {
			return column.name
		}
	}
	return ""
}
