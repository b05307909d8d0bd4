package picture

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"math"
	"os/exec"
	"testing"

	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

const byScikitImage = `
import numpy as np
from skimage.metrics import peak_signal_noise_ratio, structural_similarity
k = np.arange(23 * 31).reshape(23, 31)
truth = 100 + 90 * np.sin(k / 7)
x = 0.9 * truth + 20 * np.sin(k * k)
print(peak_signal_noise_ratio(truth, x, data_range=255),
      structural_similarity(truth, x, data_range=255, gaussian_weights=True, use_sample_covariance=False))
`

func TestQualityMatchesScikitImage(t *testing.T) {
	out, err := exec.Command(testenv.Python(t, "skimage"), "-c", byScikitImage).Output()
	var psnr, ssim float64
	if _, unread := fmt.Sscan(string(out), &psnr, &ssim); err != nil || unread != nil {
		t.Fatal(err, unread)
	}
	truth := &Truth{Image: Image{Shape: operator.Shape{Height: 23, Width: 31}}, Peak: 255}
	var x []float64
	for k := range truth.Shape.Pixels() {
		truth.Pixels = append(truth.Pixels, 100+90*math.Sin(float64(k)/7))
		x = append(x, 0.9*truth.Pixels[k]+20*math.Sin(float64(k*k)))
	}
	if !(math.Abs(truth.PSNR(x)-psnr) < 1e-9 && math.Abs(truth.SSIM(x)-ssim) < 1e-9) {
		t.Errorf("PSNR %v and SSIM %v, not %v and %v", truth.PSNR(x), truth.SSIM(x), psnr, ssim)
	}
}

func TestAThumbnailAveragesAndClips(t *testing.T) {
	m := Image{Shape: operator.Shape{Height: 3, Width: 300}, Pixels: make([]float64, 900)}
	m.Pixels[0], m.Pixels[2], m.Pixels[4], m.Pixels[6], m.Pixels[600] = 4, 100, -100, math.NaN(), 1
	decoded, err := png.Decode(bytes.NewReader(m.Thumbnail(-1, 4)))
	if err != nil {
		t.Fatal(err)
	}
	if small := decoded.(*image.Gray); small.Rect.Max != image.Pt(150, 2) || !bytes.Equal(small.Pix[:5], []byte{102, 255, 0, 0, 51}) || small.Pix[150] != 77 {
		t.Errorf("%v with %v and %v", small.Rect, small.Pix[:5], small.Pix[150])
	}
}
