package build

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/prox"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// termKeys returns the keys of the penalty or of a term. It takes the types, and the key for each one's shape, from package prox.
// The types group-l2, nonneg and tv are those of prox under other names.
func termKeys(section string) []suite.Field {
	var types []string
	weighted := []string{"group-l2"}
	var shapes []prox.Parameter
	typesOf := map[prox.Parameter][]string{}
	for _, kind := range slices.Concat(prox.Kinds, prox.Fits) {
		types = append(types, kind.Name)
		if kind.Separable() && !kind.Set {
			weighted = append(weighted, kind.Name)
		}
		if kind.Shape.Key != "" && typesOf[kind.Shape] == nil {
			shapes = append(shapes, kind.Shape)
		}
		typesOf[kind.Shape] = append(typesOf[kind.Shape], kind.Name)
	}
	target := suite.Array(section + ".target")
	if section == "penalty" {
		target = target.InFull()
	}
	keys := []suite.Field{
		suite.Choice(section+".type", append(types, "group-l2", "nonneg", "tv")...),
		suite.Decimal(section+".weight", 0, 1.0),
		suite.Matrix(section+".matrix", namedAlone...),
		target,
		suite.Array(section + ".background").OnlyFor(prox.KL),
		suite.Array(section + ".weights").OnlyFor(weighted...),
		suite.Array(section + ".groups").OnlyFor("group-l2"),
		suite.Count(section+".group_size", 1, nil).OnlyFor("group-l2"),
		suite.Array(section + ".labels").OnlyFor(prox.Hinge),
		suite.Array(section + ".lower").OnlyFor(prox.Box),
		suite.Array(section + ".upper").OnlyFor(prox.Box),
		suite.Count(section+".rows", 1, nil),
	}
	for _, shape := range shapes {
		least := suite.Positive
		if shape.MayBeZero {
			least = 0
		}
		keys = append(keys, suite.Decimal(section+"."+shape.Key, least, 1.0).OnlyFor(typesOf[shape]...))
	}
	return keys
}

// readTerms puts the boxes first, and among them those on x itself.
func (a *assembly) readTerms() error {
	rows := 0
	for _, section := range a.termSections() {
		t := &termReader{assembly: a, section: section}
		if err := t.read(); err != nil {
			return err
		}
		a.terms = append(a.terms, problem.Term{B: t.b, Penalty: t.r})
		rows += t.r.Size
		if err := a.checkImage(a.N, rows); err != nil {
			return err
		}
	}
	rank := func(t problem.Term) int {
		switch {
		case t.Kind != prox.Box:
			return 2
		case !linalg.IsIdentity(t.B):
			return 1
		}
		return 0
	}
	slices.SortStableFunc(a.terms, func(t, u problem.Term) int { return rank(t) - rank(u) })
	return nil
}

// termReader reads the term r(bx) under one section.
type termReader struct {
	*assembly
	section string
	b       linalg.Matrix
	r       *prox.Penalty
}

func (t *termReader) key(name string) string { return t.section + "." + name }

// values reads a number for each row.
func (t *termReader) values(name string, infinite bool) ([]float64, error) {
	return t.rowValues(t.section, t.key(name), t.b, infinite)
}

func (t *termReader) read() error {
	kind := t.Text(t.key("type"))
	if name := t.operatorOf(t.section); kind == "tv" && name != "" && name != operator.Gradient {
		return t.errorf(t.key("matrix"), "tv is for images, with the matrix grad2d; for a signal use l1 with diff1")
	}
	if rows := t.Int(t.key("rows")); rows > 0 && t.readsImage(t.section) && t.N%rows != 0 {
		return t.errorf(t.key("rows"), "%d numbers do not fill %d rows", t.N, rows)
	}
	if t.operatorOf(t.section) == operator.Gradient && t.shape.Height <= 1 && !t.Has(t.key("rows")) && !t.HasSection("shape") {
		return t.needsShape(t.section)
	}
	b, labels, err := t.matrix(t.section)
	if err != nil {
		return err
	}
	t.b, t.r = b, &prox.Penalty{Kind: kind, Size: linalg.Rows(b), Weight: t.Float(t.key("weight"))}
	t.r.Shape = t.Float(t.key(prox.KindNamed(kind).Shape.Key))
	if t.Has(t.key("target")) {
		t.r.Shift, err = t.dataFor(t.section, t.key("target"), b)
	}
	if err == nil {
		err = t.complete(labels)
	}
	if err == nil && t.Has(t.key("weights")) {
		err = t.weights()
	}
	return err
}

// complete reads what only some types have.
func (t *termReader) complete(labels []float64) error {
	switch r := t.r; r.Kind {
	case "nonneg", prox.Box:
		return t.bounds()
	case "tv":
		r.Kind, r.Starts = prox.L2, evenGroups(r.Size, 2)
		if r.Size%2 != 0 {
			return t.errorf(t.key("matrix"), "tv pairs the rows of its matrix, but there are %d", r.Size)
		}
	case "group-l2":
		r.Kind = prox.L2
		return t.groups()
	case prox.Hinge:
		return t.hingeLabels(labels)
	case prox.KL:
		return t.counts()
	case prox.Nuclear:
		return t.height()
	}
	return nil
}

