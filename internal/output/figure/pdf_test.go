package figure

import (
	"bytes"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

func threeCurves() *Figure {
	f := &Figure{Title: "cond=1", X: "epochs", Y: "error", LogY: true}
	names := []string{"PD3O", "AFBA", "Condat–Vũ"}
	for row, style := range Styles(names) {
		end := []float64{100, 101, 200}[row]
		f.Series = append(f.Series, Series{Row: row, Name: names[row], Style: style, X: Numbers{0, end / 2, end}, Y: Numbers{1, 1e-3, 1e-6}})
	}
	return f.FindSame()
}

func TestAPDFHasAColumnsWidthAndTextInAnEmbeddedFont(t *testing.T) {
	var pdf bytes.Buffer
	if err := threeCurves().Write(&pdf, "pdf"); err != nil {
		t.Fatal(err)
	}
	path := testenv.Write(t, t.TempDir(), "f.pdf", pdf.String())
	for _, c := range []struct{ command, want []string }{
		{[]string{"pdftotext", path, "-"}, []string{"Condat–Vũ", "epochs", "1e-6", "PD3O and AFBA coincide."}},
		{[]string{"pdffonts", path}, []string{"CID TrueType Identity-H yes"}},
		{[]string{"pdfinfo", path}, []string{"Page size: 244 x"}},
	} {
		out, err := exec.Command(testenv.Tool(t, c.command[0]), c.command[1:]...).CombinedOutput()
		for _, want := range c.want {
			if said := strings.Join(strings.Fields(string(out)), " "); err != nil || !strings.Contains(said, want) || strings.Contains(said, "Error") {
				t.Errorf("%s: %v, and no %q in:\n%s", c.command[0], err, want, out)
			}
		}
	}
}

func TestRowsDifferWithoutColourAndVariantsShareIt(t *testing.T) {
	var families []string
	for _, family := range strings.Split("ABCDEFGHIJ", "") {
		families = append(families, slices.Repeat([]string{family}, 14)...)
	}
	styles := Styles(families)
	for i, a := range styles {
		for _, b := range styles[:i] {
			if slices.Equal(a.Marker, b.Marker) && slices.Equal(a.Dashes, b.Dashes) && a.Hollow == b.Hollow {
				t.Fatalf("row %d looks like an earlier one in grey", i)
			}
		}
	}
	if styles[0].Color != styles[1].Color || !slices.Equal(styles[0].Marker, styles[1].Marker) || styles[0].Color == styles[14].Color {
		t.Errorf("%+v", styles[:2])
	}
}
