package build

import (
	"cmp"
	"math"
	"slices"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

const penaltyRows = "rows in the penalty's matrix"

// penaltyKeys takes the types, and the key for each one's shape, from package prox.
// The types group-l2, nonneg and tv are those of prox under other names.
func penaltyKeys() []suite.Field {
	var types []string
	weighted := []string{"group-l2"}
	var shapes []prox.Parameter
	typesOf := map[prox.Parameter][]string{}
	for _, kind := range prox.Kinds {
		types = append(types, kind.Name)
		if kind.Separable() && !kind.Set {
			weighted = append(weighted, kind.Name)
		}
		if kind.Shape.Key != "" && typesOf[kind.Shape] == nil {
			shapes = append(shapes, kind.Shape)
		}
		typesOf[kind.Shape] = append(typesOf[kind.Shape], kind.Name)
	}
	keys := []suite.Field{
		suite.Choice("penalty.type", append(types, "group-l2", "nonneg", "tv")...),
		suite.Decimal("penalty.weight", 0, 1.0),
		suite.Array("penalty.matrix", operatorsFor("penalty")...),
		suite.Array("penalty.weights").OnlyFor(weighted...),
		suite.Array("penalty.groups").OnlyFor("group-l2"),
		suite.Count("penalty.group_size", 1, nil).OnlyFor("group-l2"),
		suite.Array("penalty.labels").OnlyFor(prox.Hinge),
		suite.Array("penalty.lower").OnlyFor(prox.Box),
		suite.Array("penalty.upper").OnlyFor(prox.Box),
		suite.Count("penalty.rows", 1, nil),
	}
	for _, shape := range shapes {
		least := suite.Positive
		if shape.MayBeZero {
			least = 0
		}
		keys = append(keys, suite.Decimal("penalty."+shape.Key, least, 1.0).OnlyFor(typesOf[shape]...))
	}
	return keys
}

func (a *assembly) penalty() error {
	if !a.HasSection("penalty") {
		return nil
	}
	labels, err := a.penaltyMatrix()
	if err != nil {
		return err
	}
	size := linalg.Rows(a.B)
	r := &prox.Penalty{Kind: a.Text("penalty.type"), Size: size, Weight: a.Float("penalty.weight")}
	r.Shape = a.Float("penalty." + prox.KindNamed(r.Kind).Shape.Key)
	a.Penalty = r
	switch r.Kind {
	case "nonneg":
		r.Kind = prox.Box
		r.Lower = make([]float64, size)
		r.Upper = linalg.Fill(size, math.Inf(1))
	case "tv":
		r.Kind, r.Starts = prox.L2, evenGroups(size, 2)
		if size%2 != 0 {
			err = a.errorf("penalty.matrix", "tv pairs the rows of its matrix, but there are %d", size)
		}
	case "group-l2":
		r.Kind, err = prox.L2, a.groups()
	case prox.Box:
		err = a.bounds()
	case prox.Hinge:
		err = a.hingeLabels(labels)
	case prox.Nuclear:
		var rows int
		rows, err = a.height(size)
		r.Shape = float64(rows)
	}
	if r.Kind == prox.Box && linalg.IsIdentity(a.B) {
		a.VariableBounds = size
	}
	if err != nil || !a.Has("penalty.weights") {
		return err
	}
	what := penaltyRows
	if r.Starts != nil {
		size, what = len(r.Starts)-1, "groups"
	}
	r.Weights, err = a.vector("penalty.weights", size, what, false)
	if err == nil && slices.Min(r.Weights) < 0 {
		err = a.errorf("penalty.weights", "a negative weight (%g) makes the penalty non-convex", slices.Min(r.Weights))
	}
	return err
}

// penaltyOperator returns the zero operator if the penalty names none.
func (a *assembly) penaltyOperator() operator {
	named, _ := findOperator(a.Text("penalty.matrix"))
	return named
}

func (a *assembly) penaltyMatrix() (labels []float64, err error) {
	const key = "penalty.matrix"
	isTV := a.Text("penalty.type") == "tv"
	switch {
	case isTV && !a.Has(key):
		a.B, err = imageGradient(a, key)
	case isTV && !a.isData(key) && !a.penaltyOperator().image:
		err = a.errorf(key, "tv is for images, with the matrix grad2d; for a signal use l1 with diff1")
	default:
		a.B, labels, err = a.matrix(key)
	}
	return labels, err
}

// height is the number of rows when size numbers are read as an image.
func (a *assembly) height(size int) (int, error) {
	rows := cmp.Or(a.Int("penalty.rows"), a.imageRows)
	if rows == 0 {
		return 0, a.errorf("penalty.type", "the penalty needs the shape of x: give the target as a matrix, or set penalty.rows")
	}
	if size%rows != 0 {
		return 0, a.errorf("penalty.rows", "%d numbers do not fill %d rows", size, rows)
	}
	return rows, nil
}

func evenGroups(size, each int) []int32 {
	starts := make([]int32, 0, size/each+2)
	for i := 0; i < size; i += each {
		starts = append(starts, int32(i))
	}
	return append(starts, int32(size))
}

// groups reads a label for each row; the groups are ordered by label.
func (a *assembly) groups() error {
	r := a.Penalty
	if a.Has("penalty.groups") == a.Has("penalty.group_size") {
		return a.errorf("penalty.type", "group-l2 needs either `groups`, a label for each row, or `group_size`")
	}
	if a.Has("penalty.group_size") {
		r.Starts = evenGroups(r.Size, a.Int("penalty.group_size"))
		return nil
	}
	if _, number := a.Values["penalty.groups"].V.(float64); number {
		return a.errorf("penalty.groups", "groups takes a label for each row, as a file or {values: [...]}; `group_size` takes a number")
	}
	labels, err := a.vector("penalty.groups", r.Size, penaltyRows, false)
	if err != nil {
		return err
	}
	r.Members = linalg.Count(r.Size)
	slices.SortStableFunc(r.Members, func(i, j int32) int { return cmp.Compare(labels[i], labels[j]) })
	for k, i := range r.Members {
		if k == 0 || labels[i] != labels[r.Members[k-1]] {
			r.Starts = append(r.Starts, int32(k))
		}
	}
	r.Starts = append(r.Starts, int32(r.Size))
	return nil
}

func (a *assembly) bounds() error {
	r := a.Penalty
	if !a.Has("penalty.lower") && !a.Has("penalty.upper") {
		return a.errorf("penalty.type", "box needs `lower` or `upper`")
	}
	side := func(key string, sign int) ([]float64, error) {
		if !a.Has(key) {
			return linalg.Fill(r.Size, math.Inf(sign)), nil
		}
		return a.vector(key, r.Size, penaltyRows, true)
	}
	var lowerErr, upperErr error
	r.Lower, lowerErr = side("penalty.lower", -1)
	r.Upper, upperErr = side("penalty.upper", 1)
	if err := cmp.Or(lowerErr, upperErr); err != nil {
		return err
	}
	for i, lower := range r.Lower {
		if !(r.Upper[i]-lower >= 0) {
			return a.errorf("penalty.lower", "the box is empty: entry %d has the bounds [%g, %g]", i+1, lower, r.Upper[i])
		}
	}
	return nil
}

// hingeLabels folds the labels into the rows, so that r is Σ max(0, 1 − yᵢ).
func (a *assembly) hingeLabels(labels []float64) (err error) {
	key := "penalty.matrix"
	if a.Has("penalty.labels") {
		key = "penalty.labels"
		labels, err = a.vector(key, a.Penalty.Size, penaltyRows, false)
		if err != nil {
			return err
		}
	}
	if labels == nil {
		return nil
	}
	labels, err = signs(labels)
	if err != nil {
		return a.errorf(key, "%s: for a hinge %w", a.describe(key), err)
	}
	if len(labels) != a.Penalty.Size {
		return a.errorf(key, "%s has %d labels for %d rows", a.describe(key), len(labels), a.Penalty.Size)
	}
	a.B = linalg.ScaleRows(a.B, labels)
	return nil
}
