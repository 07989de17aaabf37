package ble

import (
	"context"
	"os"
	"time"

	"github.com/godbus/dbus/v5"

	"antiphase/internal/link/carrier"
)

const (
	// connectLimit covers connecting and finding the service.
	connectLimit = 20 * time.Second
	resolveEvery = 100 * time.Millisecond
)

// scan starts or stops looking for advertisements.
func (s *station) scan(ctx context.Context, on bool) error {
	if s.scanning == on {
		return nil
	}
	if s.scanning = on; !on {
		s.call(ctx, s.path, ifaceAdapter+".StopDiscovery")
		return nil
	}
	// The filter cannot name the service: BlueZ does not match UUIDs in service data.
	filter := variants(map[string]any{"Transport": "le", "DuplicateData": true})
	err := s.call(ctx, s.path, ifaceAdapter+".SetDiscoveryFilter", filter).Err
	if err == nil {
		err = s.call(ctx, s.path, ifaceAdapter+".StartDiscovery").Err
	}
	if err != nil {
		return errScan.With(s.name(), err)
	}
	return nil
}

// connect makes a route to a device that shows badge.
func (s *station) connect(ctx context.Context, device dbus.ObjectPath, badge carrier.Badge) (err error) {
	ctx, cancel := context.WithTimeout(ctx, connectLimit)
	defer cancel()
	var out, in *os.File
	hangUp := func() {
		out.Close()
		in.Close()
		// This disconnects, and cancels an attempt. BlueZ's cache of the service can outlast it.
		s.tell(s.path, ifaceAdapter+".RemoveDevice", device)
	}
	defer func() {
		if err != nil {
			hangUp()
		}
	}()

	// BlueZ takes 2 s to end a connection that an earlier process has left, and
	// meanwhile would hand it out as if it were new.
	var p properties
	if s.call(ctx, device, ifaceProperties+".GetAll", ifaceDevice).Store(&p) == nil && get[bool](p, "Connected") {
		s.call(ctx, device, ifaceDevice+".Disconnect")
	}
	if err := s.call(ctx, device, ifaceDevice+".Connect").Err; err != nil {
		return err
	}
	inbox, outbox, err := s.findService(ctx, device)
	if err != nil {
		return err
	}
	if in, _, err = s.acquire(ctx, outbox, "AcquireNotify"); err != nil {
		return err
	}
	out, mtu, err := s.acquire(ctx, inbox, "AcquireWrite")
	if err != nil {
		return err
	}
	write := func(packet []byte) error { return writeTo(out, packet) }
	if mtu < minMTU {
		_ = write([]byte{0}) // lets the other side see the MTU, and say so too
		time.Sleep(flushFor)
		err = smallMTU(device, mtu)
		s.sink.Trouble(err)
		return err
	}

	s.mu.Lock()
	r := s.addRoute(device, badge, write, hangUp)
	s.mu.Unlock()
	if r == nil {
		return errNoPlace
	}
	s.workers.Go(func() { s.read(r, in) })
	s.sink.Found()
	return nil
}

// findService waits until BlueZ has resolved the device's services.
func (s *station) findService(ctx context.Context, device dbus.ObjectPath) (inbox, outbox dbus.ObjectPath, err error) {
	for {
		var p properties
		if err := s.call(ctx, device, ifaceProperties+".GetAll", ifaceDevice).Store(&p); err != nil {
			return "", "", err
		}
		if !get[bool](p, "Connected") {
			return "", "", errDisconnected
		}
		if get[bool](p, "ServicesResolved") {
			break
		}
		time.Sleep(resolveEvery) // ctx ends the loop by failing the call
	}
	all, err := s.objects(ctx)
	for p, object := range all {
		switch uuid := get[string](object[ifaceCharacteristic], "UUID"); {
		case uuid == InboxUUID && within(p, device):
			inbox = p
		case uuid == OutboxUUID && within(p, device):
			outbox = p
		}
	}
	if err == nil && (inbox == "" || outbox == "") {
		err = errNoService
	}
	return inbox, outbox, err
}

// acquire returns a socket for a characteristic. Unlike D-Bus it keeps packets
// in order, and BlueZ closes it when the connection is lost.
func (s *station) acquire(ctx context.Context, characteristic dbus.ObjectPath, method string) (*os.File, uint16, error) {
	var fd dbus.UnixFD
	var mtu uint16
	if err := s.call(ctx, characteristic, ifaceCharacteristic+"."+method, properties{}).Store(&fd, &mtu); err != nil {
		return nil, 0, err
	}
	// BlueZ makes the socket non-blocking, so Close interrupts a Read.
	return os.NewFile(uintptr(fd), string(characteristic)), mtu, nil
}

func writeTo(socket *os.File, packet []byte) error {
	_ = socket.SetWriteDeadline(time.Now().Add(callLimit))
	_, err := socket.Write(packet)
	return err
}

func (s *station) read(r *route, in *os.File) {
	buf := make([]byte, carrier.MaxPacket+1)
	for {
		n, err := in.Read(buf)
		at := s.config.Now()
		if err != nil {
			r.end(errDisconnected)
			return
		}
		s.sink.Packet(r, buf[:n], at)
	}
}
