package textfile

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// Text decodes a file in UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark, and ends each line with
// "\n". A byte whose meaning is in doubt becomes U+FFFD, so that the caller can say where it is.
func Text(content []byte) string {
	return string(lineEnd.ReplaceAll(Decode(content, detect(content).NewDecoder()), []byte("\n")))
}

// detect returns the encoding of content that has no byte-order mark.
func detect(content []byte) encoding.Encoding {
	// In UTF-16, one byte of each ASCII character is zero.
	var zeros [2]int
	for i, b := range content {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch threshold := len(content) / 16; {
	case zeros[1]-zeros[0] > max(threshold, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0]-zeros[1] > max(threshold, 1):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case hasMultibyteUTF8(content) || mayBeMacRoman(content):
		return unicode.UTF8
	default:
		return charmap.Windows1252
	}
}

// hasMultibyteUTF8 reports whether any part of content is UTF-8 beyond ASCII. Windows-1252 would garble that part.
func hasMultibyteUTF8(content []byte) bool {
	return bytes.ContainsFunc(content, func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError }) ||
		bytes.Contains(content, []byte("\ufffd"))
}

// mayBeMacRoman reports whether content looks like Excel's "CSV (Macintosh)". Its lines end with a carriage return
// alone, and its accented letters are where Windows-1252 has punctuation.
func mayBeMacRoman(content []byte) bool {
	return bytes.Contains(content, []byte("\r")) && !bytes.Contains(content, []byte("\r\n")) &&
		slices.ContainsFunc(content, func(b byte) bool { return b >= 0x80 && b <= 0x9f })
}
