package results

// Image describes an x that is one. Its thumbnails, like a run's, are grey PNG files with Low as black and High as white.
type Image struct {
	Height int     `json:"height"`
	Width  int     `json:"width"`
	Low    float64 `json:"low"`
	High   float64 `json:"high"`
	// Peak is what PSNR and SSIM are against. It is 0 without a truth.
	Peak float64 `json:"peak,omitempty"`
	// Levels are the amounts of work at which each run's image is kept.
	Levels []float64 `json:"levels"`
	// Data has black and white of its own unless it is in the units of x. Each of these may be missing.
	Data      *Picture `json:"data,omitempty"`
	Truth     *Picture `json:"truth,omitempty"`
	Reference *Picture `json:"reference,omitempty"`
}

// Quality compares an image with the truth, where there is one. PSNR is in decibels.
type Quality struct {
	PSNR *Float `json:"psnr,omitempty"`
	SSIM *Float `json:"ssim,omitempty"`
}

// Picture is a thumbnail. That of a run says when it was taken.
type Picture struct {
	PNG []byte `json:"png"`
	Quality
	Iterations int64   `json:"iterations,omitempty"`
	Work       float64 `json:"work,omitempty"`
	Error      *Float  `json:"error,omitempty"`
}
