package dataset

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"slices"

	"golang.org/x/image/tiff"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// pictureFormat reads a picture, with black as 0 and white as 1.
type pictureFormat struct {
	size   func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
	// densest is the most pixels that a byte of the file can stand for.
	densest int
}

var (
	// Deflate packs at most 1032 bytes into one, and a byte holds at most eight pixels.
	pngFormat = pictureFormat{png.DecodeConfig, png.Decode, 8 * 1032}
	// Each block of 64 pixels takes at least a bit.
	jpegFormat = pictureFormat{jpeg.DecodeConfig, jpeg.Decode, 8 * 64}
	// A blank line of a fax takes one bit.
	tiffFormat = pictureFormat{tiff.DecodeConfig, tiff.Decode, 8 * 16384}
)

// The shares of red, green and blue in grey, by ITU-R BT.601.
const redShare, greenShare, blueShare = 0.299, 0.587, 0.114

func (f pictureFormat) parse(content []byte, _ Source) (*Data, error) {
	size, err := f.size(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	pixels := size.Height * size.Width
	if err := cmp.Or(checkShape(size.Height, size.Width, 0), checkShape(pixels, 1, pixels)); err != nil {
		return nil, err
	}
	if pixels/f.densest > len(content) {
		return nil, fmt.Errorf("the header claims %d × %d pixels, more than the file can hold", size.Height, size.Width)
	}
	if err := checkRoom(bytesPerDenseEntry * float64(pixels)); err != nil {
		return nil, err
	}
	picture, err := f.decode(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	m := linalg.NewDense(size.Height, size.Width, nil)
	data, hasColour, white := &Data{Matrix: m, Image: true}, false, whiteOf(picture)
	for k := range m.Data {
		pixel := picture.At(k%m.Cols, k/m.Cols)
		r, g, b, alpha := pixel.RGBA()
		if alpha != 0xffff {
			return nil, fmt.Errorf("the pixel in row %d, column %d is transparent, and so has no one value; flatten the picture", k/m.Cols+1, k%m.Cols+1)
		}
		m.Data[k] = float64(r) / white
		if r != g || g != b {
			hasColour = true
			m.Data[k] = (redShare*float64(r) + greenShare*float64(g) + blueShare*float64(b)) / white
		}
		if coded, ok := pixel.(color.YCbCr); ok { // its Y is that grey, before red, green and blue were clipped
			m.Data[k] = float64(coded.Y) / 0xff
		}
	}
	if hasColour {
		data.note("the picture has colour, and is read as grey: %g·red + %g·green + %g·blue", redShare, greenShare, blueShare)
	}
	data.decide("black is 0 and white is 1")
	return data, nil
}

// whiteOf allows for a palette whose 8-bit levels have only been shifted into 16 bits, as many programs write TIFF's.
func whiteOf(picture image.Image) float64 {
	hasLowBits := func(c color.Color) bool {
		r, g, b, _ := c.RGBA()
		return (r|g|b)&0xff != 0
	}
	if palette, ok := picture.ColorModel().(color.Palette); ok && !slices.ContainsFunc(palette, hasLowBits) {
		return 0xff00
	}
	return 0xffff
}

func parseJPEG(content []byte, src Source) (*Data, error) {
	data, err := jpegFormat.parse(content, src)
	if _, exif, found := bytes.Cut(content[:min(len(content), 1<<16)], []byte("Exif\x00\x00")); err == nil && found {
		noteOrientation(data, firstDirectory(exif))
	}
	return data, err
}

// The tags of a TIFF directory that are read here.
const orientationTag, sampleFormatTag = 274, 339

func parseTIFF(content []byte, src Source) (*Data, error) {
	first := firstDirectory(content)
	switch {
	case first.hasNext:
		return nil, fmt.Errorf("the file has several pages; save the one that is meant alone")
	case first.tags[sampleFormatTag] > 1:
		return nil, fmt.Errorf("its samples are signed or floating-point numbers, which are not read from TIFF; save them as .npy or .mat")
	}
	data, err := tiffFormat.parse(content, src)
	if err == nil {
		noteOrientation(data, first)
	}
	return data, err
}

func noteOrientation(data *Data, d directory) {
	if d.tags[orientationTag] > 1 {
		data.note("the picture asks to be shown turned or mirrored; it is read as it is stored")
	}
}

// directory has those tags of a TIFF directory that are one short number.
type directory struct {
	tags    map[uint16]uint16
	hasNext bool
}

// firstDirectory leaves a damaged file to the decoder.
func firstDirectory(content []byte) directory {
	const entrySize, short = 12, 3
	d := directory{tags: map[uint16]uint16{}}
	var order binary.ByteOrder = binary.LittleEndian
	if bytes.HasPrefix(content, []byte("MM")) {
		order = binary.BigEndian
	}
	if len(content) < 8 || int64(order.Uint32(content[4:]))+2 > int64(len(content)) {
		return d
	}
	rest := content[order.Uint32(content[4:]):]
	count, rest := int(order.Uint16(rest)), rest[2:]
	if len(rest) < count*entrySize+4 {
		return d
	}
	for ; count > 0; count, rest = count-1, rest[entrySize:] {
		if order.Uint16(rest[2:]) == short && order.Uint32(rest[4:]) == 1 {
			d.tags[order.Uint16(rest)] = order.Uint16(rest[8:])
		}
	}
	d.hasNext = order.Uint32(rest) != 0
	return d
}
