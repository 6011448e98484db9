package milp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"time"
)

// report is what an engine printed, before it is checked.
type report struct {
	status           Status
	objective, bound float64
	values           map[string]float64
}

// program is an engine that reads MPS on its standard input and prints its answer.
type program struct {
	name, path string
	// debian and homebrew name the packages that install it.
	debian, homebrew string
	// arguments asks for an answer in so many seconds, or with no limit if that is 0.
	arguments func(seconds float64) []string
	parse     func(output string) (report, error)
}

func (p program) Solve(ctx context.Context, m *Model) (Result, error) {
	vars := len(m.columns) // without any that writable adds
	m = m.writable()
	var input bytes.Buffer
	if err := m.WriteMPS(&input); err != nil {
		return Result{}, err
	}
	// Engines overrun their time limit and then need time to print, so they get less than is left.
	var seconds float64
	if deadline, ok := ctx.Deadline(); ok {
		seconds = max(0.85*time.Until(deadline).Seconds()-0.05, 0.01)
	}
	output, err := p.run(ctx, &input, seconds)
	if ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	printed, parseErr := p.parse(output)
	// lp_solve gives its status as the exit code, so only a signal tells of a crash.
	exit, exited := errors.AsType[*exec.ExitError](err)
	if err != nil && (!exited || !exit.Exited() || parseErr != nil) {
		return Result{}, fmt.Errorf("%s failed: %w", p.name, err)
	}
	if parseErr != nil {
		return Result{}, fmt.Errorf("%s printed no answer that can be read: %w", p.name, parseErr)
	}
	result, err := printed.check(m)
	if err != nil {
		return Result{}, fmt.Errorf("%s gave a wrong answer: %w", p.name, err)
	}
	result.Values = result.Values[:min(vars, len(result.Values))]
	return result, nil
}

func (p program) run(ctx context.Context, input *bytes.Buffer, seconds float64) (string, error) {
	output := &cappedBuffer{room: 16<<20 + 4*input.Len()}
	cmd := exec.CommandContext(ctx, p.path, p.arguments(seconds)...)
	cmd.Stdin = input
	cmd.Stdout = output
	cmd.WaitDelay = 2 * time.Second
	killWithParent(cmd)
	// The child is tied to the thread that starts it, which must outlive it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	err := cmd.Run()
	return output.text.String(), err
}

type cappedBuffer struct {
	text strings.Builder
	room int
}

func (b *cappedBuffer) Write(data []byte) (int, error) {
	b.room -= len(data)
	if b.room < 0 {
		return 0, errors.New("it prints without end")
	}
	return b.text.Write(data)
}

func (r report) check(m *Model) (Result, error) {
	result := Result{Status: r.status, Bound: r.bound}
	if r.status != Optimal && r.status != Feasible {
		return result, nil
	}
	result.Values = make([]float64, len(m.columns))
	for v := range result.Values {
		name := m.name(Var(v))
		result.Values[v] = r.values[name]
		delete(r.values, name)
	}
	if len(r.values) > 0 {
		return Result{}, errors.New("it names variables that the model does not have")
	}
	var err error
	result.Objective, err = m.verify(result.Values)
	if err != nil {
		return Result{}, err
	}
	tolerance := 1e-3 + 1e-5*math.Abs(result.Objective)
	if !(math.Abs(result.Objective-r.objective) <= tolerance) || r.bound > result.Objective+tolerance {
		return Result{}, fmt.Errorf("it reports the objective %v and the bound %v for values that give %v",
			r.objective, r.bound, result.Objective)
	}
	if r.status == Optimal {
		result.Bound = result.Objective
	}
	return result, nil
}

// numberAfter reads the number that follows a prefix of the line.
func numberAfter(line, prefix string) (float64, bool) {
	rest, found := strings.CutPrefix(line, prefix)
	x, err := strconv.ParseFloat(strings.TrimSpace(rest), 64)
	return x, found && err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}
