package report

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/figure"
	"github.com/pdbench/pdbench/internal/output/results"
)

var (
	//go:embed page/report.html
	pageSource string
	//go:embed page/report.css
	pageStyle string
	//go:embed page/chart.js
	chartScript string
	//go:embed page/tables.js
	tablesScript string
	//go:embed page/page.js
	pageScript string
)

// A curve has at most curvePoints, and fewer where the page would otherwise pass pagePoints for each axis.
const (
	curvePoints = 150
	pagePoints  = 200_000
)

// pageTable is a table with the algorithm of each of its rows, or if it is turned of each column after the first, so that hiding one removes it.
type pageTable struct {
	Table
	Turned bool
	RowIDs []int
}

// Across returns the algorithm of a turned table's column.
func (t pageTable) Across(column int) int { return t.RowIDs[column-1] }

type page struct {
	*View
	Style         template.CSS
	Script        template.JS
	Lead          string
	MethodLines   []string
	Tables        []pageTable
	Overview      template.JS
	Curves        []template.JS
	Sweeps        []*figure.Figure
	Galleries     []gallery
	Plugins, Runs []string
}

// asData encodes a value for a script element; json escapes <, > and &.
func asData(value any) (template.JS, error) {
	text, err := json.Marshal(value)
	return template.JS(text), err
}

func (v *View) writePage(w io.Writer, sweeps, profiles []*figure.Figure) (err error) {
	p := page{View: v, Style: template.CSS(pageStyle), Script: template.JS(chartScript + tablesScript + pageScript), MethodLines: v.methodInBold(), Lead: v.lead(), Sweeps: sweeps, Galleries: v.galleries()}
	tables := v.Tables(nil)
	if len(v.Rows) > mostPaired && v.hasPairs() && slices.ContainsFunc(tables, func(t Table) bool { return strings.HasPrefix(t.Title, "Ranking") }) {
		tables = append(tables, v.pairsTable())
	}
	var answers []pageTable
	for _, t := range tables {
		table := pageTable{Table: t, Turned: t.isLarge()}
		for _, row := range t.Rows {
			table.RowIDs = append(table.RowIDs, slices.Index(v.Rows, row[0].Text))
		}
		if table.Turned {
			table.Table = t.turned()
		}
		if strings.HasPrefix(t.Title, "Ranking") || strings.HasPrefix(t.Title, "What each option") {
			answers = append(answers, table)
		} else {
			p.Tables = append(p.Tables, table)
		}
	}
	p.Tables = append(answers, p.Tables...)
	p.Overview, err = asData(map[string]any{"rows": v.Rows, "styles": v.styles, "families": v.families, "sweeps": sweeps, "profiles": profiles})
	if err != nil {
		return err
	}
	points := max(min(pagePoints/max(len(v.Rows)*len(v.Settings), 1), curvePoints), 12)
	for _, s := range v.Settings {
		data, err := asData(v.curves(s, points))
		if err != nil {
			return err
		}
		p.Curves = append(p.Curves, data)
	}
	plugins, runs := map[string]bool{}, map[string]bool{}
	v.eachRun(func(_ *Setting, r *results.Run) {
		plugins[r.Plugin.Name+" "+r.Plugin.SHA256] = true
		if r.Kernels != "" {
			runs[fmt.Sprintf("%s kernels, %d threads, %d at a time", r.Kernels, r.Threads, r.Jobs)] = true
		}
	})
	p.Plugins = slices.Sorted(maps.Keys(plugins))
	p.Runs = slices.Sorted(maps.Keys(runs))
	t, err := template.New("").Funcs(template.FuncMap{"join": strings.Join, "text": escape.Lines}).Parse(pageSource)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// lead is the answer in one sentence.
func (v *View) lead() string {
	ranking := v.Ranking()
	if !slices.ContainsFunc(ranking, func(s Standing) bool { return s.Solved > 0 }) {
		return strings.TrimSuffix("No run reached a tolerance; "+v.leftOut(), "; ") + "."
	}
	best, cost := ranking[0], v.cost()
	if math.IsNaN(best.mean(cost)) { // no row has it, so they are in the order of time
		cost = Seconds
	}
	var names []string
	for _, s := range ranking {
		if s.Solved == best.Solved && s.mean(cost) == best.mean(cost) {
			names = append(names, v.Rows[s.Row])
		}
	}
	lead := fmt.Sprintf("First in the ranking: %s, with %d of %d solved and a mean of %s %s",
		strings.Join(names, " and "), best.Solved, best.Of, cost.Format(best.mean(cost)), cost.unit())
	if count := v.suspects(best.Row); count > 0 {
		lead += fmt.Sprintf("; %d of its runs are suspect", count)
	}
	return strings.TrimSuffix(lead+"; "+v.leftOut(), "; ") + "."
}
