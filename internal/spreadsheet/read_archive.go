package spreadsheet

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// The limits of a workbook's XML, which no spreadsheet comes near. encoding/xml has none of its own.
const (
	maxTokenBytes = 1 << 20
	maxDepth      = 100
	// maxOutlineElements bounds each part that is decoded whole. Excel allows 65,490 styles.
	maxOutlineElements = 200_000
)

var errUnpacksTooLarge = fmt.Errorf("the workbook unpacks to over the limit of %d MiB. %s", MaxUnpackedBytes>>20, deleteUnused)

// damaged says that a workbook breaks the rules of its format.
func damaged(cause error) error {
	return fmt.Errorf("the workbook is damaged or cut short (%w). Open it in a spreadsheet, check its rows, and save it again", cause)
}

// archive holds a workbook's parts, under their names in lower case.
type archive map[string]*zip.File

// openArchive unpacks nothing. It can trust the sizes that it finds, as archive/zip reads no part past its own.
func openArchive(content []byte) (archive, error) {
	reader, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, damaged(err)
	}
	parts, room := archive{}, uint64(MaxUnpackedBytes)
	for _, part := range reader.File {
		if part.UncompressedSize64 > room {
			return nil, errUnpacksTooLarge
		}
		room -= part.UncompressedSize64
		name := strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))
		if parts[name] != nil {
			return nil, damaged(fmt.Errorf("it has %q twice", name))
		}
		parts[name] = part
	}
	return parts, nil
}

// walk passes each of a part's tokens to visit. It reads to the end, where archive/zip compares the checksum.
func (a archive) walk(name string, visit func(xml.Token) error) error {
	part := a[name]
	if part == nil || part.UncompressedSize64 == 0 {
		return damaged(fmt.Errorf("%q is missing", name))
	}
	content, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = content.Close() }()

	allowed := &io.LimitedReader{R: content}
	decoder := xml.NewDecoder(bufio.NewReader(allowed))
	for depth := 0; depth <= maxDepth; {
		allowed.N = maxTokenBytes
		token, err := decoder.Token()
		switch {
		case allowed.N == 0:
			return damaged(fmt.Errorf("%q has a value of over %d MiB", name, maxTokenBytes>>20))
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return damaged(err)
		}
		switch token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		}
		if err := visit(token); err != nil {
			return err
		}
	}
	return damaged(fmt.Errorf("%q is nested too deeply", name))
}

// walkOutline passes each element of a small part to visit, and refuses a part that is too large to decode whole.
func (a archive) walkOutline(name string, visit func(xml.StartElement)) error {
	elements := 0
	return a.walk(name, func(token xml.Token) error {
		if element, ok := token.(xml.StartElement); ok {
			elements++
			visit(element)
		}
		if elements > maxOutlineElements || a[name].UncompressedSize64 > MaxBytes {
			return errors.New("the workbook has too many styles, names or sheets. Copy the values into a new workbook")
		}
		return nil
	})
}

// links holds the names of the parts to which one part refers.
type links struct{ byID, byType map[string]string }

// linksOf reads a part's relationships. The name "" stands for the archive itself.
func (a archive) linksOf(name string) (links, error) {
	folder, base := path.Split(name)
	found := links{byID: map[string]string{}, byType: map[string]string{}}
	return found, a.walkOutline(folder+"_rels/"+base+".rels", func(element xml.StartElement) {
		target, isAbsolute := strings.CutPrefix(strings.ToLower(attribute(element, "Target")), "/")
		if !isAbsolute {
			target = path.Join(folder, target)
		}
		found.byID[attribute(element, "Id")] = target
		found.byType[path.Base(attribute(element, "Type"))] = target
	})
}

func attribute(element xml.StartElement, name string) string {
	for _, attr := range element.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}
