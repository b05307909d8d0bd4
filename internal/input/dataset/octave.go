package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const octaveSignature = "# Created by Octave"

var (
	octaveKey = regexp.MustCompile(`^[#%] ([a-z]+): ?(.*)$`)
	// octaveType tells its types from a table's own remark on its name and type.
	octaveType    = regexp.MustCompile(`^[a-z\d_ ]*(scalar|matrix|bool|string|range|struct|cell|handle|function|object|class|index)$`)
	octaveScalar  = regexp.MustCompile(`^((float |u?int\d+ )?scalar|bool)$`)
	octaveMatrix  = regexp.MustCompile(`^(float |bool |u?int\d+ |null_)?matrix$`)
	octaveSparse  = regexp.MustCompile(`^sparse (bool )?matrix$`)
	octaveText    = regexp.MustCompile(`^(null_)?(sq_)?string$`)
	errOctaveEnds = errors.New("the variable's values end early")
)

func isOctave(sample []string, _ string) bool {
	for i := 0; i+1 < len(sample) && isComment(sample[i]); i++ {
		if strings.HasPrefix(sample[i][1:], " name: ") && strings.HasPrefix(sample[i+1][1:], " type: ") {
			return octaveType.MatchString(strings.TrimSpace(sample[i+1][len("# type: "):]))
		}
	}
	return false
}

// octaveReader reads what Octave's save writes by default. Each variable has lines such as "# rows: 3", and then its values.
type octaveReader struct {
	*lines
	room  gauge
	count int
}

func parseOctave(text *lines, src Source) (*Data, error) {
	if src.Header != nil && *src.Header {
		return nil, errors.New("this is a file of Octave's, which has no header of column names")
	}
	variables, err := listOctave(text)
	if err != nil {
		return nil, err
	}
	return readVariable(variables, src)
}

func listOctave(text *lines) (variables []variable, err error) {
	r := &octaveReader{lines: text}
	for r.skipToName() {
		v, err := r.variable(0)
		if _, placed := errors.AsType[*Error](err); err != nil && !placed {
			err = r.errorf("%w", err)
		}
		if err != nil {
			return nil, err
		}
		variables = append(variables, v)
	}
	return variables, nil
}

// skipToName passes over comments, and over the text of a value that is not read.
func (r *octaveReader) skipToName() bool {
	for _, ok := r.peek(); ok; _, ok = r.peek() {
		if r.comesNext("name") {
			return true
		}
		r.next()
	}
	return false
}

func (r *octaveReader) comesNext(key string) bool {
	line, _ := r.peek()
	return len(line.text) > 1 && isComment(line.text) && strings.HasPrefix(line.text[1:], " "+key+":")
}

func (r *octaveReader) key(key string) (string, error) {
	line, _ := r.next()
	if m := octaveKey.FindStringSubmatch(line); m != nil && m[1] == key {
		return strings.TrimSpace(m[2]), nil
	}
	return "", fmt.Errorf("a line \"# %s: …\" must come here", key)
}

func (r *octaveReader) sizes(keys ...string) ([]int, error) {
	var sizes []int
	for _, key := range keys {
		text, err := r.key(key)
		if err != nil {
			return nil, err
		}
		size, err := strconv.Atoi(text)
		if err != nil || size < 0 || size > MaxEntries {
			return nil, fmt.Errorf("%s must be a whole number within the limit of %d, not %.40q", key, MaxEntries, text)
		}
		sizes = append(sizes, size)
	}
	return sizes, nil
}

// shape reads rows and columns, after which values come row by row, or else any number of dimensions.
func (r *octaveReader) shape() (shape []int, elements int, byColumns bool, err error) {
	byColumns = r.comesNext("ndims")
	if byColumns {
		r.next()
		line, _ := r.next()
		for field := range strings.FieldsSeq(line) {
			size, err := strconv.Atoi(field)
			if err != nil || size < 0 || size > MaxEntries {
				return nil, 0, false, fmt.Errorf("%.40q is no size of an array", field)
			}
			shape = append(shape, size)
		}
	} else {
		shape, err = r.sizes("rows", "columns")
	}
	elements = 1
	for _, size := range shape {
		elements = min(elements*size, MaxEntries+1)
	}
	return shape, elements, byColumns, cmp.Or(err, checkShape(0, 0, elements))
}

