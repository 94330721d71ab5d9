package main

import (
	"encoding/json"
	"encoding/pem"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAServiceIsTrustedOnlyWithItsCertificate(t *testing.T) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet {
			_, _ = io.WriteString(w, `{"protocol": 1, "name": "flat", "levels": ["action"]}`)
			return
		}
		var replies []struct {
			ID    int `json:"id"`
			Lower int `json:"lower"`
		}
		assert.NoError(t, json.NewDecoder(r.Body).Decode(&replies))
		for i := range replies {
			replies[i].Lower = 4
		}
		assert.NoError(t, json.NewEncoder(w).Encode(replies))
	}))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	assert.Contains(t, plain(t, "--estimator", server.URL).expect(33).stderr, "SSL_CERT_FILE")

	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	t.Setenv("SSL_CERT_FILE", writeFile(t, "authority.pem", string(certificate)))
	assert.Equal(t, json.Number("4"), plain(t, "--estimator", server.URL, "--json").expect(0).reply().Lower)
}
