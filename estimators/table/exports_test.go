package table

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

const (
	places = "depot old-mill hofle"
	drive  = `(:action drive :parameters (?v - van ?from ?to - place) :precondition (at ?v ?from) :effect (and (not (at ?v ?from)) (at ?v ?to)))`
	// roads is what every export below says, origin by origin.
	roads = "12.5 30 | 14 infeasible | 31 8"
)

func taskOf(t testing.TB, actions, places string) *ast.Task {
	t.Helper()
	domain := `(define (domain d) (:requirements :typing) (:types van place) (:predicates (at ?v - van ?p - place) (is-port ?p - place))` + actions + `)`
	problem := `(define (problem p) (:domain d) (:objects van1 van2 - van ` + places + ` - place) (:init) (:goal (and)))`
	task, _, err := pddl.Parse(t.Context(), pddl.Source{Name: "d", Data: []byte(domain)}, pddl.Source{Name: "p", Data: []byte(problem)})
	require.NoError(t, err)
	return task
}

func roundTask(t testing.TB, places string) *ast.Task { return taskOf(t, drive, places) }

// match reads a text as Read and the planner do.
func match(t testing.TB, task *ast.Task, text string, options Options) (*table, error) {
	table, err := parse("t.csv", []byte(text), options)
	if err != nil {
		return nil, err
	}
	return table, table.ReadTask(t.Context(), task)
}

func mustMatch(t testing.TB, task *ast.Task, text string, options Options) *table {
	t.Helper()
	table, err := match(t, task, text, options)
	require.NoError(t, err)
	return table
}

// costs spells what a table says of each drive between two different places.
func costs(t *testing.T, table *table, places string) string {
	t.Helper()
	var rows []string
	for from := range strings.FieldsSeq(places) {
		var row []string
		for to := range strings.FieldsSeq(places) {
			if from != to {
				ladder := strings.TrimPrefix(spell(t, table, "drive van1 "+from+" "+to), "1:")
				if lower, upper, _ := strings.Cut(ladder, ".."); lower == upper {
					ladder = lower
				}
				row = append(row, ladder)
			}
		}
		rows = append(rows, strings.Join(row, " "))
	}
	return strings.Join(rows, " | ")
}

// listOf formats an origin, a destination, a cost and a row's number. The pair
// with no route is left out if none is "omit".
func listOf(header, format, none string) string {
	text := header + "\n"
	for i, row := range [][3]string{
		{"Depot", "Old Mill", "12.5"}, {"Depot", "Höfle", "30"}, {"Old Mill", "Depot", "14"},
		{"Old Mill", "Höfle", none}, {"Höfle", "Depot", "31"}, {"Höfle", "Old Mill", "8"},
	} {
		if row[2] != "omit" {
			text += strings.NewReplacer("$o", row[0], "$d", row[1], "$c", row[2], "$n", fmt.Sprint(i+1)).Replace(format) + "\n"
		}
	}
	return text
}

const pandasMatrix = ",Depot,Old Mill,Höfle\nDepot,0.0,12.5,30.0\nOld Mill,14.0,0.0,\nHöfle,31.0,8.0,0.0\n"

