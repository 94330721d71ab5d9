package report

import (
	"bytes"
	"html/template"
	"math"
	"strconv"

	"github.com/go-analyze/charts/chartdraw"
	"github.com/go-analyze/charts/chartdraw/drawing"
)

// chart is a line chart. Its legend is HTML, so no name of the user's enters the SVG.
type chart struct {
	x, y  axis
	lines []line
	dots  bool
}

type axis struct {
	name        string
	logarithmic bool
	// whole keeps the ticks on whole numbers.
	whole bool
}

type line struct {
	Name   string
	points []point
}

type point struct{ x, y float64 }

// legendEntry says how a line is drawn.
type legendEntry struct {
	Name, Color string
	Dashed      bool
}

// Legend uses the palette of Okabe and Ito, which colour-blind readers can tell
// apart, and dashes once it runs out.
func (c *chart) Legend() []legendEntry {
	colors := []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"}
	entries := make([]legendEntry, len(c.lines))
	for i, line := range c.lines {
		entries[i] = legendEntry{line.Name, colors[i%len(colors)], i/len(colors)%2 == 1}
	}
	return entries
}

// SVG draws the chart, or nothing if it has no points.
func (c *chart) SVG() (template.HTML, error) {
	var series []chartdraw.Series
	var allX, allY sample
	for i, entry := range c.Legend() {
		color := drawing.ColorFromHex(entry.Color)
		curve := chartdraw.ContinuousSeries{Style: chartdraw.Style{StrokeColor: color, StrokeWidth: 2}}
		if entry.Dashed {
			curve.Style.StrokeDashArray = []float64{6, 4}
		}
		if c.dots {
			curve.Style.DotColor, curve.Style.DotWidth = color, 3
		}
		for _, p := range c.lines[i].points {
			if x, y := c.x.place(p.x), c.y.place(p.y); finite(x) && finite(y) {
				curve.XValues, curve.YValues = append(curve.XValues, x), append(curve.YValues, y)
			}
		}
		if len(curve.XValues) > 0 {
			series = append(series, curve)
			allX = append(allX, curve.XValues...)
			allY = append(allY, curve.YValues...)
		}
	}
	if len(series) == 0 {
		return "", nil
	}
	bottom := allY.least()
	if !c.y.logarithmic {
		bottom = min(bottom, 0)
	}
	grid := chartdraw.Style{StrokeColor: drawing.ColorFromHex("e4e4e4"), StrokeWidth: 1}
	drawn := chartdraw.Chart{
		Width: 760, Height: 380, Series: series,
		Background: chartdraw.Style{Padding: chartdraw.Box{Top: 15, Left: 40, Right: 15, Bottom: 10}},
		XAxis:      chartdraw.XAxis{Name: c.x.name, Ticks: c.x.ticks(allX.least(), allX.most()), GridMajorStyle: grid, GridMinorStyle: grid},
		YAxis: chartdraw.YAxis{
			Name: c.y.name, Ticks: c.y.ticks(bottom, allY.most()), GridMajorStyle: grid, GridMinorStyle: grid,
			AxisType: chartdraw.YAxisSecondary, // This puts it on the left.
		},
		YAxisSecondary: chartdraw.YAxis{Style: chartdraw.Hidden()},
	}
	var svg bytes.Buffer
	err := drawn.Render(chartdraw.SVG, &svg)
	return template.HTML(svg.String()), err //nolint:gosec // It holds only numbers and our own axis names.
}

// place maps a value onto the axis; the library's own logarithmic range starts at 1.
func (a axis) place(value float64) float64 {
	if a.logarithmic {
		return math.Log10(value)
	}
	return value
}

// ticks enclose a range of places with round numbers.
func (a axis) ticks(low, high float64) []chartdraw.Tick {
	const most = 10
	step := 1.0
	if high > low {
		rough := (high - low) / most
		power := math.Pow(10, math.Floor(math.Log10(rough)))
		step = where([]float64{power, 2 * power, 5 * power, 10 * power, 20 * power}, func(round float64) bool { return round >= rough })[0]
	}
	if a.logarithmic || a.whole {
		step = max(step, 1)
	}
	const slack = 1e-9 // A value that sits on a tick needs none beyond it.
	first := math.Floor(low/step + slack)
	var ticks []chartdraw.Tick
	for i := range int(max(math.Ceil(high/step-slack)-first, 1)) + 1 {
		place := (first + float64(i)) * step
		value := place
		if a.logarithmic {
			value = math.Pow(10, place)
		}
		ticks = append(ticks, chartdraw.Tick{Value: place, Label: strconv.FormatFloat(value, 'g', 6, 64)})
	}
	return ticks
}