// values reads so many numbers. fault names the first that is not one, which matters only if the variable is used.
func (r *octaveReader) values(count int) (values []float64, fault, err error) {
	var numbers pile[float64]
	for read := 0; read < count; {
		line, ok := r.next()
		if !ok || isComment(line) {
			return nil, nil, errOctaveEnds
		}
		for field := range strings.FieldsSeq(line) {
			v, err := Source{Infinite: true}.number(field)
			if err != nil && fault == nil {
				fault = r.errorf("%w", err)
			}
			numbers.add(v)
			read++
			if err := r.room.add(bytesPerDenseEntry); err != nil {
				return nil, nil, err
			}
		}
	}
	values = numbers.all()
	if line, ok := r.peek(); len(values) > count || ok && !isComment(line.text) {
		return nil, nil, fmt.Errorf("the variable has more than the %d values that its header claims", count)
	}
	return values, fault, nil
}

func (r *octaveReader) variable(depth int) (v variable, err error) {
	r.count++
	if depth > maxDepth {
		return v, errTooDeep
	} else if r.count > maxVariables {
		return v, fmt.Errorf("the file passes the limit of %d variables and parts", maxVariables)
	}
	v.name, err = r.key("name")
	if err != nil {
		return v, err
	}
	kind, err := r.key("type")
	if err != nil {
		return v, err
	}
	switch kind = strings.TrimPrefix(kind, "global "); {
	case kind == "cell" || kind == "struct" || kind == "scalar struct":
		v.what = "a struct or a cell array"
		err = r.container(&v, kind, depth)
	case octaveText.MatchString(kind):
		v.what = "text"
		err = r.skipText()
	case kind == "function handle":
		v.what = "a function"
		err = r.skipFunction(depth)
	case kind == "lazy_index": // a matrix of indices follows, under a name of its own
		name := v.name
		v, err = r.variable(depth + 1)
		v.name = name
	default:
		err = r.numeric(&v, kind)
	}
	return v, err
}

func (r *octaveReader) container(v *variable, kind string, depth int) error {
	shape, count, _, err := r.shape()
	v.empty = slices.Contains(shape, 0)
	if kind != "cell" && err == nil {
		var fields []int
		fields, err = r.sizes("length")
		count = append(fields, 0)[0]
	}
	var parts []variable
	for k := 0; k < count && err == nil; k++ {
		var part variable
		r.skipToName()
		part, err = r.variable(depth + 1)
		switch {
		case kind == "cell":
			part.name = partName("", k, count)
			parts = append(parts, part)
		case kind == "scalar struct" || part.parts == nil:
			part.name = partName(part.name, 0, 1)
			parts = append(parts, part)
		default: // each field of a struct array is a cell array over its elements
			parts = append(parts, fieldOfEach(part)...)
		}
	}
	v.parts = func(visit func(variable) error) error {
		for _, part := range parts {
			if err := visit(part); err != nil {
				return err
			}
		}
		return nil
	}
	return err
}

func fieldOfEach(field variable) (parts []variable) {
	_ = field.parts(func(part variable) error { // only visit can fail
		parts = append(parts, part)
		return nil
	})
	for k := range parts {
		parts[k].name = partName(field.name, k, len(parts))
	}
	return parts
}

// skipText goes by each string's length, since one may hold lines that look like a header.
func (r *octaveReader) skipText() error {
	if r.comesNext("ndims") {
		_, length, _, err := r.shape()
		r.skipBytes(length)
		return err
	}
	count, err := r.sizes("elements")
	for k := 0; err == nil && k < count[0]; k++ {
		var length []int
		length, err = r.sizes("length")
		if err == nil {
			r.skipBytes(length[0])
		}
	}
	return err
}

func (r *octaveReader) skipBytes(left int) {
	for line, ok := r.peek(); ok && left > 0; line, ok = r.peek() {
		left -= line.number - r.number - 1 // blank lines
		if isComment(line.text) && len(line.text) > left || left <= 0 {
			return
		}
		r.next()
		left -= len(line.text) + 1
	}
}

// skipFunction passes over the variables that an anonymous function has captured, too.
func (r *octaveReader) skipFunction(depth int) error {
	for _, ok := r.peek(); ok && !r.comesNext("name") && !r.comesNext("length"); _, ok = r.peek() {
		r.next()
	}
	if !r.comesNext("length") {
		return nil
	}
	count, err := r.sizes("length")
	for k := 0; err == nil && k < count[0]; k++ {
		r.skipToName()
		_, err = r.variable(depth + 1)
	}
	return err
}
