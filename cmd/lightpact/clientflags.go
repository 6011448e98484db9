package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lightpact/lightpact/internal/api"
	"github.com/lightpact/lightpact/internal/config"
	"github.com/lightpact/lightpact/internal/secret"
	"github.com/lightpact/lightpact/internal/service"
)

// clientFlags say which running party to call, and as whom.
type clientFlags struct {
	config                configFlag
	url, tokenFile, trust string
}

func (f *clientFlags) register(cmd *cobra.Command) {
	f.config.register(cmd)
	cmd.Flags().StringVar(&f.url, "url", "", "`URL` of the party's API, in place of --config (default $"+config.URLVariable+")")
	cmd.Flags().StringVar(&f.tokenFile, "token-file", "", "`file` with your token (default $"+config.TokenVariable+", or else the "+config.OperatorTokenName+" beside the configuration)")
	cmd.Flags().StringVar(&f.trust, "ca", "", "`file` with the certificate to trust for HTTPS")
}

// client returns an error that is marked as bad input.
func (f clientFlags) client() (api.Client, error) {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	client := api.Client{Token: strings.TrimSpace(os.Getenv(config.TokenVariable)), HTTP: &http.Client{Transport: transport, Timeout: time.Minute}}
	if f.url == "" && f.config.path == "" {
		f.url = os.Getenv(config.URLVariable)
	}
	var err error
	if f.url != "" {
		err = checkURL(f.url)
	}
	if err == nil && (f.url == "" || f.config.path != "") {
		var c config.Config
		if c, err = f.config.load(); err == nil && f.url == "" {
			f.url, transport.Proxy = c.URL(), nil
			if c.HTTP.TLS && f.trust == "" {
				transport.TLSClientConfig, err = service.Showing(string(c.HTTP.Certificate))
			}
		}
		if client.Token == "" {
			f.tokenFile = cmp.Or(f.tokenFile, filepath.Join(c.Dir, config.OperatorTokenName))
		}
	}
	if err == nil && f.trust != "" {
		transport.TLSClientConfig, err = service.Trusting(f.trust)
	}
	if err == nil && f.tokenFile != "" {
		client.Token, err = secret.Read(f.tokenFile)
	}
	if err == nil && client.Token == "" {
		err = fmt.Errorf("a token is needed; give --token-file, or set %s", config.TokenVariable)
	}
	if client.URL = f.url; err != nil {
		return client, badInput(err)
	}
	return client, nil
}

func checkURL(text string) error {
	switch u, err := url.Parse(text); {
	case err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https":
		return fmt.Errorf("%q is not a URL such as https://east.example:8080", text)
	case u.Scheme == "http" && !config.Address(net.JoinHostPort(u.Hostname(), "80")).IsLoopback():
		return fmt.Errorf("%s would send your token over the network in the clear; use https", text)
	}
	return nil
}

// callError says what to do about a call that failed, and marks a refusal as bad input.
func callError(client api.Client, err error) error {
	if refused, ok := errors.AsType[*api.Problem](err); ok && refused.Status < http.StatusInternalServerError && refused.Status != http.StatusTooManyRequests {
		return badInput(err)
	}
	if failed, ok := errors.AsType[*net.OpError](err); ok && failed.Op == "dial" {
		return fmt.Errorf("nothing answers at %s; is lightpact serve running? (%w)", client.URL, failed.Err)
	}
	return err
}
