package results

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Float is null in JSON where it is not finite, and NaN when read back.
type Float float64

// Unknown is a Float that has no value.
var Unknown = Float(math.NaN())

// MarshalJSON implements json.Marshaler.
func (f Float) MarshalJSON() ([]byte, error) {
	if !Finite(float64(f)) {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, float64(f), 'g', -1, 64), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (f *Float) UnmarshalJSON(text []byte) (err error) {
	v := math.NaN()
	if string(text) != "null" {
		v, err = strconv.ParseFloat(string(text), 64)
	}
	*f = Float(v)
	return err
}

// Finite reports whether v is neither infinite nor NaN.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Floats converts a vector.
func Floats(v []float64) []Float {
	out := make([]Float, len(v))
	for i, x := range v {
		out[i] = Float(x)
	}
	return out
}

// Hash names values by their JSON. Saved ids come from it, so it must not change.
func Hash(values ...any) string {
	text, err := json.Marshal(values)
	if err != nil {
		panic(err) // callers pass only text and finite numbers
	}
	return fmt.Sprintf("%x", sha256.Sum256(text))[:20]
}

// FormatValue prints a value briefly and exactly: 1e6, 0.25, 500.
func FormatValue(v any) string {
	f, ok := v.(float64)
	if !ok {
		return fmt.Sprint(v)
	}
	plain := strconv.FormatFloat(f, 'f', -1, 64)
	short := strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(f, 'e', -1, 64))
	if len(plain) > len(short)+2 || strings.HasPrefix(short, "1e") && len(plain) > len(short) {
		return short
	}
	return plain
}
