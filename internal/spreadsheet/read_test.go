package spreadsheet_test

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/spreadsheet"
)

const (
	mainSpace = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	linkSpace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
)

// parts holds a workbook's XML by name.
type parts map[string]string

// partsWith returns a workbook of one sheet. Its styles are: 1 a date, 2 a date and time, 3 the format 00000, 4 a
// number with a unit, 5 a date in words.
func partsWith(rows string) parts {
	link := func(kind, target string) string {
		return fmt.Sprintf(`<Relationship Id=%q Type="%s/%[1]s" Target=%[3]q/>`, kind, linkSpace, target)
	}
	return parts{
		"_rels/.rels":                "<Relationships>" + link("officeDocument", "xl/workbook.xml") + "</Relationships>",
		"xl/_rels/workbook.xml.rels": "<Relationships>" + link("worksheet", "/xl/One.xml") + link("styles", "styles.xml") + link("sharedStrings", "strings.xml") + "</Relationships>",
		"xl/workbook.xml":            `<workbook` + mainSpace + ` xmlns:r="` + linkSpace + `"><workbookPr/><sheets><sheet name="One" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
		"xl/strings.xml":             `<sst><si><r><t>a_x000D_</t></r><r><t>b</t></r><rPh><t>c</t></rPh></si></sst>`,
		"xl/one.xml":                 `<worksheet` + mainSpace + `><dimension ref="A1:XFD1048576"/><sheetData>` + rows + `</sheetData></worksheet>`,
		"xl/styles.xml": `<styleSheet` + mainSpace + `><numFmts><numFmt numFmtId="164" formatCode="00000"/><numFmt numFmtId="165" formatCode="[Red]0\ &quot;days&quot;"/>` +
			`<numFmt numFmtId="166" formatCode="[$-x-sysdate]dddd\,\ mmmm\ dd\,\ yyyy"/></numFmts>` +
			`<cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="22"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="166" fontId="-1"/></cellXfs></styleSheet>`,
	}
}

func (p parts) with(name, old, replacement string) parts {
	p[name] = strings.Replace(p[name], old, replacement, 1)
	return p
}

func (p parts) pack(t require.TestingT) []byte {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(p)) {
		part, err := archive.Create(name)
		require.NoError(t, err)
		_, err = part.Write([]byte(p[name]))
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return packed.Bytes()
}

func (p parts) records(t require.TestingT) []spreadsheet.Record {
	sheets, err := spreadsheet.ReadWorkbook(p.pack(t))
	require.NoError(t, err)
	return sheets[0].Records
}

func TestReadWorkbook_givesEachCellItsTextAndKind(t *testing.T) {
	t.Parallel()
	for cell, want := range map[string]spreadsheet.Field{
		`<c t="s"><v>0</v></c>`:                          {Text: "a\nb", Kind: spreadsheet.TextField},
		`<c t="inlineStr"><is><t>007</t></is></c>`:       {Text: "007", Kind: spreadsheet.TextField},
		`<c t="str"><f>B1</f><v>x</v></c>`:               {Text: "x", Kind: spreadsheet.TextField},
		`<c t="b"><v>1</v></c>`:                          {Text: "TRUE", Kind: spreadsheet.TextField},
		`<c t="e"><f>B1</f><v>#N/A</v></c>`:              {Text: "#N/A", Kind: spreadsheet.ErrorField},
		`<c><f>B1</f><v/></c>`:                           {Text: "=B1", Kind: spreadsheet.UncalculatedField},
		`<c t="str"><f>B1</f></c>`:                       {Text: "=B1", Kind: spreadsheet.UncalculatedField},
		`<c><v>0.30000000000000004</v></c>`:              {Text: "0.3", Kind: spreadsheet.NumberField},
		`<c s="3"><v>42</v></c>`:                         {Text: "00042", Kind: spreadsheet.NumberField},
		`<c s="4"><v>42</v></c>`:                         {Text: "42", Kind: spreadsheet.NumberField},
		`<c s="1"><f>B1</f><v>0</v></c>`:                 {Text: "0", Kind: spreadsheet.NumberField},
		`<c s="1"><v>20301231</v></c>`:                   {Text: "20301231", Kind: spreadsheet.NumberField},
		`<c s="1"><v>47848</v></c>`:                      {Text: "2030-12-31", Kind: spreadsheet.DateField},
		`<c s="5"><v>47848</v></c>`:                      {Text: "2030-12-31", Kind: spreadsheet.DateField},
		`<c s="1"><v>47848.5833333333</v></c>`:           {Text: "2030-12-31T14:00:00", Kind: spreadsheet.DateField},
		`<c s="2"><v>47848</v></c>`:                      {Text: "2030-12-31T00:00:00", Kind: spreadsheet.DateField},
		`<c s="1" t="d"><v>2030-12-31T00:00:00Z</v></c>`: {Text: "2030-12-31", Kind: spreadsheet.DateField},
	} {
		assert.Equal(t, []spreadsheet.Field{want}, partsWith("<row>" + cell + "</row>").records(t)[0].Fields, cell)
	}
}

func TestReadWorkbook_knowsTheThaiDateFormats(t *testing.T) {
	t.Parallel()
	for id, want := range map[string]string{"70": "47848", "71": "2030-12-31", "74": "2030-12-31", "77": "2030-12-31T00:00:00", "81": "2030-12-31"} {
		book := partsWith(`<row><c s="1"><v>47848</v></c></row>`).with("xl/styles.xml", `"14"`, `"`+id+`"`)
		assert.Equal(t, want, book.records(t)[0].Fields[0].Text, id)
	}
}

