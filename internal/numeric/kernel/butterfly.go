package kernel

import "unsafe"

// Lanes is one entry of four complex sequences that are transformed side by side: their real parts, and then their imaginary parts.
type Lanes = [2 * vectorLanes]float64

func get(l *Lanes, lane int) complex128 { return complex(l[lane], l[vectorLanes+lane]) }

func put(l *Lanes, lane int, v complex128) { l[lane], l[vectorLanes+lane] = real(v), imag(v) }

// Butterflies is a pass of Stockham's transform with the radix r = 2 or 4. For each group g and each q below run,
//
//	dst[(r·g + k)·run + q] = twiddles[r·g + k] · Σⱼ exp(−2πijk/r)·src[(g + j·groups)·run + q]
//
// A group's first twiddle must be 1.
func Butterflies(dst, src []Lanes, radix, run int, twiddles []complex128) {
	groups := len(twiddles) / radix
	dst, src = dst[:len(twiddles)*run], src[:len(twiddles)*run]
	switch set := images(); {
	case set != nil && radix == 2:
		set.radix2(groups, run, &dst[0], &src[0], &twiddles[0])
	case set != nil:
		set.radix4(groups, run, &dst[0], &src[0], &twiddles[0])
	case radix == 2:
		plainRadix2(dst, src, groups, run, twiddles)
	default:
		plainRadix4(dst, src, groups, run, twiddles)
	}
}

func plainRadix2(dst, src []Lanes, groups, run int, twiddles []complex128) {
	for g := range groups {
		for q := range run {
			a, b := &src[g*run+q], &src[(g+groups)*run+q]
			sum, difference := &dst[2*g*run+q], &dst[(2*g+1)*run+q]
			for lane := range vectorLanes {
				put(sum, lane, get(a, lane)+get(b, lane))
				put(difference, lane, twiddles[2*g+1]*(get(a, lane)-get(b, lane)))
			}
		}
	}
}

func plainRadix4(dst, src []Lanes, groups, run int, twiddles []complex128) {
	apart := groups * run
	for g := range groups {
		w := twiddles[4*g:][:4]
		for q := range run {
			in, out := src[g*run+q:], dst[4*g*run+q:]
			a, b, c, d := &in[0], &in[apart], &in[2*apart], &in[3*apart]
			out0, out1, out2, out3 := &out[0], &out[run], &out[2*run], &out[3*run]
			for lane := range vectorLanes {
				evenSum, evenDifference := get(a, lane)+get(c, lane), get(a, lane)-get(c, lane)
				oddSum, oddDifference := get(b, lane)+get(d, lane), get(b, lane)-get(d, lane)
				turned := complex(imag(oddDifference), -real(oddDifference)) // times −i
				put(out0, lane, evenSum+oddSum)
				put(out1, lane, w[1]*(evenDifference+turned))
				put(out2, lane, w[2]*(evenSum-oddSum))
				put(out3, lane, w[3]*(evenDifference-turned))
			}
		}
	}
}

// AddRotated adds factor·src to dst.
func AddRotated(dst, src []Lanes, factor *complex128) {
	src = src[:len(dst)]
	if set := images(); set != nil {
		set.addRotated(len(dst), &dst[0], &src[0], factor)
		return
	}
	for k := range dst {
		for lane := range vectorLanes {
			put(&dst[k], lane, get(&dst[k], lane)+*factor*get(&src[k], lane))
		}
	}
}

// Mirror sets dst[k] = factors[2k]·src[k] + factors[2k + 1]·src[(n − k) mod n], where n is the length of dst. The two must not overlap.
func Mirror(dst, src []Lanes, factors []complex128) {
	n := len(dst)
	src, factors = src[:n], factors[:2*n]
	if set := images(); set != nil {
		set.mirror(1, &dst[0], &src[0], &src[0], &factors[0])
		if n > 1 {
			set.mirror(n-1, &dst[1], &src[1], &src[n-1], &factors[2])
		}
		return
	}
	for k := range dst {
		own, opposite := &src[k], &src[(n-k)%n]
		for lane := range vectorLanes {
			put(&dst[k], lane, factors[2*k]*get(own, lane)+factors[2*k+1]*get(opposite, lane))
		}
	}
}

func numbersOf(lanes []Lanes) []float64 { return unsafe.Slice(&lanes[0][0], len(lanes)*len(lanes[0])) }

// AsLanes views numbers as Lanes.
func AsLanes(v []float64) []Lanes {
	return unsafe.Slice((*Lanes)(unsafe.Pointer(&v[0])), len(v)/len(Lanes{}))
}

// LoadRows sets dst[j][i] = rows[i·len(dst) + j], for as many rows as there are; the other lanes get 0.
func LoadRows(dst []Lanes, rows []float64) {
	width, done := len(dst), 0
	height := len(rows) / width
	if height < len(Lanes{}) {
		clear(dst)
	} else {
		done = whole(width)
	}
	for half := 0; half < 2 && done > 0; half++ {
		images().transpose(done, &numbersOf(dst)[half*vectorLanes], len(Lanes{}), &rows[half*vectorLanes*width], width, vectorLanes*len(Lanes{}), vectorLanes)
	}
	for i := range height {
		for j := done; j < width; j++ {
			dst[j][i] = rows[i*width+j]
		}
	}
}

// StoreRows undoes LoadRows.
func StoreRows(rows []float64, src []Lanes) {
	width, done := len(src), 0
	height := len(rows) / width
	if height == len(Lanes{}) {
		done = whole(width)
	}
	for half := 0; half < 2 && done > 0; half++ {
		images().transpose(done, &rows[half*vectorLanes*width], width, &numbersOf(src)[half*vectorLanes], len(Lanes{}), vectorLanes, vectorLanes*len(Lanes{}))
	}
	for i := range height {
		for j := done; j < width; j++ {
			rows[i*width+j] = src[j][i]
		}
	}
}

// LoadColumns sets dst[i][j] = image[i·stride + j], for j below count; the other lanes get 0.
func LoadColumns(dst []Lanes, image []float64, stride, count int) {
	for i := range dst {
		if count == len(Lanes{}) {
			copyLanes(&dst[i], (*Lanes)(image[i*stride:]))
			continue
		}
		dst[i] = Lanes{}
		copy(dst[i][:count], image[i*stride:])
	}
}

// StoreColumns undoes LoadColumns.
func StoreColumns(image []float64, src []Lanes, stride, count int) {
	for i := range src {
		if count == len(Lanes{}) {
			copyLanes((*Lanes)(image[i*stride:]), &src[i])
		} else {
			copy(image[i*stride:], src[i][:count])
		}
	}
}

// copyLanes goes through a variable, since a direct assignment calls memmove for fear of an overlap.
func copyLanes(dst, src *Lanes) {
	held := *src
	*dst = held
}
