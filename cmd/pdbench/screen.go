package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"golang.org/x/term"

	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/report"
)

// screen is standard error: messages that stay, above a few lines of progress that are rewritten.
var screen errorScreen

type errorScreen struct {
	mu    sync.Mutex
	shown int // lines of progress
}

// size returns false where standard error is not a terminal that can rewrite lines.
func (*errorScreen) size() (width, height int, ok bool) {
	width, height, err := term.GetSize(int(os.Stderr.Fd()))
	if width < 2 || height < 2 {
		width, height = 80, 24
	}
	return width, height, err == nil && understandsEscapes()
}

func (s *errorScreen) erase() string {
	lines := s.shown
	s.shown = 0
	if lines == 0 {
		return ""
	}
	return "\r\x1b[K" + strings.Repeat("\x1b[A\x1b[K", lines-1)
}

func (s *errorScreen) print(message string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprintln(os.Stderr, s.erase()+message)
}

// show replaces the progress, on a terminal. Without lines it clears it.
func (s *errorScreen) show(lines ...string) {
	width, height, ok := s.size()
	if !ok {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	var cut []string
	for _, line := range lines[:min(len(lines), height-1)] {
		cut = append(cut, twwidth.Truncate(escape.Line(line), width-1)) // a line that wrapped could not be erased
	}
	fmt.Fprint(os.Stderr, s.erase()+strings.Join(cut, "\n"))
	s.shown = len(cut)
}

// terminalWidth is that for tables: the terminal's, or else COLUMNS, or else the default.
func terminalWidth() int {
	const narrowest = 30
	width, _, err := term.GetSize(int(os.Stdout.Fd()))
	if err != nil || width == 0 {
		width, _ = strconv.Atoi(os.Getenv("COLUMNS"))
	}
	if width <= 0 {
		return report.Width
	}
	return max(width, narrowest)
}
