package dataset

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

// Each file has the ramp (3i + 5j)/255 on 20 × 30 pixels, or says in its name why not.
const picturesByPillow = `
import numpy as np
from PIL import Image
i, j = np.indices((20, 30))
ramp = (3 * i + 5 * j).astype("u1")
grey, deep = Image.fromarray(ramp), Image.fromarray(ramp.astype("u2") * 257)
colour = Image.fromarray(np.dstack([ramp + 30, ramp, ramp + 10]))
for name in "png", "tif":
    grey.save("grey." + name), deep.save("deep." + name), colour.save("colour." + name)
    grey.convert("P").save("palette." + name), grey.convert("RGB").save("rgb." + name), grey.convert("RGBA").save("opaque." + name)
    Image.new("RGBA", (3, 2), (9, 9, 9, 0)).save("transparent." + name)
for compression in "tiff_lzw", "tiff_adobe_deflate", "packbits":
    grey.save(compression + ".tif", compression=compression)
Image.frombytes("I;16B", (30, 20), (ramp.astype("u2") * 257).astype(">u2").tobytes()).save("big-endian.tif")
grey.save("pages.tif", save_all=True, append_images=[grey])
Image.fromarray(ramp.astype("f4")).save("float.tif")
grey.save("grey.jpg", quality=98), grey.save("progressive.jpg", quality=98, progressive=True), colour.save("colour.jpg", quality=98)
exif = Image.Exif()
exif[274] = 6
grey.save("turned.jpg", quality=98, exif=exif.tobytes())
np.save("complex.npy", np.asfortranarray([[1 + 2j, 3 + 4j], [5 + 6j, 7 + 8j]], "c8"))
`

func TestPicturesAsPillowWritesThem(t *testing.T) {
	dir := t.TempDir()
	cmd := exec.Command(testenv.Python(t, "PIL, numpy"), "-c", picturesByPillow)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	files, _ := os.ReadDir(dir)
	refusals := map[string]string{"transparent": "transparent", "pages": "several pages", "float": "floating-point", "complex": "complex"}
	for _, file := range files {
		name, suffix, _ := strings.Cut(file.Name(), ".")
		data, err := Read(Source{Path: filepath.Join(dir, file.Name())})
		if cause := refusals[name]; cause != "" || err != nil {
			if err == nil || cause == "" || !strings.Contains(strings.TrimPrefix(err.Error(), filepath.Join(dir, file.Name())), cause) {
				t.Errorf("%s: %v", file.Name(), err)
			}
			continue
		}
		offset, slack := map[string]float64{"colour": 0.299*30 + 0.114*10}[name], map[string]float64{"jpg": 2}[suffix]+1e-9
		linalg.Each(data.Matrix, func(i, j int, v float64) {
			if want := float64(3*i+5*j) + offset; !(math.Abs(255*v-want) <= slack) {
				t.Fatalf("%s has %v at (%d, %d), not %v", file.Name(), 255*v, i, j, want)
			}
		})
		note := map[string]string{"colour": "read as grey", "turned": "turned"}[name]
		if data.Shape() != "20 × 30" || len(data.Notes) != min(len(note), 1) || !strings.Contains(strings.Join(data.Notes, ""), note) {
			t.Errorf("%s is %s, with the notes %q", file.Name(), data.Shape(), data.Notes)
		}
		content, _ := os.ReadFile(filepath.Join(dir, file.Name()))
		for _, cut := range []int{9, len(content) / 2} {
			if _, err := Read(Source{Path: testenv.Write(t, t.TempDir(), file.Name(), string(content[:cut]))}); err == nil {
				t.Errorf("the first %d bytes of %s are read", cut, file.Name())
			}
		}
	}
	data, err := Read(Source{Path: filepath.Join(dir, "complex.npy"), Complex: true})
	if err != nil || !data.Complex || !slices.Equal(linalg.ToDense(data.Matrix).Data, []float64{1, 2, 3, 4, 5, 6, 7, 8}) {
		t.Errorf("complex numbers give %+v, %v", data, err)
	}
}
