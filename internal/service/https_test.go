package service_test

import (
	"crypto/tls"
	"net/http"
	"testing"

	"github.com/lightpact/lightpact/internal/api"
	"github.com/lightpact/lightpact/internal/service"
	"github.com/lightpact/lightpact/internal/service/servicetest"
	"github.com/lightpact/lightpact/internal/setup"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/network"
)

func TestHTTPS(t *testing.T) {
	t.Parallel()
	p := servicetest.Init(t, tohoku, setup.Options{})
	p.Start(t, "east", "LIGHTPACT_HTTP_TLS=true")
	for party, trusted := range map[network.PartyID]bool{"east": true, "west": false} {
		certificate := string(p.Config(t, party).HTTP.Certificate)
		for _, secure := range []*tls.Config{testkit.Must(service.Trusting(certificate)), testkit.Must(service.Showing(certificate))} {
			client := api.Client{URL: p.Services["east"].URL, Token: p.Clients["east"].Token, HTTP: &http.Client{Transport: &http.Transport{TLSClientConfig: secure}}}
			if _, err := client.Status(t.Context()); (err == nil) != trusted {
				t.Errorf("trusting the certificate of %s: %v", party, err)
			}
		}
	}
	if _, err := p.Clients["east"].Status(t.Context()); err == nil {
		t.Error("plain HTTP still works")
	}
}
