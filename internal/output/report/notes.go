package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/output/results"
)

// Note is something that the tables do not show, with where it applies.
type Note struct {
	// Text may go on over several lines, with a plugin's output.
	Subject, Text string
	Where         []string
}

type notes struct {
	list  []Note
	index map[[2]string]int
}

func (n *notes) add(subject, text, where string) {
	key := [2]string{subject, text}
	i, ok := n.index[key]
	if !ok {
		if n.index == nil {
			n.index = map[[2]string]int{}
		}
		i = len(n.list)
		n.index[key] = len(n.list)
		n.list = append(n.list, Note{Subject: subject, Text: text})
	}
	if at := n.list[i].Where; len(at) == 0 || at[len(at)-1] != where {
		n.list[i].Where = append(at, where)
	}
}

// Notes returns the problems' notes, the runs' warnings and messages, and the runs that are missing.
func (v *View) Notes() []Note {
	var n notes
	for _, s := range v.Settings {
		for _, p := range s.Problems {
			for _, note := range p.Notes {
				n.add("note", note, s.Label())
			}
		}
		for row, runs := range s.Cells {
			for _, note := range s.flagNotes(row) {
				n.add(v.Rows[row], note, s.Label())
			}
			for _, r := range runs {
				for _, warning := range slices.Concat(r.Notes, r.Warnings) {
					n.add(v.Rows[row], warning, s.Label())
				}
				if r.Message != "" {
					n.add(v.Rows[row]+" "+r.Status, r.Message, s.Label())
				}
				if doubt := s.doubt(r); doubt.found() {
					n.add(v.Rows[row]+" suspect", "met the tolerance of the metric "+r.Stop.Metric+", but "+doubt.sentence()+"; --metric gap would not accept that", s.Label())
				}
			}
		}
	}
	return n.list
}

// Failures lists every run that did not converge, and every problem that could not be built.
func (v *View) Failures() []Note {
	var n notes
	for _, s := range v.Settings {
		for _, p := range s.Problems {
			if p.Error != "" {
				n.add("bad input", p.Error, s.Label())
			}
		}
		for row, runs := range s.Cells {
			for _, r := range runs {
				message := r.Message
				if r.Status == results.Budget {
					message = "the tolerance was not reached within " + limits(r.Stop)
				}
				if status := s.problemOf(r).Reference; status.Unsolvable() && r.Status == results.Budget {
					message = "the problem has no solution (" + status.Status + ")"
				}
				if r.Status != results.Converged && (r.Status != results.Budget || r.Stop.Tol > 0) {
					n.add(v.Rows[row]+" "+r.Status, message, fmt.Sprintf("%s, seed %d", s.Label(), r.Seed))
				}
			}
		}
	}
	return n.list
}

// MissingRuns names, for each setting, the planned runs that have no result.
func (v *View) MissingRuns() []Note {
	settingOf := map[string]*Setting{}
	for _, s := range v.Settings {
		for _, p := range s.Problems {
			settingOf[p.ID] = s
		}
	}
	var n notes
	for _, id := range v.Missing {
		n.add("missing", fmt.Sprintf("%s, seed %d", settingOf[id.Problem].Label(), id.Seed), v.Rows[v.Row(id)])
	}
	return n.list
}

// Line puts a note's first line with the first few places where it applies; everywhere is the number that means "all".
func (n Note) Line(everywhere int) string {
	first, _, _ := strings.Cut(n.Text, "\n")
	where := slices.Clone(n.Where[:min(len(n.Where), 3)])
	if len(n.Where) > len(where) {
		where = append(where, fmt.Sprintf("%d more", len(n.Where)-len(where)))
	}
	if len(n.Where) == everywhere {
		return n.Subject + ": " + first
	}
	return n.Subject + ": " + first + " (" + strings.Join(where, "; ") + ")"
}