var exports = map[string]string{
	"parameters":         listOf("from,to,cost", "$o,$d,$c", "inf"),
	"columns reordered":  listOf("km,?to,note,?from", "$c,$d,by road,$o", "null"),
	"bounds":             listOf("from,to,lower,upper,lanes", "$o,$d,$c,$c,2", "NaN"),
	"own names":          listOf("Trips, 2026, draft\nA,B,Minutes", "$o,$d,$c", "-"),
	"destination first":  listOf("Destination address,customer,minutes", "$d,$o,$c", ""),
	"no header":          listOf("# edges", "$o,$d,$c", "omit"),
	"QGIS":               listOf("WKT,fid,InputID,TargetID,Distance", `"MULTIPOINT ((1 2),(3 4))",$n,$o,$d,$c`, "omit"),
	"QNEAT3":             listOf("origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost", "$o,$d,1,2,3,$c", "NULL"),
	"ArcGIS layer":       listOf("OID_,Name,OriginID,DestinationID,DestinationRank,Total_Minutes,Shape_Length", "$n,$o - $d,$n,7,1,$c,0.25", "<Null>"),
	"ArcGIS service":     listOf("OBJECTID,DestinationRank,Total_Time,OriginOID,OriginName,DestinationOID,DestinationName", "$n,1,$c,$n,$o,2,$d", "omit"),
	"ArcGIS near table":  listOf("OBJECTID,IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK", "$n,$o,$d,$c,1", "omit"),
	"ArcGIS from SQL":    listOf("objectid,name,originid,destinationrank,routeid,total_time", "$n,$o - $d,$n,1,7,$c", "omit"),
	"ArcGIS shapefile":   listOf("FID,Name,OriginID,Destinatio,Destinat_1,Total_Trav", "$n,$o - $d,$n,7,1,$c", "omit"),
	"r5py":               listOf(",from_id,to_id,travel_time", "$n,$o,$d,$c", ""),
	"pandas twice":       listOf("Unnamed: 0,index,origin,destination,origin_lat,duration_s", "$n,$n,$o,$d,52.5,$c", "nan"),
	"largest integer":    listOf("source,target,weight", "$o,$d,$c", "2147483647"),
	"Valhalla":           listOf("from_index,to_index,from_name,to_name,time", "$n,0,$o,$d,$c", "None"),
	"Google":             listOf("origin,destination,status,duration", "$o,$d,OK,$c", ""),
	"R melt":             listOf(`"","Var1","Var2","value"`, `"$n","$o","$d",$c`, "NA"),
	"R write.table list": listOf(`"from" "to" "d"`, `"$n" "$o" "$d" $c`, "Inf"),
	"R write.csv2 list":  strings.ReplaceAll(listOf(`"";"from_id";"to_id";"travel_time_p50"`, `"$n";"$o";"$d";$c`, "NA"), ".", ","),
	"psql":               listOf(" start_vid | end_vid | agg_cost \n-----------+---------+----------", " $o | $d |   $c", "omit") + "(5 rows)\n\n",
	"Markdown":           listOf("| From | To | Distance (km) |\n|:--|:--|--:|", "| $o | $d | $c |", "n/a"),
	"MATSim":             listOf("FROM;TO;VALUE", "$o;$d;$c", "Infinity"),
	"Visum list":         listOf("$VISION\n* Table: OD pairs\n$ODPAIR:FROMZONENO;TOZONENO;MATVALUE(1)", "$o;$d;$c", ""),
	"comments and total": listOf("from,to,cost\n# a \"note\n#Depot,Höfle,1", "$o,$d,$c", "") + "from,to,cost\nTotal,,95.5\n",

	"QGIS with WKT":         "WKT,ID,Depot,Old Mill,Höfle\n\"POINT (1 2)\",Depot,0,12.5,30\n\"POINT (3 4)\",Old Mill,14,0,\n\"POINT (5 6)\",Höfle,31,8,0\n",
	"side only, footer":     "Roads\nDepot;x;12,5;30;\nOld Mill;14;x;;\nHöfle;31;8;x;\nSource: survey\n",
	"top only, more places": "Isle Depot Old_Mill Höfle\n0 1 1 1\n1 0 12.5 30\n1 14 0 NA\n1 31 8 0\n",
	"seconds":               listOf("origin,destination,duration", "$o,$d,$cs", "omit"),
	"time of day":           listOf("from,to,leaves,km", "$o,$d,08:00:00,$c", ""),
	"pandas":                pandasMatrix,
	"names last":            "Depot,Old Mill,Höfle,\n0,12.5,30,Depot\n14,0,,Old Mill\n31,8,0,Höfle\n",
	"units":                 strings.Replace(pandasMatrix, "\n", "\n,km,km,km\n", 1),
	"pandas stack":          listOf(",from,to,0", "$n,$o,$d,$c", "omit"),
	"title of places":       "Roads of Depot, Old Mill, Höfle\nFrom Depot to Höfle,,\n\n" + pandasMatrix + "\nSource: survey\n",
	"QGIS standard":         "ID" + pandasMatrix,
	"corner":                `From \ To` + pandasMatrix,
	"margin":                "," + strings.ReplaceAll(pandasMatrix, "\n", "\n,"),
	"pandas unstack":        ",km,km,km\nto,Depot,Old Mill,Höfle\nfrom,,,\nDepot,,12.5,30\nOld Mill,14,,\nHöfle,31,8,\n",
	"R write.csv":           `"","Depot","Old.Mill","Höfle"` + "\n" + `"Depot",0,12.5,30` + "\n" + `"Old Mill",14,0,NA` + "\n" + `"Höfle",31,8,0`,
	"R numbered rows":       `"","name","Depot","Old.Mill","Höfle"` + "\n" + `"1","Depot",0,12.5,30` + "\n" + `"2","Old Mill",14,0,NA` + "\n" + `"3","Höfle",31,8,0`,
	"R write.table":         `"Depot" "Old Mill" "Höfle"` + "\n" + `"Depot" 0 12.5 30` + "\n" + `"Old Mill" 14 0 NA` + "\n" + `"Höfle" 31 8 0`,
	"R with tabs":           "Depot\tOld Mill\tHöfle\nDepot\t0\t12.5\t30\nOld Mill\t14\t0\tInf\nHöfle\t31\t8\t0\n",
	"R console":             "         Depot Old_Mill Höfle\nDepot        0     12.5    30\nOld_Mill    14      0.0    NA\nHöfle       31      8.0     0 \n",
	"Excel pivot":           "Sum of km;Column Labels;;;\nRow Labels;Depot;Höfle;Old Mill;Grand Total\nDepot;;30;12,5;42,5\nHöfle;31;;8;39\nOld Mill;14;;;14\nGrand Total;45;30;20,5;95,5\n",
	"more places":           ",Isle,Depot,Old Mill,Höfle,Notes\nIsle,x,1,2,3,ferry\nDepot,4,x,12.5,30,\nOld Mill,5,14,x,#N/A,shut\nHöfle,6,31,8,x\n",
	"decomposed accents":    strings.ReplaceAll(pandasMatrix, "ö", "o\u0308"),
	"Windows-1252, CRLF":    strings.NewReplacer("ö", "\xf6", "\n", "\r\n").Replace(pandasMatrix),
	"Visum, pair by pair":   "$O;D3\n* From To\n0.00 24.00\n* Factor\n1.00\n*\n10 20 12.500\n10 30 30.000\n20 10 14.000\n20 30 999999.000\n30 10 31.000\n30 20 8.000\n" + visumNames,
	"Visum, row by row":     "$V;D2\n* From To\n0.00 24.00\n* Factor\n1.00\n* Number\n3\n* Numbers\n10 20\n30\n* Obj 10\n0.00 12.50\n30.00\n14.00 0.00 999999.00\n31.00 8.00 0.00\n" + visumNames,
}

