package dataset

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

const networkxScript = `
import networkx as nx
g = nx.path_graph(4)
nx.write_edgelist(g, "plain"); nx.write_edgelist(g, "bare", data=False); nx.write_edgelist(g, "commas", delimiter=",")
nx.write_edgelist(nx.grid_2d_graph(1, 4), "grid"); nx.write_edgelist(nx.relabel_nodes(g, dict(enumerate("abcd"))), "named", data=False)
g[0][1]["weight"] = 2.5
nx.write_weighted_edgelist(g, "some weights")
nx.set_edge_attributes(g, 0.5, "weight"); nx.write_weighted_edgelist(g, "weights"); nx.to_pandas_edgelist(g).to_csv("frame")
nx.set_edge_attributes(g, "red, {dark}", "colour"); nx.write_edgelist(g, "attributes")
`

func TestEdgeListsThatNetworkxWrites(t *testing.T) {
	python := exec.Command(testenv.Python(t, "networkx, pandas"), "-c", networkxScript)
	python.Dir = t.TempDir()
	if out, err := python.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for name, weighted := range map[string]bool{"plain": false, "bare": false, "commas": false, "grid": false, "named": false,
		"some weights": true, "weights": true, "frame": true, "attributes": true} {
		edges, err := ReadEdges(filepath.Join(python.Dir, name))
		if err != nil || !slices.Equal(edges.Ends, []float64{0, 1, 1, 2, 2, 3}) || slices.Contains(edges.Notes, unusedWeights) != weighted {
			t.Errorf("%s: %+v, %v", name, edges, err)
		}
	}
}

func TestBadEdgeListsAreRefused(t *testing.T) {
	for content, want := range map[string]string{
		"0 1 {}\n1 {}\n":     ":2: an edge has two agents",
		"0 1 {}\n1 x2 {}\n":  "other agents have numbers",
		"0 1 1.5\n1 2 0\n":   "weight 0",
		"0 1 1 0\n1 0 0 1\n": "not 4 numbers",
	} {
		if _, err := ReadEdges(testenv.Write(t, t.TempDir(), "e", content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", content, err, want)
		}
	}
}

func FuzzEdges(f *testing.F) {
	f.Add("0 1 {'weight': 2}\n(0, 1) b 3\n")
	f.Fuzz(func(t *testing.T, content string) {
		if edges, err := parseEdges(strings.NewReader(content)); err == nil && (len(edges.Ends) == 0 || len(edges.Ends)%2 != 0) {
			t.Error(edges.Ends)
		}
	})
}
