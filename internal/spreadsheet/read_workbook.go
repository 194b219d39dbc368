package spreadsheet

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/xuri/excelize/v2"
)

const saveAsWorkbook = `Save it as an Excel workbook (.xlsx) with no encryption, or as "CSV UTF-8"`

// Worksheet is a sheet of a workbook, as it was read.
type Worksheet struct {
	Name   string
	Hidden bool
	// Records has the hidden and filtered rows too.
	Records []Record
}

// workbook holds what the sheets of a workbook share.
type workbook struct {
	parts    archive
	strings  []richText
	styles   []cellStyle
	date1904 bool
	// awaitsCalculation says that the values of formulas are to be calculated when the workbook is opened.
	awaitsCalculation bool
	// What has been read so far, to be held against the limits.
	rows, cells, textBytes int
}

// ReadWorkbook reads every sheet of an .xlsx file.
//
// excelize reads the list of sheets and the styles, but not the cells. Its row iterator gives no types or styles and
// takes broken XML for the end of a sheet, and its other methods allocate every cell up to the farthest one.
func ReadWorkbook(content []byte) ([]Worksheet, error) {
	switch {
	case len(content) > MaxBytes:
		return nil, errTooLarge
	case isCompoundFile(content):
		return nil, errors.New("the file is an old workbook (.xls), or has a password, or a sensitivity label that encrypts it. " + saveAsWorkbook)
	}
	parts, err := openArchive(content)
	if err != nil {
		return nil, err
	}
	name, err := parts.workbookName()
	if err != nil {
		return nil, err
	}
	related, err := parts.linksOf(name)
	if err != nil {
		return nil, err
	}
	outline, err := parts.openOutline(name, related.byType["styles"])
	if err != nil {
		return nil, err
	}
	defer func() { _ = outline.Close() }()
	properties, err := outline.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}

	book := workbook{parts: parts, styles: cellStyles(outline), date1904: properties.Date1904 != nil && *properties.Date1904}
	if calculation := outline.WorkBook.CalcPr; calculation != nil && calculation.FullCalcOnLoad != nil {
		book.awaitsCalculation = *calculation.FullCalcOnLoad
	}
	if err := book.readSharedStrings(related.byType["sharedStrings"]); err != nil {
		return nil, err
	}
	var sheets []Worksheet
	for _, sheet := range outline.WorkBook.Sheets.Sheet {
		isHidden := sheet.State != "" && sheet.State != "visible"
		if isHidden && sheet.ID == "" {
			continue // Excel lists an old workbook's macro modules so, and they have no cells
		}
		records, err := book.readSheet(related.byID[sheet.ID])
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", sheet.Name, err)
		}
		delete(parts, related.byID[sheet.ID]) // so that no part is unpacked twice
		sheets = append(sheets, Worksheet{Name: sheet.Name, Hidden: isHidden, Records: records})
	}
	return sheets, nil
}

// workbookName returns the name of the part that lists the sheets.
func (a archive) workbookName() (string, error) {
	errOtherFormat := errors.New("the file is a ZIP archive, such as .ods, .numbers or .xlsb, but no .xlsx workbook. " + saveAsWorkbook)
	if a["_rels/.rels"] == nil {
		return "", errOtherFormat
	}
	related, err := a.linksOf("")
	name := related.byType["officeDocument"]
	if err == nil && (!strings.HasSuffix(name, ".xml") || strings.HasPrefix(name, "word/")) {
		return "", errOtherFormat
	}
	return name, err
}

// openOutline gives excelize the list of sheets and the styles alone, since it holds all that it is given in memory.
func (a archive) openOutline(workbookName, stylesName string) (*excelize.File, error) {
	var packed bytes.Buffer
	outline := zip.NewWriter(&packed)
	for usualName, name := range map[string]string{"xl/workbook.xml": workbookName, "xl/styles.xml": stylesName} {
		if name == "" {
			continue
		}
		if err := a.walkOutline(name, func(xml.StartElement) {}); err != nil {
			return nil, err
		}
		if err := copyPart(outline, usualName, a[name]); err != nil {
			return nil, damaged(err)
		}
	}
	root, err := outline.Create("_rels/.rels")
	if err != nil {
		return nil, err
	}
	_, err = fmt.Fprintf(root, `<Relationships xmlns=%q><Relationship Id="1" Type=%q Target="xl/workbook.xml"/></Relationships>`,
		"http://schemas.openxmlformats.org/package/2006/relationships", excelize.SourceRelationshipOfficeDocument)
	if err = errors.Join(err, outline.Close()); err != nil {
		return nil, err
	}
	file, err := excelize.OpenReader(&packed)
	if err != nil {
		return nil, damaged(err)
	}
	return file, nil
}

func copyPart(to *zip.Writer, name string, part *zip.File) error {
	header := part.FileHeader
	header.Name = name
	writer, err := to.CreateRaw(&header)
	if err != nil {
		return err
	}
	reader, err := part.OpenRaw()
	if err != nil {
		return err
	}
	_, err = io.Copy(writer, reader)
	return err
}
