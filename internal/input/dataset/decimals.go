package dataset

import (
	"fmt"
	"regexp"
	"strings"
)

const commaAdvice = "if its commas are decimal commas, set `decimal: \",\"`"

var (
	// oneGroup could be a decimal fraction or a number of thousands.
	oneGroup     = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	dotGrouped   = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	commaGrouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
)

// decimals reads numbers whose decimal mark is a dot or a comma, and decides
// at the end whether the file left any doubt about which.
type decimals struct {
	src        Source
	semicolons bool
	dot, comma int  // the first line with each mark
	settled    bool // some mark cannot have been a thousands separator
}

func (d *decimals) parse(text string, line int) (float64, error) {
	hasDot, hasComma := strings.Contains(text, "."), strings.Contains(text, ",")
	switch {
	case d.src.Decimal == "." && hasComma && commaGrouped.MatchString(text):
		text = strings.ReplaceAll(text, ",", "")
	case d.src.Decimal == "," && hasDot:
		if !dotGrouped.MatchString(text) {
			return 0, fmt.Errorf("%.40q has a dot, but `decimal` is a comma", text)
		}
		text = strings.ReplaceAll(text, ".", "")
	case d.src.Decimal == "" && (hasDot && hasComma || strings.Count(text, ",") > 1):
		return 0, fmt.Errorf("%.40q is ambiguous: set `decimal` to \".\" or \",\", or `delimiter` if these are several numbers", text)
	case d.src.Decimal == "" && (hasDot || hasComma):
		d.settled = d.settled || !oneGroup.MatchString(text)
		if hasDot && d.dot == 0 {
			d.dot = line
		} else if hasComma && d.comma == 0 {
			d.comma = line
		}
	}
	if hasComma && d.src.Decimal != "." {
		text = strings.Replace(text, ",", ".", 1)
	}
	return d.src.number(text)
}

func (d *decimals) verdict() error {
	const advice = "set `decimal` to \".\" or \",\""
	switch {
	case d.dot > 0 && d.comma > 0:
		return errorAt(max(d.dot, d.comma), "numbers have a dot on line %d and a comma on line %d: %s", d.dot, d.comma, advice)
	case !d.settled && (d.comma > 0 && !d.semicolons || d.dot > 0 && d.semicolons):
		return errorAt(max(d.dot, d.comma), "every number with a mark has three digits after it, so the mark may separate thousands: %s", advice)
	}
	return nil
}
