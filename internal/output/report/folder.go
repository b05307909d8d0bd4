package report

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/figure"
	"github.com/pdbench/pdbench/internal/system/atomicfile"
)

// DefaultFigures is how many settings, and how many sweeps, get files of their figures. The page has them all.
const DefaultFigures = 12

// PageName is the report's file.
const PageName = "report.html"

// WriteFolder writes the page, the tables, the CSV exports, the figures and the solutions that are images into dir.
func (v *View) WriteFolder(dir string, mostFigures int) error {
	if err := os.MkdirAll(filepath.Join(dir, "figures"), 0o777); err != nil {
		return err
	}
	solutions := v.solutions()
	if solutions != nil {
		if err := os.MkdirAll(filepath.Join(dir, "solutions"), 0o777); err != nil {
			return err
		}
	}
	var all errgroup.Group
	all.SetLimit(runtime.GOMAXPROCS(0))
	save := func(name string, fill func(io.Writer) error) {
		all.Go(func() error { return atomicfile.Write(filepath.Join(dir, name), fill) })
	}
	sweeps, profiles := slices.Concat(v.sweeps("norm"), v.sweeps("cond")), v.profiles()
	save(PageName, func(w io.Writer) error { return v.writePage(w, sweeps, profiles) })
	save("traces.csv", v.writeTraces)
	save("runs.csv", v.writeRuns)
	save("tables.tex", func(w io.Writer) error { return v.Write(w, "latex", nil) })
	for _, s := range solutions {
		save(filepath.Join("solutions", s.name+".png"), s.writePNG)
		save(filepath.Join("solutions", s.name+".npy"), s.writeNPY)
	}
	saveFigure := func(name string, f *figure.Figure) {
		for _, format := range figure.Formats {
			save(filepath.Join("figures", name+"."+format), func(w io.Writer) error { return f.Write(w, format) })
		}
	}
	for _, f := range profiles {
		saveFigure(f.Name, f)
	}
	for i, f := range sweeps[:min(len(sweeps), mostFigures)] {
		saveFigure(fmt.Sprintf("%s-%d", f.Name, i+1), f)
	}
	for i, s := range v.Settings[:min(len(v.Settings), mostFigures)] {
		for _, f := range v.curves(s, curvePoints) {
			saveFigure(escape.FileName(fmt.Sprintf("curve %d %s %s", i+1, f.Name, s.Label())), f.Drawable())
		}
	}
	return all.Wait()
}
