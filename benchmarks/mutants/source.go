package main

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// algorithmOf names what a file implements, where its folder does not.
var algorithmOf = map[string]string{
	"balpa/dist.go": "balpa-dist", "balpa/diagonal.go": "balpa[diagonal=true]", "balpaplus/balpaplus.go": "balpa-plus",
	"condatvu/dist.go": "tripd-dist", "pdfp/dist.go": "pdfp-dist", "pd3o/tpus.go": "tpus", "malitskypock/malitskypock.go": "malitsky-pock",
}

// declarations say something about a step, and are no part of it.
var declarations = strings.Fields("Distance Inner Variables Carried Reflection Lyapunov Decrease Translate Watch pullOf")

// mutant is one function with one edit.
type mutant struct {
	edit
	id        int
	algorithm string
	file      *sourceFile
	function  *ast.FuncDecl
}

type sourceFile struct {
	path   string
	text   []byte
	syntax *ast.File
	lines  *token.File
}

func (f *sourceFile) between(from, to token.Pos) string {
	return string(f.text[f.lines.Offset(from):f.lines.Offset(to)])
}

func (f *sourceFile) of(n ast.Node) string { return f.between(n.Pos(), n.End()) }

func (m mutant) String() string {
	oneLine := func(code string) string { return strings.Join(strings.Fields(code), " ") }
	return fmt.Sprintf("%s:%d, %s: %.90s → %.90s", m.file.path, m.file.lines.Line(m.from), m.kind, oneLine(m.file.between(m.from, m.to)), oneLine(m.text))
}

// allMutants reads the built-in algorithms, from the module's root.
func allMutants() (mutants []mutant, err error) {
	paths, _ := filepath.Glob("plugins/*/*.go")
	if paths == nil {
		return nil, fmt.Errorf("run this from the root of the repository")
	}
	files := token.NewFileSet()
	for _, path := range slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
		f := &sourceFile{path: filepath.ToSlash(path)}
		f.text, err = os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		f.syntax, err = parser.ParseFile(files, path, f.text, 0)
		if err != nil {
			return nil, err
		}
		f.lines = files.File(f.syntax.Pos())
		name := cmp.Or(algorithmOf[strings.TrimPrefix(f.path, "plugins/")], f.syntax.Name.Name)
		for _, declaration := range f.syntax.Decls {
			if function, ok := declaration.(*ast.FuncDecl); ok && !slices.Contains(declarations, function.Name.Name) {
				for _, e := range f.edits(function) {
					mutants = append(mutants, mutant{e, len(mutants) + 1, name, f, function})
				}
			}
		}
	}
	return mutants, nil
}

// edits takes only the step rule from a function that describes a method.
func (f *sourceFile) edits(function *ast.FuncDecl) []edit {
	e := &editor{text: f.of}
	if function.Recv != nil {
		e.receiver = function.Recv.List[0].Names[0].Name
	}
	var body ast.Node = function.Body
	if results := function.Type.Results; results != nil && f.of(results) == "algorithm.Method" {
		body = f.stepRule(function)
	}
	if body != nil {
		e.findVectors(body)
		ast.Inspect(body, e.visit)
	}
	return e.edits
}

func (f *sourceFile) stepRule(function *ast.FuncDecl) (rule ast.Node) {
	ast.Inspect(function, func(node ast.Node) bool {
		if field, ok := node.(*ast.KeyValueExpr); ok && f.of(field.Key) == "Steps" {
			rule = field.Value
		}
		if set, ok := node.(*ast.AssignStmt); ok && f.of(set.Lhs[0]) == "m.Steps" {
			rule = set.Rhs[0]
		}
		return true
	})
	return rule
}

func (m mutant) name() string { return fmt.Sprint(m.function.Name.Name, "Mutant", m.id) }

// clone is the edited function under its own name. The compiler reports its errors as in the file mutant-ID.
func (m mutant) clone() string {
	f, name := m.file, m.function.Name
	return fmt.Sprintf("\n//line mutant-%d:1\n", m.id) + f.between(m.function.Pos(), name.Pos()) + m.name() +
		f.between(name.End(), m.from) + m.text + f.between(m.to, m.function.End()) + "\n"
}

// detour hands a call of the function on to the mutant.
func (m mutant) detour() string {
	var arguments []string
	for _, field := range m.function.Type.Params.List {
		for _, name := range field.Names {
			if name.Name == "_" {
				arguments = append(arguments, "*new("+m.file.of(field.Type)+")")
			} else {
				arguments = append(arguments, name.Name)
			}
		}
	}
	call := m.name() + "(" + strings.Join(arguments, ", ") + ")"
	if m.function.Recv != nil {
		call = m.function.Recv.List[0].Names[0].Name + "." + call
	}
	if m.function.Type.Results == nil {
		return fmt.Sprintf("case %d: %s; return\n", m.id, call)
	}
	return fmt.Sprintf("case %d: return %s\n", m.id, call)
}

// withMutants returns the file with these of its mutants in it, each behind a switch at the top of its function.
func (f *sourceFile) withMutants(mutants []mutant) string {
	at := f.syntax.Name.End()
	text := f.between(f.syntax.Pos(), at) + `; import "github.com/pdbench/pdbench/benchmarks/mutants/active"`
	clones := ""
	for _, declaration := range f.syntax.Decls {
		cases := ""
		for _, m := range mutants {
			if m.function == declaration {
				cases += m.detour()
				clones += m.clone()
			}
		}
		if cases != "" {
			opened := declaration.(*ast.FuncDecl).Body.Lbrace + 1
			text += f.between(at, opened) + "switch active.ID {\n" + cases + "};"
			at = opened
		}
	}
	return text + f.between(at, f.syntax.End()) + clones
}
