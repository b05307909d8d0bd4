package suite

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/charmap"

	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/system/machine"
)

// Limits on a suite file.
const (
	maxFileSize = 16 << 20
	maxNesting  = 32
	maxNodes    = 5_000_000 // with aliases expanded
)

// reader turns YAML nodes into sweeps.
type reader struct {
	file  string
	kinds Kinds
}

func (r reader) at(n *yaml.Node) Place { return Place(fmt.Sprintf("%s:%d", r.file, n.Line)) }

var (
	yamlLine  = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	tabIndent = regexp.MustCompile(`(?m)^ *\t`)
)

// document returns the file's text as UTF-8, and its one document with aliases resolved.
func (r reader) document(raw io.Reader) (string, *yaml.Node, error) {
	content, err := io.ReadAll(io.LimitReader(dataset.Decode(bufio.NewReader(raw)), maxFileSize+1))
	if err != nil {
		return "", nil, Place(r.file).Errorf("%w", err)
	}
	if len(content) > maxFileSize {
		return "", nil, Place(r.file).Errorf("a suite file may have at most %d MiB", maxFileSize>>20)
	}
	if !utf8.Valid(content) {
		content, _ = charmap.Windows1252.NewDecoder().Bytes(content)
	}
	content = bytes.ReplaceAll(bytes.TrimSuffix(content, []byte("\x1a")), []byte("\u00a0"), []byte(" "))
	if err := r.checkSize(content); err != nil {
		return "", nil, err
	}
	decoder := yaml.NewDecoder(bytes.NewReader(content))
	var root, second yaml.Node
	if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
		return "", nil, Place(r.file).Errorf("the file is empty")
	} else if err != nil {
		cause := strings.TrimPrefix(yamlLine.ReplaceAllString(err.Error(), "$1: not valid YAML: "), ":")
		if tabIndent.Match(content) {
			cause += " (indent with spaces, not tabs)"
		}
		return "", nil, fmt.Errorf("%s:%s", r.file, cause)
	}
	if err := decoder.Decode(&second); !errors.Is(err, io.EOF) && (err != nil || second.Content[0].Tag != "!!null") {
		return "", nil, Place(r.file).Errorf("the file goes on after its first YAML document; a suite is one document")
	}
	budget := maxNodes
	return string(content), root.Content[0], r.resolve(root.Content[0], 0, &budget)
}

// checkSize refuses a suite whose values would not fit in memory, before the parser makes a node of each.
func (r reader) checkSize(content []byte) error {
	const bytesPerNode = 600 // the parser's tokens are alive beside its nodes
	values := 0
	for _, mark := range []string{",", "- ", "-\n", ":", "[", "{", "?"} {
		values += bytes.Count(content, []byte(mark))
	}
	if have := machine.Memory(); bytesPerNode*int64(values) > have {
		return Place(r.file).Errorf("the suite's %d or so values pass the limit of %s of memory; put large arrays into files", values, machine.FormatSize(float64(have)))
	}
	return nil
}

func (r reader) resolve(n *yaml.Node, depth int, budget *int) error {
	*budget--
	if *budget < 0 || depth > maxNesting {
		return r.at(n).Errorf("the suite passes the limit of %d levels of nesting or %d values", maxNesting, maxNodes)
	}
	for i, child := range n.Content {
		if child.Kind == yaml.AliasNode {
			n.Content[i] = child.Alias
		}
		if err := r.resolve(n.Content[i], depth+1, budget); err != nil {
			return err
		}
	}
	return nil
}

type pair struct {
	key   string
	place Place
	value *yaml.Node
}

func normalKey(key string) string { return strings.ToLower(strings.TrimSpace(key)) }

// pairs returns a mapping's entries with their keys in lower case, and YAML's << merged in.
func (r reader) pairs(n *yaml.Node, what string) ([]pair, error) {
	if n.Kind != yaml.MappingNode {
		return nil, r.at(n).Errorf("%s must be a mapping of keys to values", what)
	}
	var own, merged []pair
	seen := map[string]bool{}
	for i := 0; i < len(n.Content); i += 2 {
		p := pair{normalKey(n.Content[i].Value), r.at(n.Content[i]), n.Content[i+1]}
		if seen[p.key] {
			return nil, p.place.Errorf("the key %.40q is given twice", p.key)
		}
		seen[p.key] = true
		if p.key != "<<" {
			own = append(own, p)
			continue
		}
		var err error
		merged, err = r.pairs(p.value, "<<")
		if err != nil {
			return nil, err
		}
	}
	return append(slices.DeleteFunc(merged, func(p pair) bool { return seen[p.key] }), own...), nil
}

// list returns a sequence's items, or the node alone.
func (r reader) list(n *yaml.Node, what string) ([]*yaml.Node, error) {
	if n.Kind != yaml.SequenceNode {
		return []*yaml.Node{n}, nil
	}
	if len(n.Content) == 0 {
		return nil, r.at(n).Errorf("%s is an empty list", what)
	}
	return n.Content, nil
}

