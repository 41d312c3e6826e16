// Package picture draws an index's structures as SVG.
package picture

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"slices"

	"golang.org/x/text/width"
)

// All text is monospaced, so that its width is known without the font.
const (
	pageWidth  = 960
	margin     = 20
	charWidth  = 7.3
	lineHeight = 18

	ink, faint         = "#1a1a1a", "#888"
	blue, paleBlue     = "#1f5fa8", "#d6e6f7"
	orange, paleOrange = "#b45309", "#fde8cc"
	start, middle, end = "start", "middle", "end"
)

// Canvas is a page that grows downwards, a panel at a time. Its zero value is blank.
type Canvas struct {
	body   bytes.Buffer
	bottom float64
}

// Label spells a stored number for an axis.
type Label func(value uint64) string

// SVG is the finished page.
func (c *Canvas) SVG() []byte {
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %.0f" width="%[1]d" height="%.0[2]f" `+
		`font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="12">`+"\n"+
		`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n%s</svg>\n", pageWidth, c.bottom+margin, c.body.Bytes())
}

// Heading starts a panel.
func (c *Canvas) Heading(title string, notes ...string) {
	c.bottom += margin + lineHeight
	c.write(fmt.Sprintf(`x="%d" y="%.1f" font-size="15" font-weight="bold"`, margin, c.bottom), title)
	for _, note := range notes {
		c.bottom += lineHeight
		c.text(margin, c.bottom, start, note)
	}
	c.bottom += lineHeight / 2
}

func (c *Canvas) write(attributes, text string) {
	fmt.Fprintf(&c.body, `<text %s fill="%s">`, attributes, ink)
	_ = xml.EscapeText(&c.body, []byte(text)) // a Buffer takes everything
	c.body.WriteString("</text>\n")
}

func (c *Canvas) text(x, baseline float64, anchor, text string) {
	c.write(fmt.Sprintf(`x="%.1f" y="%.1f" text-anchor="%s"`, x, baseline, anchor), text)
}

func (c *Canvas) line(x1, y1, x2, y2 float64, color string) {
	fmt.Fprintf(&c.body, `<path d="M%.1f %.1fL%.1f %.1f" stroke="%s"/>`+"\n", x1, y1, x2, y2, color)
}

// box is at least a pixel each way, so that nothing vanishes.
func (c *Canvas) box(left, top, right, bottom float64, stroke, fill string) {
	fmt.Fprintf(&c.body, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" stroke="%s" fill="%s"/>`+"\n",
		left, top, max(right-left, 1), max(bottom-top, 1), stroke, fill)
}

func (c *Canvas) dot(x, y, radius float64, color string) {
	fmt.Fprintf(&c.body, `<circle cx="%.0f" cy="%.0f" r="%g" fill="%s"/>`+"\n", x, y, radius, color)
}

// legend explains the blue boxes and the orange ones.
func (c *Canvas) legend(forBlue, forOrange string) {
	c.bottom += lineHeight
	x := float64(margin)
	for _, entry := range [][3]string{{forBlue, blue, paleBlue}, {forOrange, orange, paleOrange}} {
		c.box(x, c.bottom-10, x+18, c.bottom+1, entry[1], entry[2])
		c.text(x+24, c.bottom, start, entry[0])
		x += 24 + textWidth(entry[0]) + 30
	}
	c.bottom += lineHeight / 2
}

func textWidth(text string) (pixels float64) {
	for _, char := range text {
		pixels += charWidth
		if kind := width.LookupRune(char).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			pixels += charWidth
		}
	}
	return pixels
}

// shorten cuts the middle out of a text that is too wide.
func shorten(text string, pixels float64) string {
	chars := []rune(text)
	for kept := min(len(chars), int(pixels/charWidth)) / 2; textWidth(text) > pixels && kept >= 0; kept-- {
		text = string(chars[:kept]) + "…" + string(chars[len(chars)-kept:])
	}
	return text
}

// axis has places from 0 to steps, evenly spaced.
type axis struct {
	title string
	steps uint64
	label func(place uint64) string
}

// ticks are spread evenly, and are at most count.
func (a axis) ticks(count uint64) (places []uint64) {
	for i := range count {
		places = append(places, i*a.steps/(count-1))
	}
	return slices.Compact(places)
}

// frame is a plot's area. Its y grows upwards.
type frame struct {
	left, right, top, bottom float64
	across, up               axis
}

func (f frame) x(place uint64) float64 {
	return f.left + (f.right-f.left)*float64(place)/float64(max(f.across.steps, 1))
}

func (f frame) y(place uint64) float64 {
	return f.bottom - (f.bottom-f.top)*float64(place)/float64(max(f.up.steps, 1))
}

// frame draws the axes of a plot, and moves on below them.
func (c *Canvas) frame(across, up axis, height float64) frame {
	const gap = 8 // between the axes and what is drawn
	var widestUp, widestAcross float64
	for _, place := range up.ticks(7) {
		widestUp = max(widestUp, textWidth(up.label(place)))
	}
	for _, place := range across.ticks(5) {
		widestAcross = max(widestAcross, textWidth(across.label(place)))
	}
	c.text(margin, c.bottom+lineHeight, start, "↑ "+up.title)
	f := frame{margin + max(widestUp+2*gap, widestAcross/2), pageWidth - margin - widestAcross/2, c.bottom + 2*lineHeight, 0, across, up}
	f.bottom = f.top + height
	c.line(f.left-gap, f.top, f.left-gap, f.bottom, faint)
	c.line(f.left, f.bottom+gap, f.right, f.bottom+gap, faint)
	for _, place := range up.ticks(7) {
		c.line(f.left-gap-4, f.y(place), f.left-gap, f.y(place), faint)
		c.text(f.left-2*gap, f.y(place)+4, end, up.label(place))
	}
	for _, place := range across.ticks(5) {
		c.line(f.x(place), f.bottom+gap, f.x(place), f.bottom+gap+4, faint)
		c.text(f.x(place), f.bottom+gap+lineHeight, middle, across.label(place))
	}
	c.bottom = f.bottom + gap + 2*lineHeight
	c.text((f.left+f.right)/2, c.bottom, middle, across.title+" →")
	return f
}
