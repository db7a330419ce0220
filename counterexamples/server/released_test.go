package server

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

// releasedRoutes are those of the last release. Each must stay.
var releasedRoutes = []string{
	"GET /", "GET /page.css", "GET /page.js", "GET /form.js", "GET /requests.js", "GET /viewer.css", "GET /viewer.js",
	"GET /api/catalogue", "POST /api/check", "POST /api/configure", "POST /api/export", "POST /api/next", "POST /api/view",
}

func TestTheReleasedRoutesStay(t *testing.T) {
	handler := New(Options{})
	exists := func(route string) bool {
		method, path, _ := strings.Cut(route, " ")
		request := httptest.NewRequest(method, "http://localhost"+path, strings.NewReader("no JSON"))
		request.Header.Set("Content-Type", "application/json")

		reply := httptest.NewRecorder()
		handler.ServeHTTP(reply, request)
		return reply.Code == http.StatusOK || reply.Code == http.StatusBadRequest
	}

	for _, route := range releasedRoutes {
		if !exists(route) {
			t.Errorf("%s is gone", route)
		}
	}
	for _, route := range []string{"GET /api/nothing", "POST /api/nothing", "GET /api/check"} {
		if exists(route) {
			t.Errorf("%s seems to exist, so this test would not notice a route that is gone", route)
		}
	}
}
