package kernel

// Sweep is a list of sparse rows, each of which is subtracted from one entry of a vector: a product, or a triangular solve.
// Short rows of unforeseeable length cost more in wrong branches than in arithmetic, so it is quickest where rows of one length follow each other.
type Sweep struct {
	// Value holds the rows' entries, one row after another. They may be changed.
	Value []float64

	runs          []int32 // pairs: a number of rows, and the length of each
	target, index []int32
	// The least lengths of y and of x.
	targets, sources int
}

// Add appends a row. Its indices must not be negative.
func (s *Sweep) Add(target int32, index []int32, value []float64) {
	if len(index) == 0 {
		return
	}
	if last := len(s.runs) - 2; last >= 0 && int(s.runs[last+1]) == len(index) {
		s.runs[last]++
	} else {
		s.runs = append(s.runs, 1, int32(len(index)))
	}
	s.target = append(s.target, target)
	s.index = append(s.index, index...)
	s.Value = append(s.Value, value[:len(index)]...)
	s.targets = max(s.targets, int(target)+1)
	for _, j := range index {
		s.sources = max(s.sources, int(j)+1)
	}
}

// Subtract sets y[target] −= row·x for each row in turn. x may be y.
func (s *Sweep) Subtract(y, x []float64) {
	if len(y) < s.targets || len(x) < s.sources {
		panic("kernel: shapes do not match")
	}
	if active.sparseSubtract != nil && len(s.runs) > 0 {
		active.sparseSubtract(len(s.runs)/2, &s.runs[0], &s.target[0], &s.index[0], &s.Value[0], &x[0], &y[0])
		return
	}
	target, index, value := s.target, s.index, s.Value
	for r := 0; r < len(s.runs); r += 2 {
		rows, length := s.runs[r], s.runs[r+1]
		for _, i := range target[:rows] {
			sum := y[i]
			for k, v := range value[:length] {
				sum -= v * x[index[k]]
			}
			y[i] = sum
			index, value = index[length:], value[length:]
		}
		target = target[rows:]
	}
}
