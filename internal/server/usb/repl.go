package usb

import (
	"bytes"
	"context"
	"errors"
	"strings"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/device/pulser"
	"antiphase/internal/host/problem"
)

const (
	enterTries   = 12
	enterWithin  = 500 * time.Millisecond
	answerWithin = 15 * time.Second
	maxAnswer    = 64 << 10
)

var (
	errNoPython = problem.Define("install.noPython", problem.NotReady, "MicroPython does not answer on %s; flash its SEEED_XIAO_ESP32C6 image first, and press the board's reset button")
	errCut      = problem.Define("install.cut", problem.NotReady, "the board on %s stopped answering; plug it in again and repeat this")
	errRaised   = problem.Define("install.raised", problem.NotReady, "the board reported an error: %.300s")
)

// repl is MicroPython's raw prompt, which runs what it is sent and returns what that printed.
type repl struct {
	ctx    context.Context
	port   *port
	unread []byte
}

// enter takes a board from whatever it is doing. Close must follow.
func enter(ctx context.Context, name string) (*repl, error) {
	p, err := open(name, func() clock.Local { return 0 })
	if err != nil {
		return nil, err
	}
	r := &repl{ctx: ctx, port: p}
	for range enterTries {
		p.write(append(pulser.Quit(), "\r\x03\x03"...))
		_, _ = r.until("\x00never", enterWithin/5) // a program needs a moment to end
		p.write([]byte("\r\x03\x01"))
		if _, err = r.until("raw REPL; CTRL-B to exit\r\n>", enterWithin); err == nil {
			// A pulser's watchdog runs on, so every board gets one: it also restarts a board that is left here.
			if _, err = r.run("import machine\nw=machine.WDT(timeout=60000)", 2*enterWithin); !errors.Is(err, errCut) {
				return r, nil
			}
		}
	}
	p.close()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return nil, errNoPython.With(name)
}

// until returns what comes before a mark.
func (r *repl) until(mark string, patience time.Duration) (string, error) {
	giveUp := time.After(patience)
	for {
		if before, after, found := bytes.Cut(r.unread, []byte(mark)); found {
			r.unread = after
			return string(before), nil
		}
		select {
		case chunk, open := <-r.port.input:
			if r.unread = append(r.unread[max(len(r.unread)-maxAnswer, 0):], chunk.Data...); open {
				continue
			}
		case <-giveUp:
		case <-r.ctx.Done():
		}
		return "", errCut.With(r.port.name)
	}
}

// run takes code that fits the chip's input buffer of 260 bytes, so that it does not depend on flow control.
func (r *repl) run(code string, patience time.Duration) (printed string, err error) {
	r.port.write([]byte(code + "\x04"))
	var raised string
	if _, err = r.until("OK", patience); err == nil {
		printed, err = r.until("\x04", patience)
	}
	if err == nil {
		raised, err = r.until("\x04>", patience)
	}
	if raised = strings.TrimSpace(raised); err == nil && raised != "" {
		err = errRaised.With(raised[strings.LastIndexByte(raised, '\n')+1:])
	}
	return strings.TrimSpace(printed), err
}

// close restarts the board, which runs whatever it has then.
func (r *repl) close() {
	r.port.write([]byte("import machine\nmachine.reset()\x04"))
	_, _ = r.until("OK", enterWithin) // it may be gone already
	r.port.close()
}
