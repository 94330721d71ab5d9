package remote

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

const secret = "open-sesame"

func withPassword(url string) string {
	return strings.Replace(url, "://", "://ann:"+secret+"@", 1) + "/?key=" + secret
}

func TestCredentialsAreSentButNeverShown(t *testing.T) {
	echo := listen(t, func(w http.ResponseWriter, r *http.Request, _ []wireRequest) {
		user, password, _ := r.BasicAuth()
		http.Error(w, strings.Join([]string{r.Header.Get("Authorization"), user, password, r.URL.RawQuery}, " "), http.StatusBadRequest)
	})
	_, err := dial(t, echo.URL, Options{Token: secret + "\n"}).Estimate(t.Context(), drives(1))
	assert.ErrorContains(t, err, "HTTP 400 Bad Request: Bearer [hidden]")

	service := dial(t, withPassword(echo.URL), Options{})
	_, err = service.Estimate(t.Context(), drives(1))
	assert.ErrorContains(t, err, "Basic [hidden] ann [hidden] key=[hidden]")

	echo.Close()
	_, err = service.Estimate(t.Context(), drives(1))
	require.ErrorContains(t, err, "the connection failed")
	assert.NotContains(t, err.Error(), secret)

	assert.NotContains(t, secrets{secret}.excerpt(strings.Repeat("x", maxExcerpt-6)+secret), "open")
}

func TestDialFaultsShowNoCredentials(t *testing.T) {
	missing := httptest.NewServer(http.NotFoundHandler())
	defer missing.Close()
	untrusted := httptest.NewUnstartedServer(http.NotFoundHandler())
	untrusted.Config.ErrorLog = log.New(io.Discard, "", 0)
	untrusted.StartTLS()
	defer untrusted.Close()
	for url, message := range map[string]string{
		withPassword(missing.URL):   "cannot use the estimator at " + missing.URL + "/: HTTP 404",
		withPassword(untrusted.URL): "certificate",
		"http://ann:" + secret:      "not of the form",
	} {
		_, err := Dial(t.Context(), url, Options{})
		require.ErrorContains(t, err, message)
		assert.NotContains(t, err.Error(), secret)
		assert.NotContains(t, err.Error(), "attempts")
	}
	_, err := Dial(t.Context(), missing.URL, Options{Token: "a\nb"})
	assert.ErrorContains(t, err, "line break")
}

func TestCredentialsFollowRedirectsOnlyWithinTheirOrigin(t *testing.T) {
	other := listen(t, func(w http.ResponseWriter, r *http.Request, batch []wireRequest) {
		assert.Empty(t, r.Header.Get("Authorization")+r.Header.Get("Referer")+r.URL.RawQuery)
		answerAll(w, r, batch)
	})
	first := listen(t, func(w http.ResponseWriter, r *http.Request, _ []wireRequest) {
		assert.NotEmpty(t, r.Header.Get("Authorization"))
		if r.URL.Path == "/" {
			http.Redirect(w, r, "/moved", http.StatusPermanentRedirect)
		} else {
			http.Redirect(w, r, other.URL, http.StatusTemporaryRedirect)
		}
	})
	requireDoubles(t, dial(t, first.URL, Options{Token: secret}), 2)
	requireDoubles(t, dial(t, withPassword(first.URL), Options{}), 2)
}

func TestRedirectsThatCannotBeFollowed(t *testing.T) {
	for status, message := range map[int]string{http.StatusFound: "would turn the POST into a GET", http.StatusTemporaryRedirect: "10 in a row"} {
		_, err := dial(t, listen(t, func(w http.ResponseWriter, r *http.Request, _ []wireRequest) {
			http.Redirect(w, r, "/elsewhere", status)
		}).URL, Options{}).Estimate(t.Context(), drives(1))
		assert.ErrorContains(t, err, message)
	}
}

func TestNamesThatDifferOnlyInASecretStayDistinct(t *testing.T) {
	describe := func(model string) estimators.Description {
		description, err := parseProfile([]byte(`{"protocol": 1, "name": "traffic-`+model+`", "levels": ["action"]}`), secrets{model})
		require.NoError(t, err)
		assert.NotContains(t, description.Name+description.Version, model)
		return description.Description
	}
	assert.NotEqual(t, describe("rushhour"), describe("weekends"))
}
