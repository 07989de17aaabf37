package ble

import (
	"context"
	"errors"
	"fmt"

	"github.com/godbus/dbus/v5"
)

const (
	applicationPath = dbus.ObjectPath("/antiphase/gatt")
	servicePath     = applicationPath + "/service"
	inboxPath       = servicePath + "/inbox"
	outboxPath      = servicePath + "/outbox"
	labelPath       = outboxPath + "/label"

	userDescriptionUUID = "00002901-0000-1000-8000-00805f9b34fb"
)

// attribute is one object of the GATT service.
type attribute struct {
	Path       dbus.ObjectPath
	Interfaces map[string]properties
}

// layout is the service, in the order in which BlueZ numbers it. A peer's BlueZ caches that on disk. If
// it then meets another order in a service of the same size, BlueZ 5.66 crashes, or spoils its
// cache and never finds the service again. So a change here must change the size too.
// The label does that for release 0.1.0, whose order was random.
func layout() []attribute {
	one := func(path dbus.ObjectPath, iface string, values map[string]any) attribute {
		return attribute{path, map[string]properties{iface: variants(values)}}
	}
	return []attribute{
		one(servicePath, ifaceService, map[string]any{"UUID": ServiceUUID, "Primary": true}),
		one(inboxPath, ifaceCharacteristic, map[string]any{"UUID": InboxUUID, "Service": servicePath, "Flags": []string{"write-without-response"}}),
		one(outboxPath, ifaceCharacteristic, map[string]any{"UUID": OutboxUUID, "Service": servicePath, "Flags": []string{"notify"}}),
		one(labelPath, ifaceDescriptor, map[string]any{"UUID": userDescriptionUUID, "Characteristic": outboxPath, "Flags": []string{"read"}}),
	}
}

// keepOrder sends a layout as the dictionary that BlueZ expects, which has the same
// bytes as a list of pairs. The library makes dictionaries only from maps, which have no order.
func keepOrder(m *dbus.Message) {
	if len(m.Body) != 1 {
		return
	}
	if _, ok := m.Body[0].([]attribute); ok {
		m.Headers[dbus.FieldSignature] = dbus.MakeVariant(dbus.SignatureOf(objects{}))
	}
}

// offerService registers the GATT service.
func (s *station) offerService(ctx context.Context) error {
	list := func() ([]attribute, *dbus.Error) { return layout(), nil }
	label := func(properties) ([]byte, *dbus.Error) { return []byte("Outbox"), nil }
	err := errors.Join(
		s.bus.ExportMethodTable(methods{"GetManagedObjects": list}, applicationPath, ifaceObjects),
		s.bus.ExportMethodTable(methods{"WriteValue": s.written}, inboxPath, ifaceCharacteristic),
		s.bus.ExportMethodTable(methods{"StartNotify": acknowledge, "StopNotify": acknowledge}, outboxPath, ifaceCharacteristic),
		s.bus.ExportMethodTable(methods{"ReadValue": label}, labelPath, ifaceDescriptor),
	)
	if err == nil {
		err = s.call(ctx, s.path, ifaceGattManager+".RegisterApplication", applicationPath, properties{}).Err
	}
	if err != nil {
		return fmt.Errorf("cannot offer the Bluetooth service on %s: %w", s.name(), err)
	}
	return nil
}