func TestReadWorkbook_skipsASheetWithNoPartOnlyIfItIsHidden(t *testing.T) {
	t.Parallel()
	withSheet := func(state string) parts {
		return partsWith(`<row><c><v>1</v></c></row>`).with("xl/workbook.xml", "<sheets>", `<sheets><sheet name="Module1" sheetId="2" state="`+state+`" r:id=""/>`)
	}
	assert.Len(t, withSheet("veryHidden").records(t), 1)
	_, err := spreadsheet.ReadWorkbook(withSheet("visible").pack(t))
	assert.ErrorContains(t, err, "damaged")
}

func TestReadWorkbook_readsAnyDateInBothSystems(t *testing.T) {
	property.Check(t, 100, func(t *rapid.T) {
		moment := time.Unix(rapid.Int64Range(0, 5e9).Draw(t, "seconds"), 0).UTC()
		is1904, day0 := rapid.Bool().Draw(t, "1904"), time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
		if is1904 {
			day0 = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		book := partsWith(fmt.Sprintf(`<row><c s="2"><v>%.15g</v></c></row>`, moment.Sub(day0).Hours()/24)).
			with("xl/workbook.xml", "<workbookPr", fmt.Sprintf(`<workbookPr date1904="%t"`, is1904))
		require.Equal(t, moment.Format("2006-01-02T15:04:05"), book.records(t)[0].Fields[0].Text)
	})
}

func TestReadWorkbook_keepsNothingForTheCellsBetween(t *testing.T) {
	t.Parallel()
	book := partsWith(`<row r="2"><c r="B2" s="1"/></row><row r="1048576"><c r="XFD1048576"><v>1</v></c></row>`).
		with("xl/one.xml", "</sheetData>", `</sheetData><mergeCell ref="A1:XFD1048576"/>`)
	assert.Equal(t, []spreadsheet.Record{{
		Number: 1048576, Fields: []spreadsheet.Field{{Text: "1", Column: 16383, Kind: spreadsheet.NumberField}}, Merged: []spreadsheet.Span{{Last: 16383}},
	}}, book.records(t))
}

func TestReadWorkbook_refusesDamageAndWhatIsPastALimit(t *testing.T) {
	t.Parallel()
	const one = `<row><c><v>1</v></c></row>`
	for want, book := range map[string]parts{
		"no .xlsx workbook":                {"content.xml": "<a/>"},
		"unexpected EOF":                   partsWith(one).with("xl/one.xml", "</sheetData></worksheet>", ""),
		`"xl/two.xml" is missing`:          partsWith(one).with("xl/_rels/workbook.xml.rels", "One", "two"),
		`sheet "Two": the workbook is dam`: partsWith(one).with("xl/workbook.xml", "</sheets>", `<sheet name="Two" r:id="worksheet"/></sheets>`),
		"cell A1: its text is missing":     partsWith(`<row><c t="s"><v>1</v></c></row>`),
		"cell A1: its style is missing":    partsWith(`<row><c s="9"><v>1</v></c></row>`),
		"the row after row 1 is out of":    partsWith(one + `<row r="1"/>`),
		"a cell of row 1 is out of place":  partsWith(`<row><c r="A2"/></row>`),
		"nested too deeply":                partsWith(strings.Repeat("<a>", 200)),
		"a value of over 1 MiB":            partsWith("<a" + strings.Repeat(` a=""`, 1<<18) + "/>"),
		"over the limit of 100000 rows":    partsWith(strings.Repeat(one, spreadsheet.MaxRows+1)),
		"too many styles":                  partsWith(one).with("xl/styles.xml", "<xf/>", strings.Repeat("<xf/>", 200_000)),
		"unpacks to over the limit":        partsWith(strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 200)).with("xl/strings.xml", "<t>b", "<t>"+strings.Repeat("b", 1<<19)),
	} {
		_, err := spreadsheet.ReadWorkbook(book.pack(t))
		assert.ErrorContains(t, err, want)
	}
}

func TestReadWorkbook_refusesALargeArchiveBeforeUnpackingIt(t *testing.T) {
	t.Parallel()
	for _, sizes := range [][]uint64{{64<<20 + 1}, {40 << 20, 40 << 20}, {1 << 63, 1 << 63}} {
		var packed bytes.Buffer
		archive := zip.NewWriter(&packed)
		for at, size := range sizes {
			_, err := archive.CreateRaw(&zip.FileHeader{Name: fmt.Sprint(at), Method: zip.Deflate, UncompressedSize64: size})
			require.NoError(t, err)
		}
		require.NoError(t, archive.Close())
		_, err := spreadsheet.ReadWorkbook(packed.Bytes())
		assert.ErrorContains(t, err, "unpacks to over the limit of 64 MiB")
	}
}

func TestRecords_readsWhatEncodingCSVWrites(t *testing.T) {
	property.Check(t, 500, func(t *rapid.T) {
		rows := rapid.SliceOf(rapid.SliceOfN(rapid.StringMatching(`[aë ,;"\t\n]{0,5}`), 1, 4)).Draw(t, "rows")
		separator := rapid.SampledFrom([]byte(",;\t")).Draw(t, "separator")
		var text strings.Builder
		writer := csv.NewWriter(&text)
		writer.Comma = rune(separator)
		require.NoError(t, writer.WriteAll(rows))

		want, got := map[[2]int]string{}, map[[2]int]string{}
		for at, row := range rows {
			for column, cell := range row {
				if strings.TrimSpace(cell) != "" {
					want[[2]int{at + 1, column}] = cell
				}
			}
		}
		for record := range (spreadsheet.CSVFile{Text: text.String()}).Records(separator) {
			require.NoError(t, record.Err)
			for _, field := range record.Fields {
				got[[2]int{record.Number, field.Column}] = field.Text
			}
		}
		require.Equal(t, want, got)
	})
}