// fill adds the pairs, whose keys lie under prefix, to a sweep.
func (r reader) fill(s *sweep, pairs []pair, prefix string, fields []Field, others ...string) error {
	known := others
	for _, f := range fields {
		if rest, ok := strings.CutPrefix(f.Key, prefix); ok {
			known = append(known, strings.Split(rest, ".")[0])
		}
	}
	for _, p := range pairs {
		if f, ok := findField(fields, prefix+p.key); ok {
			a, err := r.axis(f, p.value)
			if err != nil {
				return err
			}
			s.set(a)
			continue
		}
		if !slices.Contains(known, p.key) {
			return unknownKey(p.place, p.key, known)
		}
		inner, err := r.pairs(p.value, p.key)
		if err == nil {
			err = r.fill(s, inner, prefix+p.key+".", fields)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r reader) axis(f Field, n *yaml.Node) (axis, error) {
	a := axis{key: f.Key}
	items, err := r.list(n, f.Key)
	if err != nil {
		return a, err
	}
	if f.kind == names && !slices.ContainsFunc(items, func(item *yaml.Node) bool { return item.Kind == yaml.SequenceNode }) {
		items = []*yaml.Node{n} // only a list of lists is a sweep
	}
	for _, item := range items {
		choices := []Values{{}}
		switch {
		case item.Kind == yaml.SequenceNode && f.kind == names:
			choices[0][f.Key], err = r.names(f, item)
		case item.Kind == yaml.MappingNode && f.kind == array:
			choices, err = r.array(f, item)
		case item.Kind != yaml.ScalarNode:
			err = r.at(item).Errorf("%s must be one value or a list to sweep over (a vector is written {values: [...]})", f.Key)
		default:
			choices[0][f.Key], err = f.parse(item.Value, r.at(item))
		}
		if err != nil {
			return a, err
		}
		a.choices = append(a.choices, choices...)
		if len(a.choices) > MaxRuns/10 {
			return a, r.at(n).Errorf("the sweep has more than the limit of %d settings", MaxRuns/10)
		}
	}
	return a, nil
}

func (r reader) names(f Field, n *yaml.Node) (Value, error) {
	var list []string
	for _, item := range n.Content {
		if item.Kind != yaml.ScalarNode || item.Value == "" {
			return Value{}, r.at(item).Errorf("%s takes the names or numbers of columns", f.Key)
		}
		list = append(list, item.Value)
	}
	return f.parse(joinNames(list), r.at(n))
}

// array reads {path: …} or {values: …}, with the keys that may stand beside them.
func (r reader) array(f Field, n *yaml.Node) ([]Values, error) {
	pairs, err := r.pairs(n, f.Key)
	if err != nil {
		return nil, err
	}
	if at := slices.IndexFunc(pairs, func(p pair) bool { return p.key == operatorKey }); at >= 0 {
		return r.operator(f, pairs, at)
	}
	s, sources := &sweep{place: r.at(n)}, 0
	var options []pair
	for _, p := range pairs {
		a := axis{key: f.Key}
		switch p.key {
		case "path":
			a, err = r.axis(Field{Key: f.Key}, p.value)
		case "values":
			var rows [][]float64
			rows, err = r.numbers(p.value)
			a.choices = []Values{{f.Key: {rows, p.place}}}
		default:
			options = append(options, p)
			continue
		}
		if err != nil {
			return nil, err
		}
		s.set(a)
		sources++
	}
	if err := r.fill(s, options, f.Key+".", optionsOf(f), "path", "values", operatorKey); err != nil {
		return nil, err
	}
	if sources != 1 {
		return nil, r.at(n).Errorf("%s needs either `path` or `values`", f.Key)
	}
	return s.expand()
}

func optionsOf(f Field) []Field {
	options := slices.Clone(FileKeys)
	for i := range options {
		options[i].Key = f.Key + "." + options[i].Key
	}
	return options
}

// numbers reads a list of numbers as one row, or a list of lists as rows.
func (r reader) numbers(n *yaml.Node) ([][]float64, error) {
	lists, err := r.list(n, "values")
	if err != nil {
		return nil, err
	}
	if lists[0].Kind != yaml.SequenceNode {
		lists = []*yaml.Node{n}
	}
	rows := make([][]float64, len(lists))
	for i, list := range lists {
		items, err := r.list(list, "a row of values")
		if err != nil {
			return nil, err
		}
		for _, item := range items {
			v, ok := parseNumber(item.Value)
			if !ok {
				return nil, r.at(item).Errorf("the value %.40q is not a number", item.Value)
			}
			rows[i] = append(rows[i], v)
		}
		if len(rows[i]) != len(rows[0]) {
			return nil, r.at(list).Errorf("this row has %d values, but the first has %d", len(rows[i]), len(rows[0]))
		}
	}
	return rows, nil
}
