package dataset

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pdbench/pdbench/internal/input/table"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Edges is a list of pairs of nodes.
type Edges struct {
	// Ends has two nodes for each edge: as the file numbers them, or from 0 in the order of their appearance if it names them.
	Ends []float64
	// Named is the number of nodes if the file names them, and else 0.
	Named int
	// HasAttributes says that its lines end with networkx's {…}.
	HasAttributes bool
	Reading
}

// edgeField is a node or a weight. networkx writes the nodes of a grid as (0, 1).
var edgeField = regexp.MustCompile(`\([^)]*\)|"[^"]*"|[^\s,;|]+`)

const unusedWeights = "the edges' weights and attributes are not used: agents mix with Metropolis weights"

// ReadEdges reads a table or an array with two nodes and perhaps a weight in each row, or what networkx's write_edgelist writes.
func ReadEdges(path string) (*Edges, error) {
	data, asMatrix := Read(Source{Path: path})
	if asMatrix == nil {
		edges, err := edgesOf(data)
		return edges, inFile(path, err)
	}
	var edges *Edges
	err := withFile(path, func(r io.Reader) (err error) {
		edges, err = parseEdges(r)
		return err
	})
	if errors.Is(err, errNoEdgeList) {
		return nil, asMatrix
	}
	return edges, err
}

func edgesOf(data *Data) (*Edges, error) {
	rows, cols := data.Matrix.Dims()
	from, to, weight := 0, 1, 2
	if i := slices.Index(data.Names, "source"); i >= 0 && slices.Contains(data.Names, "target") {
		from, to, weight = i, slices.Index(data.Names, "target"), slices.Index(data.Names, "weight") // as networkx names them, in any order
	} else if cols != 2 && cols != 3 {
		return nil, fmt.Errorf("an edge list has two agents and perhaps a weight on each line, not %d numbers", cols)
	}
	edges, m := &Edges{Reading: data.Reading}, linalg.ToDense(data.Matrix)
	for i := range rows {
		row := m.Values(i)
		if weight >= 0 && weight < cols && row[weight] == 0 {
			return nil, fmt.Errorf("edge %d has the weight 0: leave it out, or give it another", i+1)
		}
		edges.Ends = append(edges.Ends, row[from], row[to])
	}
	if cols > 2 {
		edges.note(unusedWeights)
	}
	return edges, nil
}

var errNoEdgeList = errors.New("this is no edge list")

func parseEdges(r io.Reader) (*Edges, error) {
	stream, err := decompress(r)
	if err != nil {
		return nil, err
	}
	text, err := newLines(stream)
	if err != nil {
		return nil, errNoEdgeList
	}
	edges := &Edges{Reading: Reading{Format: "edge list"}}
	var nodes []string
	var room gauge
	weighted := false
	for line, ok := text.next(); ok; line, ok = text.next() {
		if isComment(line) {
			continue
		}
		line, attributes, braced := strings.Cut(line, "{")
		edges.HasAttributes = edges.HasAttributes || braced
		fields := edgeField.FindAllString(strings.TrimSuffix(line, `"`), 4)
		switch {
		case nodes == nil && isEdgeHeader(fields):
			edges.Traits = []string{"a header"}
			continue
		case len(fields) < 2 || len(fields) > 3:
			return nil, text.errorf("an edge has two agents, and then perhaps a weight or {attributes}")
		case len(fields) == 3 && isZero(fields[2]):
			return nil, text.errorf("the edge has the weight 0: leave it out, or give it another")
		}
		if err := room.add(bytesPerSparseEntry + len(line)); err != nil {
			return nil, text.errorf("%w", err)
		}
		weighted = weighted || len(fields) == 3 || strings.Trim(attributes, `} "`) != ""
		nodes = append(nodes, strings.Trim(fields[0], `"`), strings.Trim(fields[1], `"`))
	}
	if text.err != nil {
		return nil, text.err
	} else if nodes == nil {
		return nil, errNoEdgeList
	}
	if weighted {
		edges.note(unusedWeights)
	}
	return edges, edges.number(nodes)
}

func isZero(field string) bool {
	v, ok := ParseNumber(field)
	return ok && v == 0
}

func isEdgeHeader(fields []string) bool {
	return len(fields) > 1 && slices.Contains([]string{"source target", "from to", "src dst"}, strings.ToLower(strings.ReplaceAll(fields[0]+" "+fields[1], `"`, "")))
}

// number takes the nodes as numbers if all are, and as names if none is. A mix is more likely a slip.
func (e *Edges) number(nodes []string) error {
	if !slices.ContainsFunc(nodes, table.IsNumber) {
		numbers := map[string]float64{}
		for _, node := range nodes {
			if _, seen := numbers[node]; !seen {
				numbers[node] = float64(len(numbers))
			}
			e.Ends = append(e.Ends, numbers[node])
		}
		e.Named = len(numbers)
		e.decide("the agents have names, and are numbered in the order in which they appear")
		return nil
	}
	for k, node := range nodes {
		v, err := strconv.ParseFloat(node, 64)
		if err != nil || math.IsNaN(v) {
			return fmt.Errorf("edge %d names the agent %.40q, but other agents have numbers", k/2+1, node)
		}
		e.Ends = append(e.Ends, v)
	}
	return nil
}
