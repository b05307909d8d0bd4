package pdbench

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/input/build"
)

const module = "github.com/pdbench/pdbench"

// mayImport gives, for each folder, the folders outside it that its code may import. The longest match counts.
var mayImport = map[string][]string{
	"internal/system":         {},
	"internal/numeric":        {"internal/system"},
	"internal/model":          {"internal/numeric", "internal/system"},
	"internal/plugin":         {"framework/algorithm", "internal/model", "internal/numeric", "internal/system"},
	"internal/input":          {"internal/output/results", "internal/model", "internal/numeric", "internal/system"},
	"internal/output":         {"internal/system"},
	"internal/output/results": {"internal/system"},
	"internal/run": {"internal/input", "internal/output/results", "internal/output/escape", "internal/plugin", "internal/model",
		"internal/numeric", "internal/system"},
	"internal/run/builtin": {"framework/algorithm", "plugins"},
	"internal/author":      {"", "internal/plugin/wire", "internal/system"},
	"internal/testkit":     {"internal/model", "internal/numeric"},
	"framework/algorithm":  {"internal/numeric/kernel"},
	"plugins":              {"framework/algorithm"},
	"plugins/balpaplus":    {"framework/algorithm", "plugins/balpa", "internal/numeric/anderson"}, // it shares the shell's mixing
	// The five are what a researcher copies, so they lean on no other plugin.
	"plugins/balpa":    {"framework/algorithm"},
	"plugins/pd3o":     {"framework/algorithm"},
	"plugins/pdfp":     {"framework/algorithm"},
	"plugins/afba":     {"framework/algorithm"},
	"plugins/condatvu": {"framework/algorithm"},
}

func within(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

// eachSource visits the module's Go files other than tests.
func eachSource(t *testing.T, visit func(dir string, file *ast.File, at func(ast.Node) token.Position)) {
	files := token.NewFileSet()
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, parser.ParseComments)
		if err == nil && !ast.IsGenerated(file) {
			visit(filepath.ToSlash(filepath.Dir(path)), file, func(n ast.Node) token.Position { return files.Position(n.Pos()) })
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestImportsFollowThePathOfTheData(t *testing.T) {
	eachSource(t, func(dir string, file *ast.File, at func(ast.Node) token.Position) {
		folder := ""
		for candidate := range mayImport {
			if within(dir, candidate) && len(candidate) > len(folder) {
				folder = candidate
			}
		}
		if folder == "" {
			if within(dir, "internal") {
				t.Errorf("%s is in none of the folders of docs/architecture.md", dir)
			}
			return
		}
		for _, spec := range file.Imports {
			path, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			path = strings.TrimPrefix(path, "/")
			holds := func(allowed string) bool { return within(path, allowed) }
			if ours && !holds(folder) && !slices.ContainsFunc(mayImport[folder], holds) {
				t.Errorf("%v: %s may not import %s", at(spec), folder, path)
			}
		}
	})
}

func TestOnlyBuildKnowsTheKindsOfProblemByName(t *testing.T) {
	kinds := build.Keys()
	eachSource(t, func(dir string, file *ast.File, at func(ast.Node) token.Position) {
		if !within(dir, "internal") || dir == "internal/input/build" {
			return
		}
		ast.Inspect(file, func(n ast.Node) bool {
			if literal, ok := n.(*ast.BasicLit); ok && kinds[strings.Trim(literal.Value, `"`)] != nil {
				t.Errorf("%v names the kind %s; give build.Kind a field for what it needs to know", at(n), literal.Value)
			}
			return true
		})
	})
}

func TestNoIfOpensByChangingAnOuterVariable(t *testing.T) {
	eachSource(t, func(_ string, file *ast.File, at func(ast.Node) token.Position) {
		ast.Inspect(file, func(n ast.Node) bool {
			if statement, ok := n.(*ast.IfStmt); ok && statement.Init != nil {
				if init, ok := statement.Init.(*ast.AssignStmt); !ok || init.Tok != token.DEFINE {
					t.Errorf("%v: put the statement on a line of its own", at(n))
				}
			}
			return true
		})
	})
}
