package dataset

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/pdbench/pdbench/internal/system/machine"
)

func withFile(path string, use func(io.Reader) error) error {
	f, err := os.Open(path)
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return inFile(path, e.Err)
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return inFile(path, errors.New("this is a folder, not a file"))
	}
	return inFile(path, use(f))
}

// decompress undoes gzip or bzip2, known by content.
func decompress(r io.Reader) (*bufio.Reader, error) {
	stream := bufio.NewReaderSize(r, 1<<16)
	head, _ := stream.Peek(6)
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		z, err := gzip.NewReader(stream)
		if err != nil {
			return nil, fmt.Errorf("damaged gzip data: %w", err)
		}
		return bufio.NewReaderSize(limit(z), 1<<16), nil
	case len(head) == 6 && string(head[:3]) == "BZh" && string(head[4:]) == "1A":
		return bufio.NewReaderSize(limit(bzip2.NewReader(stream)), 1<<16), nil
	case bytes.HasPrefix(head, []byte("\xfd7zXZ")), bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")):
		return nil, errors.New("xz and zstd are not read: unpack the file, or use gzip or bzip2")
	}
	return stream, nil
}

// limited fails, where io.LimitReader would cut the data short in silence.
type limited struct {
	r          io.Reader
	read, most int64
}

func unpackLimit() int64 { return min(maxDecompressed, machine.Memory()/4) }

func limit(r io.Reader) io.Reader { return &limited{r: r, most: unpackLimit()} }

func checkUnpacked(size uint64, most int64) error {
	if size > uint64(most) {
		return fmt.Errorf("the data is larger than the limit of %s", machine.FormatSize(float64(most)))
	}
	return nil
}

func (l *limited) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	l.read += int64(n)
	if err := checkUnpacked(uint64(l.read), l.most); err != nil {
		return n, err
	}
	if err != nil && err != io.EOF { //nolint:errorlint // io.Reader returns EOF bare
		err = fmt.Errorf("the data is damaged or cut short: %w", err)
	}
	return n, err
}

// readAll grows its buffer as data arrives, never by what a header claims.
func readAll(r io.Reader) ([]byte, error) { return io.ReadAll(limit(r)) }