func (t *termReader) weights() (err error) {
	r := t.r
	if r.Starts != nil {
		r.Weights, err = t.vector(t.key("weights"), len(r.Starts)-1, "groups", false)
	} else {
		r.Weights, err = t.values("weights", false)
	}
	if err == nil && slices.Min(r.Weights) < 0 {
		err = t.errorf(t.key("weights"), "a negative weight (%g) makes the penalty non-convex", slices.Min(r.Weights))
	}
	return err
}

// height gives the nuclear norm its number of rows.
func (t *termReader) height() error {
	rows := t.Int(t.key("rows"))
	if rows == 0 && t.shape.Height <= 1 {
		return t.needsShape(t.section)
	}
	rows = cmp.Or(rows, t.shape.Height)
	if t.r.Size%rows != 0 {
		return t.errorf(t.key("rows"), "%d numbers do not fill %d rows", t.r.Size, rows)
	}
	t.r.Shape = float64(rows)
	return nil
}

func evenGroups(size, each int) []int32 {
	starts := make([]int32, 0, size/each+2)
	for i := 0; i < size; i += each {
		starts = append(starts, int32(i))
	}
	return append(starts, int32(size))
}

// groups reads a label for each row; the groups are ordered by label.
func (t *termReader) groups() error {
	r, key := t.r, t.key("groups")
	if t.Has(key) == t.Has(t.key("group_size")) {
		return t.errorf(t.key("type"), "group-l2 needs either `groups`, a label for each row, or `group_size`")
	}
	if !t.Has(key) {
		r.Starts = evenGroups(r.Size, t.Int(t.key("group_size")))
		return nil
	}
	if !t.isArray(key) {
		return t.errorf(key, "groups takes a label for each row, as a file or {values: [...]}; `group_size` takes a number")
	}
	labels, err := t.values("groups", false)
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

// bounds moves a target into them.
func (t *termReader) bounds() error {
	r := t.r
	if r.Kind == prox.Box && !t.Has(t.key("lower")) && !t.Has(t.key("upper")) {
		return t.errorf(t.key("type"), "box needs `lower` or `upper`")
	}
	side := func(name string, standard float64) ([]float64, error) {
		if !t.Has(t.key(name)) {
			return linalg.Fill(r.Size, standard), nil
		}
		return t.values(name, true)
	}
	var lowerErr, upperErr error
	r.Lower, lowerErr = side("lower", map[string]float64{"nonneg": 0, prox.Box: math.Inf(-1)}[r.Kind])
	r.Upper, upperErr = side("upper", math.Inf(1))
	if err := cmp.Or(lowerErr, upperErr); err != nil {
		return err
	}
	for i, lower := range r.Lower {
		if !(r.Upper[i]-lower >= 0) {
			return t.errorf(t.key("lower"), "the box is empty: entry %d has the bounds [%g, %g]", i+1, lower, r.Upper[i])
		}
	}
	if r.Shift != nil {
		r.Lower = floats.AddTo(make([]float64, r.Size), r.Lower, r.Shift)
		r.Upper = floats.AddTo(make([]float64, r.Size), r.Upper, r.Shift)
	}
	r.Kind, r.Shift = prox.Box, nil
	return nil
}

// counts takes the target as kl's counts, and the background as its shift.
func (t *termReader) counts() error {
	r, key := t.r, t.key("target")
	if r.Shift == nil {
		return t.errorf(t.key("type"), "kl needs `target`, the counts")
	}
	r.Counts, r.Shift = r.Shift, nil
	if err := t.checkNotNegative(key, r.Counts, "counts"); err != nil {
		return err
	}
	if largest := floats.Max(r.Counts); largest > 0 && largest <= 1 && slices.ContainsFunc(r.Counts, func(c float64) bool { return c != math.Trunc(c) }) {
		t.note("%s has no count above 1; a picture is read as 0 to 1, which `multiply: 255` beside its path undoes", t.describe(key))
	}
	if !t.Has(t.key("background")) {
		return nil
	}
	background, err := t.values("background", false)
	if err != nil {
		return err
	}
	r.Shift = floats.ScaleTo(make([]float64, r.Size), -1, background)
	return t.checkNotNegative(t.key("background"), background, "a background")
}

func (t *termReader) checkNotNegative(key string, v []float64, what string) error {
	i, width := slices.IndexFunc(v, func(entry float64) bool { return entry < 0 }), t.outputOf(t.b).Width
	switch {
	case i < 0:
		return nil
	case width == len(v):
		return t.errorf(key, "%s: entry %d is %g, but %s cannot be negative", t.describe(key), i+1, v[i], what)
	}
	return t.errorf(key, "%s: row %d, column %d is %g, but %s cannot be negative", t.describe(key), i/width+1, i%width+1, v[i], what)
}

// hingeLabels folds the labels into the rows, so that r is Σ max(0, 1 − yᵢ).
func (t *termReader) hingeLabels(labels []float64) (err error) {
	key := t.key("matrix")
	if t.Has(t.key("labels")) {
		key = t.key("labels")
		labels, err = t.values("labels", false)
		if err != nil {
			return err
		}
	}
	if labels == nil {
		return nil
	}
	labels, err = signs(labels)
	if err != nil {
		return t.errorf(key, "%s: for a hinge %w", t.describe(key), err)
	}
	if len(labels) != t.r.Size {
		return t.errorf(key, "%s has %d labels for %d rows", t.describe(key), len(labels), t.r.Size)
	}
	t.b = operator.Scale(t.b, 1, labels)
	if t.r.Shift != nil {
		t.r.Shift = floats.MulTo(make([]float64, len(labels)), labels, t.r.Shift)
	}
	return nil
}