const visumNames = "* Network object names\n$NAMES\n10 \"Depot\"\n20 \"Old Mill\"\n30 \"Höfle\"\n"

func TestExportsOfTheSameRoads(t *testing.T) {
	task := roundTask(t, places)
	for name, text := range exports {
		t.Run(name, func(t *testing.T) {
			assert.Equal(t, roads, costs(t, mustMatch(t, task, text, Options{}), places))
		})
	}
}

func TestPlacesThatAreNumbers(t *testing.T) {
	const ids = "1 2 100000"
	for name, text := range map[string]string{
		"pgRouting":      "start_vid,end_vid,agg_cost\n1,2,12.5\n1,100000,30\n2,1,14\n100000,1,31\n100000,2,8\n",
		"floats":         ",from_id,to_id,t\n0,1.0,2.0,12.5\n1,1.0,100000.0,30\n2,2.0,1.0,14\n3,1e+05,1.0,31\n4,1e+05,2.0,8\n",
		"ArcGIS":         "Name,OriginID,DestinationID,Total_Time\n1 - 2,2,1,12.5\n1 - 100000,2,3,30\n2 - 1,1,2,14\n100000 - 1,3,2,31\n100000 - 2,3,1,8\n",
		"R":              `"","X1","X2","X1e.05"` + "\n" + `"1",0,12.5,30` + "\n" + `"2",14,0,NA` + "\n" + `"1e+05",31,8,0`,
		"R write.table":  `"1" "2" "100000"` + "\n" + `"1" 0 12.5 30` + "\n" + `"2" 14 0 NA` + "\n" + `"100000" 31 8 0`,
		"numbered twice": ",id,7,1,2,100000\n0,7,0,1,1,1\n1,1,2,0,12.5,30\n2,2,1,14,0,\n3,100000,2,31,8,0\n",
		"own header":     "id,district,shop,value\n1,1,2,12.5\n2,1,100000,30\n3,2,1,14\n4,100000,1,31\n5,100000,2,8\n",
		"no header":      "7,1,2\n1,2,12.5\n1,100000,30\n2,1,14\n100000,1,31\n100000,2,8\n",
		"points":         " start_pid | end_pid | agg_cost\n-----------+---------+----------\n -1 | -2 | 12.5\n -1 | 100000 | 30\n -2 | -1 | 14\n 100000 | -1 | 31\n 100000 | -2 | 8\n(5 rows)\n",
		"QGIS with WKT":  "WKT,ID,1,2,100000\n\"POINT (1 2)\",\"1\",0,12.5,30\n\"POINT (3 4)\",\"2\",14,0,\n\"POINT (5 6)\",\"100000\",31,8,0\n",
		"side only":      "1,0,12.5,30\n2,14,0,\n100000,31,8,0\n",
		"top only":       "1,2,100000\n0,12.5,30\n14,0,\n31,8,0\n",
		"Visum":          "$O\n0 24\n1\n1 2 12.5\n1 100000 30\n2 1 14\n100000 1 31\n100000 2 8\n$NAMES\n1 \"North\"\n2 \"\"\n",
	} {
		t.Run(name, func(t *testing.T) {
			assert.Equal(t, roads, costs(t, mustMatch(t, roundTask(t, ids), text, Options{}), ids))
		})
	}
}

