package api

import (
	"net/http"
	"net/url"
	"testing"
)

func TestThePolicyNamesThePagesOwnSocketsAndNothingThatAHeaderSmuggles(t *testing.T) {
	for host, want := range map[string]string{
		"192.0.2.7:7480":       " ws://192.0.2.7:7480 wss://192.0.2.7:7480 ws://a.example wss://a.example",
		"a.example":            " ws://a.example wss://a.example",
		"b.example;script-src": " ws://a.example wss://a.example",
	} {
		if got := socketsOf(&http.Request{Host: host}, &url.URL{Host: "a.example"}); got != want {
			t.Errorf("%s: got %q", host, got)
		}
	}
}
