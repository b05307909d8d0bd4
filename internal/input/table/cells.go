package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// class is what a cell looks like.
type class int

const (
	empty class = iota
	number
	missing // a mark for a missing value, such as NA
	spoiled // it begins as a number does, such as 1.2x or 1/s
	word
)

var (
	numberPattern  = regexp.MustCompile(`^[-+−]?(\d+[.,]?\d*|[.,]\d+|\d{1,3}([.,]\d{3})+([.,]\d*)?)([eEdD][-+−]?\d+)?$`)
	missingPattern = regexp.MustCompile(`(?i)^([-+]?nan|n[/.]?a\.?|<na>|nat|null|none|nil|missing|[-–—.?*]+|#[a-z/0]+[!?]|#n/a|#+)$`)
	spoiledPattern = regexp.MustCompile(`^[-+−(<>~$€£]?[.,]?\d[^\pL]*(\pL\S*)?$`)
	// fraction tells a spoiled measurement from a name such as 2nd or 1/s.
	fraction = regexp.MustCompile(`\d[.,]\d+([^.\d]|$)`)
	halves   = regexp.MustCompile(`^[-+]?\d+,\d+([eE][-+]?\d+)?$`)
	// placeholder is the name that pandas or R's readr gives to a column that had none.
	placeholder = regexp.MustCompile(`^(Unnamed: ?\d+(\.\d+|_level_\d+)?|Unnamed\.\.\d+|\.\.\.\d+)$`)
)

// IsNumber reports whether a cell is a number under either decimal mark.
func IsNumber(cell string) bool {
	if v, err := strconv.ParseFloat(cell, 64); err == nil {
		return !math.IsNaN(v)
	}
	return numberPattern.MatchString(cell)
}

func classOf(cell string) class {
	switch {
	case cell == "":
		return empty
	case IsNumber(cell):
		return number
	case missingPattern.MatchString(cell):
		return missing
	case spoiledPattern.MatchString(cell):
		return spoiled
	}
	return word
}

// census counts cells by their class.
type census [word + 1]int

// count takes the census of a row's cells in the columns that match.
func count(row Row, matches func(column int) bool) (c census) {
	for j, cell := range row.Cells {
		if matches(j) {
			c[classOf(cell)]++
		}
	}
	return c
}

func everyColumn(int) bool { return true }

func isWhole(cell string) bool {
	_, err := strconv.Atoi(cell)
	return err == nil
}

func hasDigit(cell string) bool { return strings.ContainsAny(cell, "0123456789") }