func TestOnlyAWhollyEmptyHalfHoldsBothWays(t *testing.T) {
	const abc, both = "a b c", "1 2 | 1 3 | 2 3"
	for text, expected := range map[string]string{
		",a,b,c\na,-,,\nb,1,-,\nc,2,3,-":                   both,
		",a,b,c,d\nb,1,-\nc,2,3,-\nd,4,5,6,-":              both,
		",a,b,c\na\nb,1\nc,2,3":                            both,
		",a,b,c\na,0,1,2\nb,,0,3\nc,,,0":                   both,
		",c,a,b\na,2,0,1\nb,3,,0\nc,0,,":                   both,
		",a,b,c\nb,1,,\nc,2,3,\nd,4,5,6":                   both,
		",a,b,c,Total\na,,1,2,3\nb,,,3,3\nc\nTotal,,1,5,6": both,
		",a,b,c\na,-,,\nb,1,-,\nc,NA,3,-":                  "1 infeasible | 1 3 | infeasible 3",
		",a,b,c\na,0,1,2\nb,,0,3\nc,4,,0":                  "1 2 | infeasible 3 | 4 infeasible",
		",a,b,c\na,0,1,2\nb,NA,0,3\nc,NA,NA,0":             "1 2 | infeasible 3 | infeasible infeasible",
		",a,b,c\na,0,1,2\nb,,0,3\nc,,inf,0":                "1 2 | infeasible 3 | infeasible infeasible",
		",a,b,c\na,0,1,2\nb,,0,3":                          "1 2 | infeasible 3 | infeasible infeasible",
		",b,c\na,1,2":                                      "1 2 | infeasible infeasible | infeasible infeasible",
		",a,b,c,z\na,0,1,2,1\nb,,0,3,1\nc,,,0,1\nz,5,,,0":  "1 2 | infeasible 3 | infeasible infeasible",
		"from,to,cost\na,b,1\na,c,2\nb,c,3":                "1 2 | infeasible 3 | infeasible infeasible",
	} {
		assert.Equal(t, expected, costs(t, mustMatch(t, roundTask(t, abc+" d"), text, Options{}), abc), text)
	}
}

