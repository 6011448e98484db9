//go:build unix

package server_test

import (
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/offline/inmemory"
	"github.com/lightpact/lightpact/internal/party/config"
	"github.com/lightpact/lightpact/internal/party/setup"
	"github.com/lightpact/lightpact/internal/party/store"
	"github.com/lightpact/lightpact/internal/testkit"
	"github.com/lightpact/lightpact/internal/web/servertest"
)

// BenchmarkStart times `lightpact serve` until it is ready, on 1,000 and on 100,000 events of one long
// incident, taking turns. Beside the medians are the first start, which has no snapshot, the first
// answer that needs all the old rounds, and the time that the program takes to print its version.
func BenchmarkStart(b *testing.B) {
	program := filepath.Join(b.TempDir(), "lightpact")
	testkit.Check(b, exec.Command("go", "build", "-o", program, "../../../cmd/lightpact").Run())
	log := testkit.Must(testkit.LongIncident("a", 100_000).Sign(time.Now()))["a"]
	short, long := newRestarts(b, program, log, 1000), newRestarts(b, program, log, 100_000)
	var version []time.Duration
	for b.Loop() {
		short.restart(b)
		long.restart(b)
		began := time.Now()
		testkit.Check(b, exec.Command(program, "version").Run())
		version = append(version, time.Since(began))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(medianMs(version), "version-ms")
	for name, r := range map[string]*restarts{"short": short, "long": long} {
		b.ReportMetric(medianMs(r.ready[:1]), name+"-no-snapshot-ms")
		b.ReportMetric(medianMs(r.ready[1:]), name+"-ms")
		b.ReportMetric(medianMs(r.metrics[1:]), name+"-first-metrics-ms")
	}
	b.ReportMetric(medianMs(long.ready[1:])/medianMs(short.ready[1:]), "x-short")
}

// restarts are those of one carrier, with how long each took to be ready, and then to give its metrics.
type restarts struct {
	program, configFile, url, token string
	ready, metrics                  []time.Duration
}

func newRestarts(b *testing.B, program string, log *inmemory.Signed, length int) *restarts {
	p := servertest.Init(b, testkit.Case("worked-example"), setup.Options{})
	c := p.Config(b, "a")
	testkit.Check(b, store.WriteKey(string(c.Key), log.Key))
	head := events.SignHead(log.Events[length-1], log.Key)
	testkit.Must(store.Build(b.Context(), string(c.Data), store.FromEvents(log.Events[:length], head)))
	r := &restarts{
		program: program, configFile: filepath.Join(c.Dir, config.FileName),
		url: p.Clients["a"].URL, token: p.Clients["a"].Token,
	}
	r.restart(b)
	return r
}

func (r *restarts) restart(b *testing.B) {
	serve := exec.CommandContext(b.Context(), r.program, "serve", "--config", r.configFile)
	began := time.Now()
	testkit.Check(b, serve.Start())
	for err := r.get("/readyz"); err != nil; err = r.get("/readyz") {
		if time.Since(began) > 5*time.Minute {
			b.Fatal(err)
		}
		time.Sleep(time.Millisecond)
	}
	r.ready = append(r.ready, time.Since(began))
	began = time.Now()
	testkit.Check(b, r.get("/metrics"))
	r.metrics = append(r.metrics, time.Since(began))
	testkit.Check(b, serve.Process.Signal(syscall.SIGTERM))
	testkit.Check(b, serve.Wait())
}

func (r *restarts) get(path string) error {
	request := testkit.Must(http.NewRequest(http.MethodGet, r.url+path, nil))
	request.Header.Set("Authorization", "Bearer "+r.token)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answers %s", path, response.Status)
	}
	_, err = io.Copy(io.Discard, response.Body)
	return err
}

func medianMs(times []time.Duration) float64 {
	return slices.Sorted(slices.Values(times))[len(times)/2].Seconds() * 1000
}
