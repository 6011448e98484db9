// Package netmap draws a carrier's network, or the exchange's reference
// topology, as SVG. Every state has a line pattern or a shape of its own, so
// colour is never the only sign.
package netmap

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"

	"github.com/lightpact/lightpact/network"
)

// CSS styles the maps. It uses the colour variables of the page.
//
//go:embed map.css
var CSS string

//go:embed map.html
var markup string

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"n": number, "half": badgeHalf, "twice": func(x float64) float64 { return 2 * x },
	"zoom": func() string { return fmt.Sprint(lowestScale, levelRatio, margin, denseBelow) },
}).Parse(markup))

// Map is what to draw, before it has a size.
type Map struct {
	title   string
	sites   []site
	lines   []line
	hazards []network.Hazard
	legend  []key
}

// Frame is the width and the greatest height, in pixels, that a map is drawn for. In a browser, a script may then resize it.
type Frame struct{ Width, Height float64 }

// style is a CSS class, and a row of the legend.
type style string

type site struct {
	Style       style
	Name, Title string
	Href        string
	// Note follows the name, where the site needs attention.
	Note string

	At       point
	Label    label
	lat, lon *float64
	remote   bool // stands for the rest of the network, so it goes at the edge
	rank     int  // in a crowd, the highest keeps its label
}

type line struct {
	Style       style
	Title, Href string
	// Badge is the text in the line's mark. Some styles have a mark without text.
	Badge string

	Path  string
	Mark  label
	a, b  int
	curve curve
	// Aside is set for a line that is no fibre, and curves past those that are.
	Aside bool
	// over is one more than the index of the line that this one highlights.
	over int
}

type key struct {
	Style   style
	Meaning string
	Badge   string
	IsSite  bool
}

// marks ranks the styles of line that carry a mark against each other and against the sites.
var marks = map[style]int{"repair": 8, "bought": 5, "contract": 5, "proposed": 5, "sold": 4, "need": 4, "lost": 3, "damaged": 1}

// drawing is a map with everything in its place.
type drawing struct {
	Title      string
	Size       point
	ViewBox    string
	Unit       float64 // the length of a pixel
	Level      int
	Spacing    float64
	Dense      bool
	Upright    bool // it leaves room at its sides
	Sites      []site
	Lines      []line
	Hazards    []outline
	Legend     []key
	Unlocated  int
	AllGuessed bool
}

// HTML returns the map as a figure, with a legend of the signs that it uses.
func (m Map) HTML(frame Frame) (template.HTML, error) {
	var out bytes.Buffer
	err := templates.ExecuteTemplate(&out, "map", m.draw(frame))
	return template.HTML(out.String()), err
}

func (m Map) draw(frame Frame) drawing {
	d := drawing{Title: m.title, Sites: slices.Clone(m.sites), Lines: slices.Clone(m.lines)}
	ground := layOut(d.Sites, d.Lines)
	d.Size, d.Hazards = ground.size, ground.outlines(m.hazards)
	bend(d.Sites, d.Lines)
	placeLabels(d.Sites, d.Lines, d.Size)

	scale := min((frame.Width-2*margin)/max(d.Size.X, 1), (frame.Height-2*margin)/max(d.Size.Y, 1), 1)
	d.Unit, d.Level, d.Spacing = 1/scale, levelAt(scale), spacing(d.Sites, d.Lines)
	d.Dense, d.Upright = d.Spacing*scale < denseBelow, d.Size.Y > 0.75*d.Size.X
	w, h := frame.Width/scale, d.Size.Y+2*margin/scale
	d.ViewBox = fmt.Sprintf("%.0f %.0f %.0f %.0f", (d.Size.X-w)/2, (d.Size.Y-h)/2, w, h)

	used := map[style]bool{"hazard": len(d.Hazards) > 0}
	located := false
	for _, s := range d.Sites {
		used[s.Style], located = true, located || s.lat != nil
		if s.lat == nil && !s.remote {
			d.Unlocated++
		}
	}
	d.AllGuessed = !located
	for _, l := range d.Lines {
		used[l.Style] = true
	}
	d.Legend = slices.DeleteFunc(slices.Clone(m.legend), func(k key) bool { return !used[k.Style] })
	return d
}

// bend gives each of the lines between two sites a curve of its own.
func bend(sites []site, lines []line) {
	type pair struct{ a, b int }
	pairOf := func(l line) pair { return pair{min(l.a, l.b), max(l.a, l.b)} }
	fibres, drawn, asides := map[pair]int{}, map[pair]int{}, map[pair]int{}
	for _, l := range lines {
		if !l.Aside && l.over == 0 {
			fibres[pairOf(l)]++
		}
	}
	for i := range lines {
		l, p := &lines[i], pairOf(lines[i])
		half := float64(max(fibres[p], 1)-1) / 2
		slot := float64(drawn[p]) - half
		switch {
		case l.over > 0:
			continue
		case l.Aside:
			slot = (half + 1 + float64(asides[p]/2)) * float64(1-2*(asides[p]%2))
			asides[p]++
		default:
			drawn[p]++
		}
		a, b := sites[p.a].At, sites[p.b].At
		along := b.minus(a)
		across := point{-along.Y, along.X}.times(slot * min(0.55, 90/max(along.length(), 1)))
		l.curve = curve{a, a.plus(along.times(0.5)).plus(across), b}
	}
	for i := range lines {
		if l := &lines[i]; l.over > 0 {
			l.curve = lines[l.over-1].curve
		}
		lines[i].Path = lines[i].curve.path()
	}
}

type point struct{ X, Y float64 }

func (p point) plus(q point) point    { return point{p.X + q.X, p.Y + q.Y} }
func (p point) minus(q point) point   { return point{p.X - q.X, p.Y - q.Y} }
func (p point) times(k float64) point { return point{p.X * k, p.Y * k} }
func (p point) length() float64       { return math.Sqrt(p.X*p.X + p.Y*p.Y) }
func (p point) String() string        { return number(p.X) + " " + number(p.Y) }

func number(x float64) string { return strconv.FormatFloat(math.Round(x*100)/100, 'f', -1, 64) }

// curve is a quadratic Bézier curve.
type curve struct{ from, control, to point }

func (c curve) at(t float64) point {
	return c.from.times((1 - t) * (1 - t)).plus(c.control.times(2 * t * (1 - t))).plus(c.to.times(t * t))
}

func (c curve) path() string { return fmt.Sprintf("M%v Q%v %v", c.from, c.control, c.to) }
