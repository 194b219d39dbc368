package team_test

import (
	"encoding/csv"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/team"
)

// sheet is a team as a spreadsheet shows it, with the rows that ReadKeyed should return.
type sheet struct {
	cells [][]string
	want  map[string]map[string]string
}

func drawSheet(t *rapid.T) sheet {
	columns := rapid.Permutation([]string{"key", "type", "provider_type", "email", "account", "note"}).Draw(t, "columns")
	spell := rapid.SampledFrom([]func(string) string{strings.Clone, strings.ToUpper, strings.ToLower}).Draw(t, "letter case")
	padding := rapid.SampledFrom([]string{"", " ", "\u00a0"}).Draw(t, "padding")
	s := sheet{want: map[string]map[string]string{}}
	if rapid.Bool().Draw(t, "title") {
		s.cells = append(s.cells, []string{"The \"team\"; by type,\nthen key"}, nil)
	}
	s.cells = append(s.cells, strings.Split(spell(strings.ReplaceAll(strings.Join(columns, ","), "_", " ")), ","))

	for i := range rapid.IntRange(1, 6).Draw(t, "rows") {
		row := map[string]string{
			"key":           fmt.Sprint(rapid.StringMatching(`[a-cA-Cë][a-c ,;"]{0,4}`).Draw(t, "key"), i),
			"type":          rapid.SampledFrom([]string{"AdministratorUser", "AdministratorGroup"}).Draw(t, "type"),
			"provider_type": rapid.SampledFrom([]string{"CitrixSts", "AzureAd", "Google", "Ad"}).Draw(t, "provider"),
			"email":         fmt.Sprintf("user-%d@example.com", i),
			"account":       fmt.Sprintf("1%019d7", i),
			"note":          rapid.StringMatching(`([a-c"][a-c ,;"\t\n]{0,6}[a-c"])?`).Draw(t, "note"),
		}
		var cells []string
		for _, column := range columns {
			cell := row[column]
			if strings.HasSuffix(column, "type") {
				cell = spell(cell)
			}
			cells = append(cells, padding+cell+padding)
		}
		s.cells = append(s.cells, cells)
		if rapid.Bool().Draw(t, "blank row") {
			s.cells = append(s.cells, make([]string, rapid.IntRange(0, 8).Draw(t, "blank cells")))
		}
		maps.DeleteFunc(row, func(_, cell string) bool { return cell == "" })
		s.want[row["key"]] = row
	}
	return s
}

func (s sheet) text(t *rapid.T) string {
	var text strings.Builder
	writer := csv.NewWriter(&text)
	writer.Comma = rapid.SampledFrom([]rune(",;\t")).Draw(t, "separator")
	if rapid.Bool().Draw(t, "sep line") {
		fmt.Fprintf(&text, "sep=%c\n", writer.Comma)
	}
	require.NoError(t, writer.WriteAll(s.cells))
	return text.String()
}

var encodings = []encoding.Encoding{
	unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
	unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
}

func (s sheet) save(t *rapid.T) []byte {
	text := strings.ReplaceAll(s.text(t), "\n", rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "line ending"))
	content, err := rapid.SampledFrom(encodings).Draw(t, "encoding").NewEncoder().Bytes([]byte(text))
	require.NoError(t, err)
	return content
}

func TestReadKeyed_readsASheetHoweverItIsSaved(t *testing.T) {
	property.Check(t, 500, func(t *rapid.T) {
		s := drawSheet(t)
		got, err := team.ReadKeyed(s.save(t))
		require.NoError(t, err)
		require.Equal(t, s.want, got.Rows)
	})
}

func TestReadKeyed_readsAWorkbookAsItsCSV(t *testing.T) {
	property.Check(t, 60, func(t *rapid.T) {
		s := drawSheet(t)
		got, err := team.ReadKeyed(workbook(t, s.cells, nil))
		require.NoError(t, err)
		require.Equal(t, s.want, got.Rows)
	})
}

func TestReadKeyed_losesNoRowOfADamagedWorkbook(t *testing.T) {
	content := workbook(t, cellsOf(clean), nil)
	want, err := team.ReadKeyed(content)
	require.NoError(t, err)
	property.Check(t, 300, func(t *rapid.T) {
		damaged := slices.Clone(content)
		damaged[rapid.IntRange(0, len(content)-1).Draw(t, "position")] ^= 1 << rapid.IntRange(0, 7).Draw(t, "bit")
		if got, err := team.ReadKeyed(damaged); err == nil {
			require.Equal(t, want, got)
		}
	})
}

func TestReadKeyed_losesNoRowOfFilesJoinedInTwoEncodings(t *testing.T) {
	property.Check(t, 500, func(t *rapid.T) {
		parts := rapid.IntRange(2, 3).Draw(t, "parts")
		var content []byte
		for i := range parts {
			top := noteHead
			if i > 0 {
				top = rapid.SampledFrom([]string{"", noteHead, "#TYPE Selected.Row\n" + noteHead}).Draw(t, "top")
			}
			rows := fmt.Sprint("k", i, user, strings.Repeat("x", rapid.IntRange(0, 3).Draw(t, "length")), "\r\n")
			part, err := rapid.SampledFrom(encodings).Draw(t, "encoding").NewEncoder().Bytes([]byte(top + rows))
			require.NoError(t, err)
			content = append(content, part...)
		}
		if got, err := team.ReadKeyed(content); err == nil {
			require.Equal(t, []string{"k0", "k1", "k2"}[:parts], slices.Sorted(maps.Keys(got.Rows)))
		}
	})
}

func TestReadKeyed_numbersRowsAsTheSheetDoes(t *testing.T) {
	property.Check(t, 200, func(t *rapid.T) {
		s := drawSheet(t)
		s.cells = append(s.cells, slices.Repeat([]string{"#REF!"}, 6))
		_, err := team.ReadKeyed(s.save(t))
		require.ErrorContains(t, err, fmt.Sprintf("row %d: ", len(s.cells)))
	})
}

func TestReadKeyed_losesNoRowToStrayCharacters(t *testing.T) {
	property.Check(t, 2000, func(t *rapid.T) {
		s := drawSheet(t)
		text := []rune(s.text(t))
		for range rapid.IntRange(1, 3).Draw(t, "edits") {
			at := rapid.IntRange(0, len(text)-1).Draw(t, "position")
			typed := rapid.SampledFrom([]string{`"`, `"`, `,"`, ",", ";", "\t", "\n", ""}).Draw(t, "typed")
			text = slices.Replace(text, at, at+rapid.IntRange(0, 1).Draw(t, "overwritten"), []rune(typed)...)
		}
		if got, err := team.ReadKeyed([]byte(string(text))); err == nil {
			require.Len(t, got.Rows, len(s.want), string(text))
		}
	})
}
