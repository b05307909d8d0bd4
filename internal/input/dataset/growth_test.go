package dataset

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// growing writes a file of so many rows in each text format, and as a workbook.
var growing = map[string]func(rows int) string{
	"csv":    func(rows int) string { return "a,b,c\n" + strings.Repeat("1.25,-3,4e-2\n", rows) },
	"wide":   func(rows int) string { return strings.Repeat(strings.Repeat("1.25,", rows)+"7\n", 3) },
	"libsvm": func(rows int) string { return strings.Repeat("1 1:1.25 3:-3\n", rows) },
	"mtx": func(rows int) string {
		return fmt.Sprintf("%s%d %[2]d %[2]d\n", symmetric, rows) + eachRow(rows, "%d 1 1.25\n")
	},
	"octave": func(rows int) string {
		return fmt.Sprintf("# name: A\n# type: matrix\n# rows: %d\n# columns: 2\n", rows) + strings.Repeat(" 1.25 -3\n", rows)
	},
	"xlsx": func(rows int) string {
		book := excelize.NewFile()
		w, _ := book.NewStreamWriter("Sheet1")
		for i := range rows {
			_ = w.SetRow(fmt.Sprint("A", i+1), []any{1.25, i})
		}
		_ = w.Flush()
		content, _ := book.WriteToBuffer()
		return content.String()
	},
}

func eachRow(rows int, format string) string {
	var out strings.Builder
	for i := range rows {
		fmt.Fprintf(&out, format, i+1)
	}
	return out.String()
}

func TestTenTimesTheDataAllocatesAboutTenTimesAsMuch(t *testing.T) {
	for name, write := range growing {
		allocated := func(rows int) float64 {
			content := write(rows)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			if _, err := parse(strings.NewReader(content), Source{}); err != nil {
				t.Fatal(name, err)
			}
			runtime.ReadMemStats(&after)
			return float64(after.TotalAlloc - before.TotalAlloc)
		}
		if ratio := allocated(30_000) / allocated(3_000); ratio > 15 {
			t.Errorf("%s: %.1f times", name, ratio)
		}
	}
}

func BenchmarkGrowth(b *testing.B) {
	for name, write := range growing {
		for _, rows := range []int{50_000, 500_000} {
			b.Run(fmt.Sprint(name, "/", rows), func(b *testing.B) {
				content := write(rows)
				b.ReportAllocs()
				b.SetBytes(int64(len(content)))
				for b.Loop() {
					if _, err := parse(strings.NewReader(content), Source{}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
