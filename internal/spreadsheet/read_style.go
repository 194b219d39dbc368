package spreadsheet

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

const (
	isoDateTime = "2006-01-02T15:04:05"
	// lastSerialDay is 31 December 9999, after which a spreadsheet has no dates.
	lastSerialDay = 2_958_465
	lastYear      = 9999
)

// formatLiteral matches the parts of a number format that stand for no part of a date: text, padding, colours, locales.
var formatLiteral = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[+-]`)

// cellStyle is what a cell's style adds to its value.
type cellStyle struct {
	numberFormat
	struck bool
}

type numberFormat struct {
	showsDate, showsTime bool
	// digits is the length to which a format such as 00000 pads a number.
	digits int
}

// cellStyles returns the styles in the order in which cells number them. It does not use GetStyle, which leaves out
// a font that comes from a named style.
func cellStyles(file *excelize.File) []cellStyle {
	all := file.Styles
	if all.CellXfs == nil {
		return nil
	}
	custom := map[int]numberFormat{}
	if all.NumFmts != nil {
		for _, format := range all.NumFmts.NumFmt {
			custom[format.NumFmtID] = parseFormat(format.FormatCode)
		}
	}
	styles := make([]cellStyle, len(all.CellXfs.Xf))
	for at, style := range all.CellXfs.Xf {
		if id := style.NumFmtID; id != nil {
			format, isCustom := custom[*id]
			if !isCustom {
				format = builtInFormat(*id)
			}
			styles[at].numberFormat = format
		}
		if id := style.FontID; id != nil && all.Fonts != nil && *id >= 0 && *id < len(all.Fonts.Font) {
			strike := all.Fonts.Font[*id].Strike
			styles[at].struck = strike != nil && (strike.Val == nil || *strike.Val)
		}
	}
	return styles
}

// builtInFormat follows ECMA-376, part 1, 18.8.30. The formats from 27 to 36 and 50 to 58 are East Asian, and those
// from 71 to 81 are Thai.
func builtInFormat(id int) numberFormat {
	within := func(first, last int) bool { return first <= id && id <= last }
	return numberFormat{
		showsDate: within(14, 17) || id == 22 || within(27, 31) || within(34, 36) || within(50, 58) || within(71, 74) || id == 77 || id == 81,
		showsTime: within(18, 22) || within(32, 33) || within(45, 47) || within(75, 80),
	}
}

func parseFormat(code string) numberFormat {
	if strings.Trim(code, "0") == "" {
		return numberFormat{digits: min(len(code), 255)}
	}
	code = formatLiteral.ReplaceAllString(strings.ToLower(code), "")
	showsTime := strings.ContainsAny(code, "hs")
	return numberFormat{showsDate: strings.ContainsAny(code, "yd") || !showsTime && strings.Contains(code, "m"), showsTime: showsTime}
}

// number returns a stored number as a date or in digits, as its format says.
func (f numberFormat) number(stored string, date1904 bool) (string, FieldKind, error) {
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return "", 0, fmt.Errorf("%.40q is no number", stored)
	}
	// Below 1 is a time with no day, or the 0 that a formula gives for a blank cell. Neither is a date.
	if (f.showsDate || f.showsTime) && value >= 1 && value < lastSerialDay+1 {
		moment, err := excelize.ExcelDateToTime(math.Floor(value), date1904)
		seconds := time.Duration(math.Round(math.Mod(value, 1) * 24 * 60 * 60))
		if moment = moment.Add(seconds * time.Second); moment.Year() <= lastYear {
			return f.date(moment), DateField, err
		}
	}
	// A spreadsheet shows 15 digits, and so hides the error of a binary fraction.
	if rounded, err := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64); err == nil {
		value = rounded
	}
	if f.digits > 1 && value == math.Floor(value) {
		return fmt.Sprintf("%0*.0f", f.digits, value), NumberField, nil
	}
	return strconv.FormatFloat(value, 'f', -1, 64), NumberField, nil
}

// isoDate reads a date as a workbook in the strict form of the format stores it.
func (f numberFormat) isoDate(stored string) (string, FieldKind) {
	for _, layout := range []string{time.DateOnly, isoDateTime} {
		if moment, err := time.Parse(layout, strings.TrimSuffix(stored, "Z")); err == nil && moment.Round(time.Second).Year() <= lastYear {
			return f.date(moment.Round(time.Second)), DateField
		}
	}
	return stored, TextField
}

func (f numberFormat) date(moment time.Time) string {
	if isMidnight := moment.Truncate(24 * time.Hour).Equal(moment); isMidnight && !f.showsTime {
		return moment.Format(time.DateOnly)
	}
	return moment.Format(isoDateTime)
}
