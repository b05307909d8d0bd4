package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strconv"
	"strings"
)

// edit replaces the text of some code.
type edit struct {
	kind     string
	from, to token.Pos
	text     string
}

// editor lists the edits of one function. It knows no types: the compiler throws out what makes no sense.
type editor struct {
	text func(ast.Node) string
	// receiver is "" in a plain function.
	receiver string
	// vectors are the names that the function indexes, or passes to an oracle.
	vectors []string
	edits   []edit
}

func (e *editor) replace(kind string, n ast.Node, text string) {
	e.edits = append(e.edits, edit{kind, n.Pos(), n.End(), text})
}

var otherOperator = map[token.Token]token.Token{
	token.ADD: token.SUB, token.SUB: token.ADD, token.MUL: token.QUO, token.QUO: token.MUL,
	token.ADD_ASSIGN: token.SUB_ASSIGN, token.SUB_ASSIGN: token.ADD_ASSIGN, token.MUL_ASSIGN: token.QUO_ASSIGN,
	token.LSS: token.GTR, token.GTR: token.LSS, token.LEQ: token.GEQ, token.GEQ: token.LEQ,
	token.EQL: token.NEQ, token.NEQ: token.EQL, token.LAND: token.LOR, token.LOR: token.LAND,
}

var otherFunction = map[string]string{
	"min": "max", "max": "min", "floats.Add": "floats.Sub", "floats.Sub": "floats.Add", "floats.AddTo": "floats.SubTo",
	"floats.SubTo": "floats.AddTo", "floats.MulTo": "floats.DivTo", "floats.DivTo": "floats.MulTo", "math.Sqrt": "math.Abs",
}

func kindOf(operator token.Token) string {
	if slices.Contains([]token.Token{token.ADD, token.SUB, token.ADD_ASSIGN, token.SUB_ASSIGN}, operator) {
		return "sign"
	}
	return "operator"
}

// visit leaves out lengths and indices, whose mutants could only crash.
func (e *editor) visit(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.IndexExpr, *ast.SliceExpr:
		return false
	case *ast.BinaryExpr:
		e.binary(n)
	case *ast.UnaryExpr:
		if n.Op == token.SUB {
			e.replace("sign", n, e.text(n.X))
		}
	case *ast.BasicLit:
		if value, err := strconv.ParseFloat(n.Value, 64); err == nil {
			e.replace("constant", n, fmt.Sprint(max(2*value, value+1)))
			if value != 0 {
				e.replace("constant", n, fmt.Sprint(value/2))
			}
		}
	case *ast.CallExpr:
		return e.call(n)
	case *ast.AssignStmt:
		e.assignment(n)
	case *ast.BlockStmt:
		e.statements(n.List)
	}
	return true
}

func (e *editor) binary(n *ast.BinaryExpr) {
	if e.text(n.Y) == "nil" {
		return
	}
	if other, ok := otherOperator[n.Op]; ok {
		e.replace(kindOf(n.Op), n, e.text(n.X)+" "+other.String()+" "+e.text(n.Y))
	}
	if slices.Contains([]token.Token{token.ADD, token.SUB, token.MUL, token.QUO}, n.Op) {
		e.replace("dropped term", n, e.text(n.X))
		e.replace("dropped term", n, e.text(n.Y))
	}
}

func (e *editor) call(n *ast.CallExpr) (descend bool) {
	name := e.text(n.Fun)
	if name == "make" || name == "len" || strings.HasSuffix(name, "AddWork") {
		return false
	}
	if other, ok := otherFunction[name]; ok {
		e.replace("operator", n.Fun, other)
	}
	if name == "min" || name == "max" {
		for i := range n.Args {
			var kept []string
			for _, argument := range slices.Delete(slices.Clone(n.Args), i, i+1) {
				kept = append(kept, e.text(argument))
			}
			e.replace("dropped term", n, name+"("+strings.Join(kept, ", ")+")")
		}
	}
	for _, argument := range n.Args {
		e.otherVector(argument)
	}
	return true
}

// otherVector reads the function's next vector in place of this one, as one does who takes the old iterate for the new.
func (e *editor) otherVector(n ast.Expr) {
	if at := slices.Index(e.vectors, e.text(n)); at >= 0 && len(e.vectors) > 1 {
		e.replace("stale value", n, e.vectors[(at+1)%len(e.vectors)])
		e.replace("stale value", n, e.vectors[(at+len(e.vectors)-1)%len(e.vectors)])
	}
}

func (e *editor) assignment(n *ast.AssignStmt) {
	if len(n.Lhs) != 1 || len(n.Rhs) != 1 {
		return
	}
	left, right := e.text(n.Lhs[0]), e.text(n.Rhs[0])
	if other, ok := otherOperator[n.Tok]; ok {
		e.replace(kindOf(n.Tok), n, left+" "+other.String()+" "+right)
		e.replace("operator", n, left+" = "+right)
	}
	if _, entry := n.Lhs[0].(*ast.IndexExpr); !entry && e.receiver != "" {
		e.replace("stale value", n.Rhs[0], fmt.Sprintf("active.Last(%s, %s)", e.receiver, right))
	}
	ast.Inspect(n.Rhs[0], func(node ast.Node) bool {
		if entry, ok := node.(*ast.IndexExpr); ok {
			e.otherVector(entry.X)
		}
		return true
	})
}

func (e *editor) statements(list []ast.Stmt) {
	for i, statement := range list {
		if !canMove(statement) || strings.Contains(e.text(statement), "AddWork") {
			continue
		}
		e.replace("dropped statement", statement, "if false {\n"+e.text(statement)+"\n}")
		if e.receiver != "" {
			e.replace("stale value", statement, fmt.Sprintf("if active.First(%s) {\n%s\n}", e.receiver, e.text(statement)))
		}
		if i+1 < len(list) && canMove(list[i+1]) {
			e.edits = append(e.edits, edit{"swapped statements", statement.Pos(), list[i+1].End(), e.text(list[i+1]) + "\n" + e.text(statement)})
		}
	}
}

func canMove(statement ast.Stmt) bool {
	switch s := statement.(type) {
	case *ast.AssignStmt:
		return s.Tok != token.DEFINE
	case *ast.ExprStmt, *ast.IncDecStmt, *ast.RangeStmt, *ast.ForStmt, *ast.IfStmt:
		return true
	}
	return false
}

// findVectors lists what a body indexes, in the order of first use.
func (e *editor) findVectors(body ast.Node) {
	ast.Inspect(body, func(node ast.Node) bool {
		if entry, ok := node.(*ast.IndexExpr); ok && !slices.Contains(e.vectors, e.text(entry.X)) {
			if _, isKey := entry.Index.(*ast.BasicLit); !isKey {
				e.vectors = append(e.vectors, e.text(entry.X))
			}
		}
		return true
	})
}
