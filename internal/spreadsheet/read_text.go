package spreadsheet

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"terraform-provider-subscriptions/internal/textfile"
)

// escapedCharacters matches how a workbook stores characters that XML cannot hold: as UTF-16, so one may take two escapes.
var escapedCharacters = regexp.MustCompile(`(_x[0-9A-Fa-f]{4}_)+`)

// richText is a workbook's string, whose runs may each have their own font.
type richText struct {
	text   string
	struck bool
}

// richTextBuilder collects a string from the tokens within its element.
type richTextBuilder struct {
	text                []byte
	inText, inPhonetics bool
	runStruck, struck   bool
}

func (b *richTextBuilder) add(token xml.Token) {
	switch token := token.(type) {
	case xml.StartElement:
		switch token.Name.Local {
		case "t":
			b.inText = true
		case "rPh":
			b.inPhonetics = true
		case "strike":
			value := attribute(token, "val")
			b.runStruck = value != "0" && value != "false"
		}
	case xml.EndElement:
		switch token.Name.Local {
		case "t":
			b.inText = false
		case "rPh":
			b.inPhonetics = false
		case "r":
			b.runStruck = false
		}
	case xml.CharData:
		if b.inText && !b.inPhonetics {
			b.text = appendText(b.text, token)
			b.struck = b.struck || b.runStruck && textfile.Trim(string(token)) != ""
		}
	}
}

// take returns the string, and starts the next.
func (b *richTextBuilder) take() (richText, error) {
	text, err := unescape(b.text)
	built := richText{text: text, struck: b.struck}
	*b = richTextBuilder{text: b.text[:0]}
	return built, err
}

// appendText stops adding to a value that is too long, which unescape then refuses.
func appendText(value, more []byte) []byte {
	if len(value) > maxTokenBytes {
		return value
	}
	return append(value, more...)
}

func unescape(value []byte) (string, error) {
	if len(value) > maxTokenBytes {
		return "", fmt.Errorf("a text is over the limit of %d MiB", maxTokenBytes>>20)
	}
	text := string(value)
	if strings.Contains(text, "_x") {
		text = escapedCharacters.ReplaceAllStringFunc(text, func(escapes string) string {
			var units []uint16
			for ; escapes != ""; escapes = escapes[len("_x0000_"):] {
				unit, _ := strconv.ParseUint(escapes[2:6], 16, 16)
				units = append(units, uint16(unit))
			}
			return string(utf16.Decode(units))
		})
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), nil
}

// readSharedStrings reads the strings to which cells refer by number. A workbook need not have any.
func (w *workbook) readSharedStrings(name string) error {
	if name == "" || w.parts[name] == nil {
		return nil
	}
	var builder richTextBuilder
	return w.parts.walk(name, func(token xml.Token) error {
		builder.add(token)
		if end, ok := token.(xml.EndElement); !ok || end.Name.Local != "si" {
			return nil
		}
		if len(w.strings) == MaxCells {
			return ErrTooManyCells
		}
		text, err := builder.take()
		w.strings = append(w.strings, text)
		return err
	})
}