func TestFaultsNameTheLineTheValueAndTheFix(t *testing.T) {
	const list = "from,to,cost\n"
	task := roundTask(t, "a b c old-mill old_mill")
	for text, message := range map[string]string{
		`{"durations": [[0, 1], [1, 0]]}`:          "t.csv: this is JSON, which is not read: save it as CSV, and put the objects' names",
		"[[0, 1, 2],\n [1, 0, 2]]":                 "t.csv: this is JSON",
		"0,1,2\n1,0,3\n2,3,0":                      "for a matrix, put the objects' names along the top and down the side",
		"0.0e+00 1.5e+00\n1.5e+00 0.0e+00":         "put the objects' names",
		",0,1,2\n0,0,1,2\n1,1,0,3\n2,2,3,0":        "put the objects' names",
		"a,0,1,2\nb,1,0,3\nc,2,3,4":                "put the objects' names",
		"a,b,c\n0,1,2\n1,0,3\n2,3,4":               "t.csv:2:1: the rows of this matrix have no names",
		",a,b\na,0,1\n,2,0":                        "t.csv:3:1: this row has costs and no name",
		",a,b\na,0,1\nb,far,0":                     `t.csv:3:3: expected a number, found "far"`,
		",a,b\na,0,1,5\nb,2,0":                     "t.csv:2:7: this row has more cells",
		",a,b\na,0,1\nb,2,0\na,0,3":                "t.csv:4:5: a to b has the cost 3 here and the cost 1 on line 2",
		",a,b,c\na,0,1,2\nb,0,0,3\nc,0,0,0":        "every cell below the diagonal is 0",
		"to,a,b\na,0,1\nb,2,0":                     `t.csv:1:1: rows are origins, but the corner says "to"`,
		"a b c\na 0 1 2\nb 0 3\nc 4 5 0":           "t.csv:3:1: this row has 3 cells and the header has 4",
		list:                                       "t.csv: the table has a header but no rows",
		",a,b,c\na,0,1,2\n<b>,1,0,3\nc,2,3,0":      `t.csv:3:1: "<b>" is no object, and the matrix has b on the other side only`,
		",a,b,c\n<a>,-\nb,1,-\nc,2,3,-":            `t.csv:2:1: "<a>" is no object`,
		",a,b,see\na,0,1,2\nb,1,0,3\nc,2,3,0":      `t.csv:1:6: "see" is no object, and the matrix has c on the other side only`,
		list + "a,b,1\na,see,2\nb,c,3\nc,a,4":      `t.csv:3:3: "see" is no object and appears once, and a to c has no row`,
		list + ",b,1\n,c,2":                        `t.csv:1:1: the column "from" is empty`,
		list + "a,b,-1":                            `t.csv:2:5: the cost "-1" is negative: if it means no route, leave the cell empty`,
		list + "a,b,2e5\nb,a,999999":               "t.csv:3:5: 999999 could be a cost or a mark for no route",
		list + "a,b,12 km":                         `t.csv:2:5: expected a number, found "12 km"`,
		list + "a,b,1,5":                           "t.csv:2:7: this row has more cells",
		list + `a,b,"1,234"`:                       `t.csv:2:5: "1,234" could mean 1234 or 1.234`,
		list + "a,b,1\nA,B,":                       "t.csv:3:5: a to b has no route here and the cost 1 on line 2",
		list + "a,b,1\n,c,2":                       `t.csv:3:1: expected a name in the column "from"`,
		list + "a,b,1\nto,from,cost\na,c,2":        "t.csv:3:1: this header differs from the one on line 1",
		list + "a,b,1\n\"b,a,2\nb,c,3":             "t.csv:3:",
		list + "a,Old Mill,1":                      `t.csv:2:3: the label "Old Mill" fits both old-mill and old_mill`,
		"id," + list + "#1,a,b,1":                  "t.csv:2:1: this could be a comment or a row",
		"start_vid,end_vid,agg_cost\n1,2,3\n2,1,4": `t.csv:2:1: neither "1" nor any label below it is an object of the task`,
		"from,to,h,km\na,b,1,2":                    `t.csv:1:9: several columns could be the cost: "h", "km"; choose one with table.Options.Cost`,
		"from,to,km,km\na,b,1,2":                   `t.csv:1:12: the column "km" appears in two places`,
		"from,to,rank\na,b,1":                      `t.csv:1:1: none of the columns "from", "to", "rank" holds costs`,
		"from,to,upper\na,b,1":                     `no column "lower"`,
		"from,to,lower,uper\na,b,1,2":              "did you mean upper?",
		"from,to,lower,upper\na,b,,2":              "t.csv:2:5: an empty cell means no route, but the upper bound is 2",
		"from,to,lower,upper\na,b,3,2":             "t.csv:2:5: the lower bound 3 is above the upper bound 2",
		"$O\n0 24\n2.00\n1 2 3":                    `t.csv:3:1: expected the factor 1, found "2.00"`,
		"$V\n0 24\n1\n2\n1 2\n0 1 2":               "t.csv:4:1: a matrix of 2 zones needs",
	} {
		_, err := match(t, task, text, Options{})
		assert.ErrorContains(t, err, message, text)
	}
}

func BenchmarkThousandPlaces(b *testing.B) {
	var names []string
	for i := range 1000 {
		names = append(names, fmt.Sprint("p", i))
	}
	var matrix, list strings.Builder
	matrix.WriteString("," + strings.Join(names, ","))
	list.WriteString("from_id,to_id,travel_time")
	for i, from := range names {
		matrix.WriteString("\n" + from)
		for j, to := range names {
			fmt.Fprintf(&matrix, ",%d.5", i+2*j)
			fmt.Fprintf(&list, "\n%s,%s,%d.5", from, to, i+2*j)
		}
	}
	task := roundTask(b, strings.Join(names, " "))
	for form, text := range map[string]string{"matrix": matrix.String(), "list": list.String()} {
		b.Run(form, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				table, args := mustMatch(b, task, text, Options{}), []string{"van1", "", ""}
				for _, args[1] = range names {
					for _, args[2] = range names {
						if table.HasNoRoute("drive", args) {
							b.Fatal(args)
						}
					}
				}
			}
		})
	}
}
