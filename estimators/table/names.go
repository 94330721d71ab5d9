package table

import (
	"regexp"
	"strings"
)

// role is what the name of a column or a parameter says of it.
type role int

const (
	noRole role = iota
	origin
	destination
	// bothEnds is ArcGIS's "Depot - Mill".
	bothEnds
	roleCount
)

const (
	originWords      = `from|origin|orig|source|src|start|input|in|o|var1|level0|departure|depart|von|quelle|origen|origine|origem`
	destinationWords = `to|destination|destinatio|dest|dst|target|end|near|d|var2|level1|arrival|arrivee|nach|ziel|destino`
	placeWords       = `zone|node|place|stop|station|point|location|loc|city|site|vertex|taz|bez`
	idWords          = `id|oid|fid|vid|pid|objectid|index|idx|no|nr|number|code`
)

var (
	endName = regexp.MustCompile(`^(?:` + idWords + `|` + placeWords + `)?(?:(` + originWords + `)|(` + destinationWords + `))s?(?:` + placeWords + `)?(?:(name|label)|(` + idWords + `))?$`)
	// notCost has indices, ids, ranks, coordinates and shapes. A shapefile cuts names to ten letters.
	notCost   = regexp.MustCompile(`^(unnamed.*|[xy] ?\d*|shape.*|destinat(io| \d)|field \d+)$|(^| )(` + idWords + `|rank|seq|row|rowid|rowname|rownames|lat|latitude|lon|lng|longitude)$|(rank|index|[^a]id)$`)
	wordBreak = regexp.MustCompile(`(\p{Ll})(\p{Lu})|[^\pL\pN]+`)
	costLike  = regexp.MustCompile(`cost|time|dist|dur|length|price|km|mile|min|sec`)
)

// foldName folds the name of a column or a parameter.
func foldName(name string) string {
	return strings.ReplaceAll(strings.TrimPrefix(fold(name), "?"), ".", "")
}

func wordsOf(name string) string {
	return strings.TrimSpace(strings.ToLower(wordBreak.ReplaceAllString(name, "$1 $2")))
}

// leaning is the role of the first word that has one, as in "Destination address".
func leaning(name string) role {
	for word := range strings.FieldsSeq(wordsOf(name)) {
		if role, _ := roleOf(word); len(word) > 1 && (role == origin || role == destination) {
			return role
		}
	}
	role, _ := roleOf(name)
	return role
}

// roleOf also ranks the columns of one role, since a tool's own ids may look
// like the user's: names have rank 0, then come both ends, bare words and ids.
func roleOf(name string) (_ role, rank int) {
	if table, column, ok := strings.Cut(name, ":"); ok && strings.HasPrefix(table, "$") { // Visum's $ODPAIR:FROMZONENO
		name = column
	}
	name = foldName(name)
	parts := endName.FindStringSubmatch(name)
	switch {
	case name == "name":
		return bothEnds, 1
	case parts == nil:
		return noRole, 0
	case parts[4] != "":
		rank = 3
	case parts[3] == "":
		rank = 2
	}
	if parts[1] != "" {
		return origin, rank
	}
	return destination, rank
}

// mayBeCost rules out the names of columns that hold other numbers.
func mayBeCost(name string) bool {
	role, rank := roleOf(name)
	words := wordsOf(name)
	isCoordinate := (strings.HasSuffix(words, " x") || strings.HasSuffix(words, " y")) && !costLike.MatchString(words)
	isUnnamed := words == "" || strings.HasPrefix(name, "...") // as readr calls it
	return !notCost.MatchString(words) && !isCoordinate && !isUnnamed && (role == noRole || rank == 2)
}

func isGeometryName(name string) bool {
	return isOneOf(cell{text: name}, "wkt", "wkt_geom", "geom", "the_geom", "geometry")
}
