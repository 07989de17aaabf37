package usb

import (
	"errors"
	"io/fs"
	"slices"
	"sync"
	"time"

	"go.bug.st/serial"

	"antiphase/internal/core/clock"
	"antiphase/internal/device/pulser"
	"antiphase/internal/host/problem"
)

var (
	errBusy      = problem.Define("port.busy", problem.InUse, "%s is busy; close the program that has it open, which may be Antiphase itself")
	errAbsent    = problem.Define("port.absent", problem.NotFound, "there is no port %.200s; plug the board in with a cable that carries data, and press its button in case it sleeps")
	errForbidden = problem.Define("port.forbidden", problem.NotReady, "you may not open %s; on Linux, add yourself to the group dialout and log in again")
	errUnusable  = problem.Define("port.unusable", problem.NotReady, "cannot open %s: %s")
)

// port is an open serial port on which nothing blocks its user.
type port struct {
	name   string
	input  chan pulser.Chunk // closed when the port fails
	output chan []byte
	// close gives what was written a moment to leave.
	close func()
}

// open leaves DTR and RTS as the system raises them, together: RTS alone would reset the chip.
func open(name string, now func() clock.Local) (*port, error) {
	release, err := claim(name)
	if err != nil {
		return nil, explain(name, err)
	}
	device, err := serial.Open(name, &serial.Mode{BaudRate: 115200})
	if err != nil {
		release()
		return nil, explain(name, err)
	}
	_ = device.ResetInputBuffer() // old lines do no harm
	p := &port{name: name, input: make(chan pulser.Chunk, 64), output: make(chan []byte, 64)}
	closing, written := make(chan struct{}), make(chan struct{})
	p.close = sync.OnceFunc(func() {
		close(closing)
		select {
		case <-written:
		case <-time.After(200 * time.Millisecond):
			_ = device.ResetOutputBuffer() // nobody reads, and closing would wait for them
		}
		_ = device.Close()
		release()
	})
	go p.read(device, now, closing)
	go func() {
		defer close(written)
		for {
			select {
			case data := <-p.output:
				_, _ = device.Write(data) // reading fails too, and tells
			case <-closing:
				if len(p.output) == 0 {
					return
				}
			}
		}
	}()
	return p, nil
}

func (p *port) read(device serial.Port, now func() clock.Local, closing <-chan struct{}) {
	defer close(p.input)
	buffer := make([]byte, 1024)
	for {
		n, err := device.Read(buffer)
		at := now()
		if err != nil {
			return
		}
		select {
		case p.input <- pulser.Chunk{Data: slices.Clone(buffer[:n]), At: at}:
		case <-closing:
			return
		}
	}
}

// write drops what a board that does not read has no room for.
func (p *port) write(data []byte) {
	select {
	case p.output <- data:
	default:
	}
}

func explain(name string, err error) error {
	failure, fromLibrary := errors.AsType[*serial.PortError](err)
	is := func(code serial.PortErrorCode) bool { return fromLibrary && failure.Code() == code }
	switch {
	case errors.Is(err, errBusy) || is(serial.PortBusy):
		return errBusy.With(name)
	case errors.Is(err, fs.ErrNotExist) || is(serial.PortNotFound):
		return errAbsent.With(name)
	case errors.Is(err, fs.ErrPermission) || is(serial.PermissionDenied):
		return errForbidden.With(name)
	}
	return errUnusable.With(name, err.Error())
}
