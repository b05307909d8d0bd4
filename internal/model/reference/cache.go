package reference

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/system/shm"
)

// searchVersion changes with the search, so that its failures are not remembered past an improvement.
const searchVersion = 4

// CacheDir is PDBENCH_CACHE, or pdbench/reference in the user's cache folder, or "" if there is none.
func CacheDir() string {
	dir, err := os.UserCacheDir()
	if err == nil {
		dir = filepath.Join(dir, "pdbench", "reference")
	}
	return cmp.Or(os.Getenv("PDBENCH_CACHE"), dir)
}

// cacheEntry is a file named by the problem's content: a checksum, then the claim.
// Any fault in it only means that the search is made again.
type cacheEntry string

// newCacheEntry takes the settings that the search depends on.
func newCacheEntry(dir string, p *problem.Problem, settings ...any) cacheEntry {
	if dir == "" {
		return ""
	}
	h := sha256.New()
	fmt.Fprintln(h, searchVersion, settings, p.N)
	for _, l := range p.Losses {
		fmt.Fprintln(h, l.Kind, l.Scale, l.Ridge, l.Delta)
		if l.Weights != nil || l.RidgeWeights != nil {
			hashArrays(h, l.Weights, l.RidgeWeights)
		}
		if q := l.Quadratic; q != nil {
			fmt.Fprintln(h, q.Constant)
			hashMatrix(h, q.Q)
			hashArrays(h, q.C, l.Linear)
		} else {
			hashMatrix(h, l.A)
			hashArrays(h, l.Target, l.Linear)
		}
	}
	hashMatrix(h, p.D)
	hashArrays(h, p.RHS)
	hashMatrix(h, p.B)
	for _, r := range p.Penalty.Each() {
		fmt.Fprintln(h, r.Kind, r.Size, r.Weight, r.Shape)
		hashArrays(h, r.Weights, r.Lower, r.Upper, r.Counts, r.Shift)
		hashArrays(h, r.Starts, r.Members)
	}
	return cacheEntry(filepath.Join(dir, fmt.Sprintf("%x", h.Sum(nil))))
}

func hashArrays[T float64 | int32](h io.Writer, arrays ...[]T) {
	for _, a := range arrays {
		fmt.Fprintln(h, len(a))
		_, _ = h.Write(shm.Bytes(a))
	}
}

func hashMatrix(h io.Writer, m linalg.Matrix) {
	fmt.Fprintf(h, "%T %d\n", m, linalg.Rows(m))
	switch m := m.(type) {
	case *linalg.Dense:
		hashArrays(h, m.Data)
	case *linalg.Sparse:
		hashArrays(h, m.Ptr, m.Index)
		hashArrays(h, m.Value)
	case *operator.Blocks:
		for _, part := range m.Parts {
			hashMatrix(h, part)
		}
	case *operator.Scaled:
		fmt.Fprintln(h, m.Factor)
		hashArrays(h, m.Rows)
		hashMatrix(h, m.A)
	case *operator.Operator:
		fmt.Fprintln(h, m.Spec.Name, m.Spec.Shape, m.Spec.Numbers, m.Spec.Words) // maps are printed by their sorted keys
		for _, key := range slices.Sorted(maps.Keys(m.Spec.Arrays)) {
			fmt.Fprintln(h, key)
			hashMatrix(h, m.Spec.Arrays[key])
		}
	}
}

// recall returns the claim that is kept, or else searches for one and keeps it, unless ctx has cut the search short.
func (c cacheEntry) recall(ctx context.Context, search func() claim) claim {
	found, cached := c.load()
	if cached {
		return found
	}
	found = search()
	if ctx.Err() == nil {
		c.store(found)
	}
	return found
}

func (c cacheEntry) load() (found claim, ok bool) {
	content, err := os.ReadFile(string(c))
	if err != nil || len(content) < sha256.Size {
		return found, false
	}
	body := content[sha256.Size:]
	ok = sha256.Sum256(body) == [sha256.Size]byte(content) && gob.NewDecoder(bytes.NewReader(body)).Decode(&found) == nil
	return found, ok
}

func (c cacheEntry) store(found claim) {
	var body bytes.Buffer
	if c == "" || gob.NewEncoder(&body).Encode(found) != nil || os.MkdirAll(filepath.Dir(string(c)), 0o700) != nil {
		return
	}
	sum := sha256.Sum256(body.Bytes())
	_ = os.WriteFile(string(c), append(sum[:], body.Bytes()...), 0o600) // the checksum shows a file that was cut short or written twice at once
}
