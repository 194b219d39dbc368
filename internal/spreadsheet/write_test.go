package spreadsheet_test

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"terraform-provider-subscriptions/internal/spreadsheet"
)

func awkwardTable() spreadsheet.Table {
	noon := spreadsheet.Value{Time: time.Date(2026, 3, 1, 13, 0, 0, 0, time.FixedZone("", 3600))}
	return spreadsheet.Table{Name: "People", Columns: spreadsheet.TextColumns("name", "id", "seen"), Rows: [][]spreadsheet.Value{
		append(spreadsheet.TextValues(`=HYPERLINK("x")`, "123456789012345678901"), noon),
		spreadsheet.TextValues("Zoë\nPark", "1/2", " -1+1"),
	}}
}

func TestWriteCSV_keepsTextAsText(t *testing.T) {
	t.Parallel()
	var file bytes.Buffer
	require.NoError(t, spreadsheet.WriteCSV(&file, awkwardTable()))
	assert.Equal(t, "\ufeffname,id,seen\r\n"+
		`"'=HYPERLINK(""x"")",'123456789012345678901,2026-03-01T12:00:00Z`+"\r\n"+
		"\"Zoë\r\nPark\",'1/2,' -1+1\r\n", file.String())
}

func TestWriteWorkbook_keepsTextAsTextAndDatesAsDates(t *testing.T) {
	t.Parallel()
	var file bytes.Buffer
	require.NoError(t, spreadsheet.WriteWorkbook(&file, awkwardTable(), spreadsheet.Table{Name: "Empty", Columns: spreadsheet.TextColumns("a")}))
	book, err := excelize.OpenReader(&file)
	require.NoError(t, err)
	assert.Equal(t, []string{"People", "Empty"}, book.GetSheetList())

	rows, err := book.GetRows("People", excelize.Options{RawCellValue: true})
	require.NoError(t, err)
	assert.Equal(t, [][]string{{"name", "id", "seen"}, {`=HYPERLINK("x")`, "123456789012345678901", "46082.5"}, {"Zoë\nPark", "1/2", " -1+1"}}, rows)
	formula, err := book.GetCellFormula("People", "A2")
	require.NoError(t, err)
	assert.Empty(t, formula)
	height, err := book.GetRowHeight("People", 3)
	require.NoError(t, err)
	assert.InDelta(t, 30, height, 0, "two lines")
	panes, err := book.GetPanes("People")
	require.NoError(t, err)
	assert.True(t, panes.Freeze)
}

func TestWriteWorkbook_neverCutsAText(t *testing.T) {
	t.Parallel()
	for _, long := range []string{strings.Repeat("scope ", 6000), strings.Repeat("𠮷", 17000)} {
		table := spreadsheet.Table{Name: "Long", Columns: spreadsheet.TextColumns("a", "b"), Rows: [][]spreadsheet.Value{spreadsheet.TextValues("acme", long)}}
		var file bytes.Buffer
		require.ErrorContains(t, spreadsheet.WriteWorkbook(&file, table), "cell B2 of the sheet Long")

		table.ContinuesLongText = true
		require.NoError(t, spreadsheet.WriteWorkbook(&file, table))
		book, err := excelize.OpenReader(&file)
		require.NoError(t, err)
		columns, err := book.GetCols("Long")
		require.NoError(t, err)
		assert.Equal(t, "b"+long, strings.Join(columns[1], ""))
	}
}
