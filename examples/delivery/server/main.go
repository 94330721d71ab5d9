// Command server bounds the seconds that a drive takes, over HTTP, for
// plandem-go --estimator http://127.0.0.1:8077. It needs only the standard library.
package main

import (
	"encoding/json"
	"flag"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"time"
)

const description = `{"protocol": 1, "name": "delivery", "version": "2", "actions": ["drive"],
 "levels": ["action", "action", "edge"], "nested": true, "ignores": {"drive": ["?van"]},
 "latency": [0, 0.02, 1], "price": [0, 0.001, 0.05]}`

type request struct {
	ID          int64
	Level       int
	Args, State []string
}

type reply struct {
	ID    int64    `json:"id"`
	Lower int      `json:"lower"`
	Upper int      `json:"upper"`
	Given []string `json:"given,omitempty"`
	Error string   `json:"error,omitempty"`
}

func main() {
	address := flag.String("listen", "127.0.0.1:8077", "address to listen on")
	mapFile := flag.String("map", "examples/delivery/map.json", "the road map")
	latency := flag.Float64("latency", 0, "seconds to add to every POST")
	flag.Parse()

	roads, err := readMap(*mapFile)
	if err != nil {
		log.Fatal(err)
	}
	listener, err := net.Listen("tcp", *address)
	if err != nil {
		log.Fatal(err)
	}
	log.Printf("listening on http://%s", listener.Addr())
	log.Fatal(http.Serve(listener, handler(roads, time.Duration(*latency*float64(time.Second)))))
}

func readMap(path string) (roads roadMap, err error) {
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &roads)
	}
	return roads, err
}

func handler(roads roadMap, latency time.Duration) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, description)
	})
	mux.HandleFunc("POST /", func(w http.ResponseWriter, r *http.Request) {
		var requests []request
		if err := json.NewDecoder(r.Body).Decode(&requests); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		time.Sleep(latency)
		replies := make([]reply, len(requests))
		for i, request := range requests {
			lower, upper, err := roads.bounds(request.Level, request.Args, request.State)
			if replies[i] = (reply{ID: request.ID, Lower: lower, Upper: upper}); err != nil {
				replies[i].Error = err.Error()
			} else if request.Level == simulation {
				replies[i].Given = given(request.Args[0], request.State)
			}
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(replies)
	})
	return mux
}
