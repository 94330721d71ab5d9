package table

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
)

const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
)

// secondsIn returns 0 for a word that is no unit of time.
func secondsIn(unit string) float64 {
	switch unit {
	case "s", "sec", "secs", "second", "seconds", "sek":
		return 1
	case "m", "mn", "min", "mins", "minute", "minutes", "minuten":
		return minute
	case "h", "hr", "hrs", "hour", "hours", "std", "stunde", "stunden":
		return hour
	case "d", "day", "days":
		return day
	}
	return 0
}

// durationForm says how much a duration's spelling leaves open.
type durationForm int

const (
	noDuration durationForm = iota
	clearDuration
	// shortClock is "1:05", which may be hours and minutes, or minutes and seconds.
	shortClock
	// bareM is "5 m", which may be metres.
	bareM
	durationFormCount
)

var (
	durationPart = regexp.MustCompile(`^(\d+(?:[.,]\d+)?)[\s\p{Zs}]*([a-z]+)\.?,?[\s\p{Zs}]*(?:and )?`)
	clock        = regexp.MustCompile(`^(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?$`)
	isoDuration  = regexp.MustCompile(`^p(\d+d)?(?:t([\d.hms]+))?$`)
)

func decimal(text string) float64 {
	x, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return x
}

// parseDuration reads "1 hour 5 mins", "1h05", "0:12:00", "0 days 00:12:00" and "PT12M".
func parseDuration(text string) (seconds float64, form durationForm) {
	if strings.HasPrefix(text, "P") && strings.ContainsAny(text[len(text)-1:], "DHMS") {
		if parts := isoDuration.FindStringSubmatch(strings.ToLower(text)); parts != nil && parts[1]+parts[2] != "" {
			seconds, form = parseDuration(parts[1] + parts[2])
			return seconds, min(form, clearDuration)
		}
	}
	if text == "" || !isDigits(text[:1]) {
		return 0, noDuration
	}
	rest, lastUnit := strings.ToLower(text), 0.0
	for rest != "" {
		part := durationPart.FindStringSubmatch(rest)
		if part == nil {
			return finishDuration(seconds, lastUnit, rest)
		}
		unit := secondsIn(part[2])
		if unit == 0 || lastUnit > 0 && unit >= lastUnit || mayBeThousands(part[1], unit) {
			return 0, noDuration
		}
		form = clearDuration
		if lastUnit == 0 && part[2] == "m" {
			form = bareM
		}
		seconds += decimal(part[1]) * unit
		rest, lastUnit = rest[len(part[0]):], unit
	}
	return seconds, form
}

// mayBeThousands knows "1,234 min". Milliseconds, as in "1.234s", are too common to doubt.
func mayBeThousands(number string, unit float64) bool {
	withPoint, withComma, pointFits, commaFits := readBothWays(number)
	return pointFits && commaFits && withPoint != withComma && (unit > 1 || strings.Contains(number, ","))
}

// finishDuration reads what follows the last unit: a clock after days, or minutes after hours.
func finishDuration(seconds, lastUnit float64, rest string) (float64, durationForm) {
	if lastUnit == hour && len(rest) == 2 && isDigits(rest) && decimal(rest) < 60 {
		return seconds + decimal(rest)*minute, clearDuration
	}
	parts := clock.FindStringSubmatch(rest)
	if parts == nil || lastUnit != 0 && lastUnit != day {
		return 0, noDuration
	}
	seconds += decimal(parts[1])*hour + decimal(parts[2])*minute + decimal(parts[3])
	if parts[3] == "" && lastUnit == 0 {
		return seconds, shortClock
	}
	return seconds, clearDuration
}

// isAmount reports whether a cell could be a cost.
func isAmount(text string) bool {
	if isNumber(text) {
		return true
	}
	_, form := parseDuration(text)
	return form != noDuration
}

// durations has a cell of each form among a table's costs, if possible one above 0.
type durations [durationFormCount]cell

func (d *durations) observe(c cell) bool {
	_, form := parseDuration(c.text)
	if form != noDuration && !hasNonzeroDigit(d[form].text) {
		d[form] = c
	}
	return form != noDuration
}

func (d *durations) include(other durations) {
	for form := range d {
		d[form] = cmp.Or(d[form], other[form])
	}
}

// example is empty for a table with no durations.
func (d *durations) example() cell { return cmp.Or(d[clearDuration], d[shortClock]) }

// read is for a table that has an example.
func (d *durations) read(c cell, unit string) (float64, error) {
	seconds, form := parseDuration(c.text)
	switch {
	case form == noDuration && (!isNumber(c.text) || hasNonzeroDigit(c.text)):
		return 0, c.errorf("expected a duration like the %s on line %d, found %s", quote(d.example().text), d.example().line, quote(c.text))
	case form == shortClock && d[clearDuration].text != "":
		return 0, c.errorf("%s could be hours and minutes, or minutes and seconds: write it as h:mm:ss", quote(c.text))
	}
	return seconds / secondsIn(cmp.Or(unit, "seconds")), nil
}

// sayUnit tells the user what the table's durations became.
func (p *prices) sayUnit(n *numbers) {
	example := n.durations.example()
	isShortClock := n.durations[shortClock].text != ""
	if example.text == "" || n.unit != "" && !isShortClock {
		return
	}
	value, _ := n.durations.read(example, n.unit)
	message := "durations are counted in " + cmp.Or(n.unit, "seconds") + ", so " + quote(example.text) + " costs " + strconv.FormatFloat(value, 'f', -1, 64)
	if isShortClock {
		message += ", as hours and minutes; write h:mm:ss if it is not"
	}
	if n.unit == "" {
		message += "; table.Options.Unit chooses the unit"
	}
	p.warnAt(example, message)
}
