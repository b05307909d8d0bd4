package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/figure"
	"github.com/pdbench/pdbench/internal/run/stability"
)

func (p *probing) mapPlane(ctx context.Context) error {
	m, err := p.Map(ctx, func(done, total int) {
		screen.show(fmt.Sprintf("probing %s: column %d of %d", p.plugin.Name, done+1, total))
	})
	screen.show()
	if err != nil {
		return err
	}
	p.printMap(m)
	path, err := p.save("-map.svg", p.plane(m).SVG)
	if err != nil {
		return err
	}
	say("wrote %s", path)
	if m.Inside == nil {
		return nil
	}
	fmt.Println()
	return p.showWitness(m.Inside)
}

func symbol(c stability.Cell) string {
	switch {
	case c.Declined:
		return "–"
	case c.Grows && c.Inside:
		return "!"
	case c.Grows:
		return "×"
	case c.Inside:
		return "○"
	}
	return "·"
}

func (p *probing) printMap(m *stability.Map) {
	titles := p.Axes.Titles()
	line := func(head string, cell func(stability.Column) string) {
		text := fmt.Sprintf("%13s", head)
		for _, column := range m.Columns {
			text += fmt.Sprintf(" %6s", cell(column))
		}
		fmt.Println(text)
	}
	fmt.Println(escape.Line(fmt.Sprintf("%s in the %s form, over %d problems. Rows are %s.", p.Method.GetTitle(), p.Form, p.Tried, titles[1])) + "\n")
	for i, row := range slices.Backward(m.Rows) {
		line(fmt.Sprintf("%.3g", row), func(c stability.Column) string { return symbol(c.Cells[i]) })
	}
	line(titles[0], func(c stability.Column) string { return fmt.Sprintf("%.3g", c.At) })
	fmt.Println()
	limit := func(v float64) string {
		return strings.Replace(fmt.Sprintf("%.*g", 3+int(min(v, 1)), v), "+Inf", "none", 1)
	}
	line("growth from", func(c stability.Column) string { return limit(c.Limit) })
	if condition := p.Method.GetCondition(); condition != "" {
		line("declared to", func(c stability.Column) string { return strings.Replace(limit(c.Declared), "none", "all", 1) })
		fmt.Println("\n○ inside its condition, " + escape.Line(condition) + "    ! grows inside it")
	}
	fmt.Println("× grows    · nothing found    – declined")
	fmt.Println("Where nothing was found, " + strings.ToLower(onlyEvidence[:1]) + onlyEvidence[1:])
}

func (p *probing) plane(m *stability.Map) *figure.Plane {
	titles := p.Axes.Titles()
	low, high := m.Rows[0], m.Rows[len(m.Rows)-1]
	plane := &figure.Plane{Title: "Where " + p.Method.GetTitle() + " grows", X: titles[0], Y: titles[1],
		LogX: m.Columns[len(m.Columns)-1].At > 100*m.Columns[0].At, LogY: high > 100*low}
	if !plane.LogY {
		low = 0
	}
	var floor [][2]float64
	for _, c := range m.Columns {
		for i, cell := range c.Cells {
			if cell.Grows {
				plane.Growing = append(plane.Growing, [2]float64{c.At, m.Rows[i]})
			} else if !cell.Declined {
				plane.Calm = append(plane.Calm, [2]float64{c.At, m.Rows[i]})
			}
		}
		if c.Limit > low && !math.IsInf(c.Limit, 1) {
			plane.Limit = append(plane.Limit, [2]float64{c.At, c.Limit})
		}
		if c.Declared > low {
			plane.Declared = append(plane.Declared, [2]float64{c.At, min(c.Declared, high)})
			floor = slices.Insert(floor, 0, [2]float64{c.At, low})
		}
	}
	plane.Declared = append(plane.Declared, floor...)
	return plane
}
