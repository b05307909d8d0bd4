package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/robustio"

	"github.com/pdbench/pdbench/internal/input/dataset"
	"github.com/pdbench/pdbench/internal/system/pause"
)

// Site is where sets come from unless the user names a mirror.
const Site = "https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets"

const (
	stallTime   = time.Minute
	maxDownload = 1 << 30
)

// Fetch downloads the set into the data folder and returns its path. The file
// appears only once it is whole and has the published shape. total is −1 if unknown.
func (s Set) Fetch(ctx context.Context, site string, progress func(done, total int64)) (string, error) {
	if s.Remote == "" {
		return "", fmt.Errorf("%s is not on the LIBSVM site: %s, as %s", s.Name, s.Origin, filepath.Join(Dir(), s.Files[0]))
	}
	path := filepath.Join(Dir(), s.Files[0])
	url := strings.TrimSuffix(site, "/") + "/" + s.Remote
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	part, err := os.CreateTemp(filepath.Dir(path), ".part-*")
	if err != nil {
		return "", err
	}
	defer os.Remove(part.Name())
	if err := cmp.Or(download(ctx, url, part, progress), part.Chmod(0o644), part.Sync(), part.Close()); err != nil {
		return "", fmt.Errorf("%s: %w", url, err)
	}
	data, err := dataset.Read(dataset.Source{Path: part.Name(), Format: "libsvm"})
	if e, ok := errors.AsType[*dataset.Error](err); ok {
		e.Path = url
		return "", fmt.Errorf("the download is not %s: %w", s.Name, e)
	}
	// A sample of the rows may leave the last few features unused.
	if rows, cols := data.Matrix.Dims(); rows != s.Rows || cols > s.Cols || cols < s.Cols*19/20 {
		return "", fmt.Errorf("%s is %d × %d, but %s is published as %d × %d", url, rows, cols, s.Name, s.Rows, s.Cols)
	}
	return path, robustio.Rename(part.Name(), path)
}

func download(ctx context.Context, url string, to io.Writer, progress func(done, total int64)) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stalled := pause.AfterFunc(stallTime, func() { cancel(fmt.Errorf("no data for %v", stallTime)) })
	defer stalled.Stop()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the server answered %s", response.Status)
	}
	for done := int64(0); done < maxDownload; {
		n, err := io.CopyN(to, response.Body, 1<<16)
		done += n
		stalled.Reset(stallTime)
		progress(done, response.ContentLength)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return errors.New("the download is far larger than any set in the catalogue")
}
