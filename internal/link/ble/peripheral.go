package ble

import (
	"context"
	"errors"
	"os"
	"sync/atomic"

	"github.com/godbus/dbus/v5"
)

const (
	advertisementPath = dbus.ObjectPath("/antiphase/advertisement")

	leastAdvertMS, mostAdvertMS = 100, 150
)

type methods = map[string]any

func variants(values map[string]any) properties {
	p := properties{}
	for name, value := range values {
		p[name] = dbus.MakeVariant(value)
	}
	return p
}

func acknowledge() *dbus.Error { return nil }

// written takes a packet from the inbox. A central's first makes the route.
func (s *station) written(packet []byte, options properties) *dbus.Error {
	at := s.config.Now()
	device := get[dbus.ObjectPath](options, "device")
	if !within(device, s.path) {
		return nil
	}
	if mtu := get[uint16](options, "mtu"); mtu != 0 && mtu < minMTU {
		s.sink.Trouble(smallMTU(device, mtu))
		return nil
	}
	s.mu.Lock()
	r := s.routes[device]
	if r == nil {
		r = s.accept(device)
	}
	s.mu.Unlock()
	if r != nil {
		s.sink.Packet(r, packet, at)
	}
	return nil
}

// accept makes the route to a central. It answers by writing to the central's
// own inbox as soon as it has found that, and until then by notifying. BlueZ
// holds each notification back for 10 ms in case another follows, and a delay
// in one direction only would put the clocks 5 ms apart. The caller holds mu.
func (s *station) accept(device dbus.ObjectPath) *route {
	var inbox atomic.Pointer[os.File]
	write := func(packet []byte) error {
		if socket := inbox.Load(); socket != nil {
			return writeTo(socket, packet)
		}
		return s.notify(packet)
	}
	ctx, cancel := context.WithCancel(s.routesCtx)
	r := s.addRoute(device, 0, write, func() {
		cancel()
		s.tell(device, ifaceDevice+".Disconnect")
	})
	if r == nil {
		cancel()
		return nil
	}
	s.workers.Go(func() {
		search, giveUp := context.WithTimeout(ctx, connectLimit)
		defer giveUp()
		path, _, err := s.findService(search, device)
		if err != nil {
			return
		}
		if socket, _, err := s.acquire(search, path, "AcquireWrite"); err == nil {
			inbox.Store(socket)
			context.AfterFunc(ctx, func() { socket.Close() })
		}
	})
	return r
}

// notify reaches every central that has subscribed. Only one can open the packet.
func (s *station) notify(packet []byte) error {
	return s.bus.Emit(outboxPath, ifaceProperties+".PropertiesChanged",
		ifaceCharacteristic, properties{"Value": dbus.MakeVariant(packet)}, []string{})
}

// advertise makes the advertisement show a, or withdraws it if a has no badge.
// BlueZ reads an advertisement once, so a change means registering anew.
func (s *station) advertise(ctx context.Context, a advert) error {
	if s.advertised == a {
		return nil
	}
	if s.advertised.badge != 0 {
		s.call(ctx, s.path, ifaceAdvertiser+".UnregisterAdvertisement", advertisementPath)
	}
	if s.advertised = a; a.badge == 0 {
		return nil
	}
	values := map[string]any{
		// This is what makes a unit connectable. A room has no use for that, but
		// "broadcast" takes a random address, which the kernel refuses during a scan.
		"Type": "peripheral",
		// BlueZ then also sets "no classic Bluetooth", without which the other side would connect over that.
		"Discoverable": true,
		"ServiceData":  properties{ServiceUUID: dbus.MakeVariant(a.marshal())},
		"MinInterval":  uint32(leastAdvertMS), // BlueZ 5.66 ignores these unless it runs with --experimental, hence Tune
		"MaxInterval":  uint32(mostAdvertMS),
	}
	all := func(string) (properties, *dbus.Error) { return variants(values), nil }
	err := errors.Join(
		s.bus.ExportMethodTable(methods{"GetAll": all}, advertisementPath, ifaceProperties),
		s.bus.ExportMethodTable(methods{"Release": acknowledge}, advertisementPath, ifaceAdvertisement),
	)
	if err == nil {
		err = s.call(ctx, s.path, ifaceAdvertiser+".RegisterAdvertisement", advertisementPath, properties{}).Err
	}
	if err != nil {
		return errAdvertise.With(s.name(), err, advertisingCure(err, kernelRelease()))
	}
	return nil
}

// advertisingCure tells an adapter with no free place from a kernel that refuses every
// advertisement, as 6.12.93 and 6.18.34 do with BlueZ before 5.87.
func advertisingCure(err error, kernel string) error {
	if refusal, ok := errors.AsType[dbus.Error](err); ok && refusal.Name == "org.bluez.Error.NotPermitted" {
		return errOthersAdvertise
	}
	return errKernel.With(kernel)
}
